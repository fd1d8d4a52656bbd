// Command forgetful is a strategy whose model, the snapshot at the nearest training point, saves itself.
// It adds a line to the file "calls" for each build, save and load, and its option gives it a fault.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
)

type strategy struct{}

type model struct {
	Points, Snapshots [][]float64
	fault             string
}

func (strategy) Describe() shared.Description {
	faults := []string{"none", "refuses", "hangs", "forgets", "unseeded"}
	return shared.Description{
		Name: "forgetful", Version: "1", Summary: "the nearest snapshot, saved", Needs: ladder.Data,
		Options: []shared.Option{shared.StringOption("fault", "none", faults, "what goes wrong")},
	}
}

func record(call string) {
	if file, err := os.OpenFile("calls", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644); err == nil {
		defer file.Close()
		fmt.Fprintln(file, call)
	}
}

func (strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	record("build")
	m := &model{Points: task.Draw(task.Budget(min(task.Dimension, 60))), fault: task.Options.String("fault")}
	var err error
	if m.Snapshots, err = task.Truth.Snapshots(ctx, m.Points); err != nil {
		return nil, err
	}
	if m.fault == "unseeded" {
		m.scale(1 + float64(os.Getpid()%100)/1000)
	}
	return m, nil
}

func (strategy) Load(_ context.Context, task *shared.Task, r io.Reader) (shared.Library, error) {
	record("load")
	m := &model{}
	err := json.NewDecoder(r).Decode(m)
	if task.Options.String("fault") == "forgets" {
		m.scale(0.9)
	}
	return m, err
}

func (m *model) scale(factor float64) {
	for _, u := range m.Snapshots {
		floats.Scale(factor, u)
	}
}

func (m *model) Save(w io.Writer) error {
	record("save")
	switch m.fault {
	case "refuses":
		return errors.New("out of ink")
	case "hangs":
		time.Sleep(time.Hour)
	}
	return json.NewEncoder(w).Encode(m)
}

func (m *model) Cells() []shared.Cell { return []shared.Cell{{Basis: m.Snapshots}} }

func (m *model) Evaluate(y, coefficients []float64) (int, error) {
	best := 0
	for k, point := range m.Points {
		if floats.Distance(y, point, 2) < floats.Distance(y, m.Points[best], 2) {
			best = k
		}
	}
	coefficients[best] = 1
	return 0, nil
}

func main() { shared.Serve(strategy{}) }
