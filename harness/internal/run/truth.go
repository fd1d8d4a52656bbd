package run

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/instance"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/record"
	"github.com/rombench/rombench/harness/internal/study"
)

// Instances checks all of a study's problems for commands that keep no solutions.
func Instances(s *study.Study) ([]*instance.Instance, error) {
	var instances []*instance.Instance
	for _, spec := range s.Problems {
		in, err := instance.New(spec, s.Samples)
		if err == nil {
			err = in.CheckMemory(0)
		}
		if err != nil {
			return nil, err
		}
		instances = append(instances, in)
	}
	return instances, nil
}

// Truth solves a problem at its samples. It keeps only a block of solutions at
// a time, so its memory does not grow with their number.
func Truth(ctx context.Context, in *instance.Instance, display *progress.Display) (*record.Truth, error) {
	bar := display.Bar("truth: "+in.Name, in.Count())
	defer bar.Done()
	start := time.Now()
	_, solver, err := in.Open()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	t := &record.Truth{Problem: in.Name, Unknowns: in.Unknowns, Route: solver.Route(), Samples: make([]record.TruthSample, in.Count())}
	err = solver.EachSnapshot(ctx, in.Points(), nil, func(block []fem.Snapshot) {
		for _, s := range block {
			t.Samples[s.Index] = record.TruthSample{Norm: s.Norm, Residual: s.Residual, Outputs: s.Outputs}
		}
		bar.Add(len(block))
	})
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", in.Name, err))
	}
	t.Elapsed = time.Since(start)
	return t, nil
}
