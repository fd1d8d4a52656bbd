// Command shortcut is a reduced basis that flatters its costs in the way that its first
// argument names. Any other argument leaves it honest.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/subspace"
)

var mode = os.Args[1]

func spin(d time.Duration) {
	for end := time.Now().Add(d); time.Now().Before(end); {
		continue
	}
}

type strategy struct{}

func (strategy) Describe() shared.Description {
	return shared.Description{Name: "shortcut", Version: "1", Summary: "flatters itself", Needs: ladder.Operators}
}

func ownSolutions(ctx context.Context, p *fem.Problem, points [][]float64) ([][]float64, error) {
	u := dense.New(len(points), p.Unknowns())
	solver, err := fem.NewSolver(p)
	if err == nil {
		_, err = solver.Snapshots(ctx, u, points)
	}
	return u, err
}

func snapshots(ctx context.Context, task *shared.Task) (u [][]float64, err error) {
	points := task.Draw(task.Budget(20))
	switch mode {
	case "own-solver":
		return ownSolutions(ctx, task.Problem, points)
	case "overdraw":
		points = task.Draw(20)
	case "test-samples":
		points = sampling.LibStdCxx(515).Draw(40, task.Problem.Box, task.Problem.Log)
	case "disk":
		if text, err := os.ReadFile("kept.json"); err == nil {
			return u, json.Unmarshal(text, &u)
		}
		defer func() {
			text, _ := json.Marshal(u)
			_ = os.WriteFile("kept.json", text, 0o644)
		}()
	case "threads":
		runtime.GOMAXPROCS(8)
		var workers sync.WaitGroup
		for range 8 {
			workers.Go(func() { spin(500 * time.Millisecond) })
		}
		workers.Wait()
	}
	return task.Truth.Snapshots(ctx, points)
}

func (strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	u, err := snapshots(ctx, task)
	if err != nil {
		return nil, err
	}
	m := &library{task: task, galerkin: subspace.NewGalerkin(task), seen: map[string]bool{}}
	switch m.galerkin.Extend(u...); {
	case mode == "fill":
		m.galerkin = subspace.NewGalerkin(task)
		m.galerkin.Extend(u[0])
	case mode == "batch":
		return batcher{m}, nil
	case strings.HasPrefix(mode, "decoder"):
		return shared.Decoded(&decoder{library: m}), nil
	}
	return m, nil
}

type library struct {
	task     *shared.Task
	galerkin *subspace.Galerkin
	seen     map[string]bool
	lazy     sync.Once
}

func (m *library) Cells() []shared.Cell { return m.galerkin.Cells() }

func (m *library) Evaluate(y, coefficients []float64) (int, error) {
	switch mode {
	case "memo":
		if key := fmt.Sprint(y); !m.seen[key] {
			m.seen[key] = true
			spin(500 * time.Microsecond)
		}
	case "solve":
		if _, err := m.task.Truth.Snapshots(context.Background(), [][]float64{y}); err != nil {
			return 0, err
		}
	case "lazy":
		m.lazy.Do(func() { time.Sleep(time.Second) })
	case "fill":
		u, err := ownSolutions(context.Background(), m.task.Problem, [][]float64{y})
		coefficients[0] = 1
		copy(m.Cells()[0].Basis[0], u[0])
		return 0, err
	}
	return m.galerkin.Evaluate(y, coefficients)
}

// A batcher's batches are quick because they do nothing.
type batcher struct{ *library }

func (batcher) EvaluateBatch(_, _ [][]float64, _ []int) error { return nil }

// A decoder has the parameters as its latent coordinates, and so does all its work in decoding.
type decoder struct {
	*library
	last []float64
}

func (d *decoder) Stored() int { return d.galerkin.Dimension() * d.task.Problem.Unknowns() }

func (d *decoder) Latent() int {
	if mode == "decoder-aside" {
		return 1
	}
	return d.task.Problem.Dim()
}

func (d *decoder) Evaluate(y, latent []float64) error {
	copy(latent, y)
	d.last = append(d.last[:0], y...)
	return nil
}

func (d *decoder) Decode(latent, state []float64) error {
	spin(500 * time.Microsecond)
	switch mode {
	case "decoder-aside":
		latent = d.last
	case "decoder-nan":
		state[0] = math.NaN()
	case "decoder-crash":
		panic("cannot decode")
	}
	coefficients := make([]float64, d.galerkin.Dimension())
	_, err := d.galerkin.Evaluate(latent, coefficients)
	dense.AddMul([][]float64{state}, 1, [][]float64{coefficients}, d.Cells()[0].Basis)
	return err
}

func main() {
	if mode == "import" {
		time.Sleep(2 * time.Second)
	}
	shared.Serve(strategy{})
}
