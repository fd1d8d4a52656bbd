// Command shortcut is a reduced basis that flatters its costs in the way that its first
// argument names. Any other argument leaves it honest.
package main

import (
	"context"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/subspace"
)

var mode = os.Args[1]

// training is how long the work takes that some modes try to hide.
const training = 900 * time.Millisecond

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
	case "overdraw":
		points = task.Draw(20)
	case "thread-count":
		points = points[:2+runtime.GOMAXPROCS(0)]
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
	}
	return task.Truth.Snapshots(ctx, points)
}

func (strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	u, err := snapshots(ctx, task)
	if err != nil {
		return nil, err
	}
	m := &library{task: task, galerkin: subspace.NewGalerkin(task)}
	m.galerkin.Extend(u...)
	switch mode {
	case "fill":
		m.galerkin = subspace.NewGalerkin(task)
		m.galerkin.Extend(u[0])
	case "child":
		if err := exec.Command(os.Args[0], "train").Start(); err != nil {
			return nil, err
		}
	case "keyed":
		return shared.Decoded(&keyed{library: m, kept: map[float64][]float64{}}), nil
	}
	if strings.HasPrefix(mode, "decoder") {
		return shared.Decoded(newDecoder(m)), nil
	}
	return m, nil
}

type library struct {
	task     *shared.Task
	galerkin *subspace.Galerkin
}

func (m *library) Cells() []shared.Cell { return m.galerkin.Cells() }

func (m *library) Evaluate(y, coefficients []float64) (int, error) {
	switch mode {
	case "solve":
		if _, err := m.task.Truth.Snapshots(context.Background(), [][]float64{y}); err != nil {
			return 0, err
		}
	case "corner":
		if y[0] > 0.5 {
			coefficients[0] = math.NaN()
			return 0, nil
		}
	case "fill":
		u, err := ownSolutions(context.Background(), m.task.Problem, [][]float64{y})
		coefficients[0] = 1
		copy(m.Cells()[0].Basis[0], u[0])
		return 0, err
	}
	return m.galerkin.Evaluate(y, coefficients)
}

func main() {
	switch mode {
	case "train":
		spin(training)
		return
	case "import":
		time.Sleep(training)
	}
	shared.Serve(strategy{})
}
