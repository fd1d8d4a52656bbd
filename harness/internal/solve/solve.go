// Package solve computes the truth of a study's problems alone, for rombench truth.
package solve

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/harness/internal/budget"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/study"
)

// Instances checks all of a study's problems for commands that keep no solutions.
// Those that only solve need no bounds either.
func Instances(s *study.Study, onlySolves bool) ([]*problem.Instance, error) {
	var instances []*problem.Instance
	for _, spec := range s.Problems {
		in, err := problem.Request{Spec: spec, Next: instances == nil, SolutionsOnly: onlySolves}.Instance(s.Samples)
		if err == nil {
			err = budget.CheckMemory(in, 0)
		}
		if err != nil {
			return nil, err
		}
		instances = append(instances, in)
	}
	return instances, nil
}

// A solving is one problem while it is being solved.
type solving struct {
	*record.Truth
	source truth.Truth
	points [][]float64
	bar    progress.Bar
}

// Truth solves a problem at its samples, and writes the solutions to the subfolder fields unless that is "".
// It keeps only a few solutions at a time, so its memory does not grow with their number.
func Truth(
	ctx context.Context, in *problem.Instance, folder *output.Folder, fields string, display progress.Display,
) (*record.Truth, error) {
	bar := display.Bar("truth: "+in.Name, in.Count())
	defer bar.Done()
	start := time.Now()
	source, err := in.Open(ctx, problem.Workplace{Folder: folder.Path, Logf: display.Printf})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	if fallible, ok := source.(truth.Fallible); ok && fallible.Failures().Count > 0 {
		display.Printf("%s: %s", in.Name, fallible.Failures().Notice)
	}
	summary := &record.Truth{
		Problem:  in.Name,
		Unknowns: in.Unknowns,
		Complex:  source.Space().Complex,
		Times:    in.Times.Stored,
		Samples:  make([]record.TruthSample, in.Count()),
	}
	summary.Route, summary.Skeleton = route(source)
	t := &solving{Truth: summary, source: source, points: in.Points(), bar: bar}
	if fields == "" {
		err = t.solve(ctx, 0, len(t.points), nil)
	} else {
		err = t.writeFields(ctx, folder, fields, in)
	}
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", in.Name, err))
	}
	t.Elapsed = time.Since(start)
	return t.Truth, nil
}

// route words how the solutions are found. The method for definite systems also has a skeleton, of so many unknowns.
func route(t truth.Truth) (words string, skeleton number.Value) {
	if _, ok := t.(truth.DataSet); ok {
		return "read from data", number.Missing()
	}
	if solved, ok := t.(truth.Solved); ok {
		return routeOf(solved.Equation()), number.Missing()
	}
	system, ok := t.(truth.System)
	if !ok {
		return "command, or its cache", number.Missing()
	}
	if !system.Problem().Affine().Definite {
		return "direct, LU", number.Missing()
	}
	path := system.Solver().Route()
	if path.Iterative {
		return "iterative, else direct", number.Value(path.Skeleton)
	}
	return "direct", number.Value(path.Skeleton)
}

// routeOf words how an equation is solved.
func routeOf(e *equation.Equation) string {
	switch {
	case e.Time.Steps == 0:
		return "Newton's method"
	case e.Points() > 0:
		return "stepped in time, by Newton's method"
	}
	return "stepped in time"
}

// solve records the samples from lo up to hi. If storage is not nil, solution lo + i goes to storage(i).
func (t *solving) solve(ctx context.Context, lo, hi int, storage func(i int) []float64) error {
	return truth.Each(ctx, t.source, t.points[lo:hi], storage, func(block []fem.Snapshot) {
		for _, s := range block {
			t.Samples[lo+s.Index] = record.TruthSample{Norm: s.Norm, Residual: s.Residual, Outputs: s.Outputs}
		}
		t.bar.Add(len(block))
	})
}
