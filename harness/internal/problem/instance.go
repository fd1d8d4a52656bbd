package problem

import (
	"context"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// Instance is a prepared problem with its name and its samples.
type Instance struct {
	Spec
	Outline
	Prepared Prepared
	samples  Samples
}

// New prepares a problem and checks its samples. The argument next says that it is the next to be opened.
func New(spec Spec, samples Samples, next bool) (*Instance, error) {
	return Request{Spec: spec, Next: next}.Instance(samples)
}

// Instance is New for any request. It takes the seed from the samples.
func (r Request) Instance(samples Samples) (*Instance, error) {
	spec := r.Spec
	r.Seed = samples.Seed
	prepared, err := spec.Definition.Prepare(r)
	if err != nil {
		return nil, err
	}
	in := &Instance{Spec: spec, Outline: prepared.Outline(), Prepared: prepared, samples: samples}
	if spec.Quiet {
		in.Notices = nil
	}
	if samples.File != nil {
		if err := in.readPoints(*samples.File); err != nil {
			return nil, err
		}
	}
	if in.TestPoints != nil {
		in.samples.Count = len(in.TestPoints)
	}
	if screener, ok := prepared.(Screener); ok {
		return in, screener.Screen(in)
	}
	return in, nil
}

// Assemble returns the matrices.
func (in *Instance) Assemble() (*fem.Problem, error) {
	if a, ok := in.Prepared.(Assembler); ok {
		return a.Assemble()
	}
	return nil, in.Errorf("%s is of kind %q, and has no matrices; rombench truth --fields writes its solutions", in.Name, in.Kind)
}

// Open tells the user what was assumed of the problem, and makes it ready to be solved.
// After that its number of unknowns is known, and the samples that its solver may skip are gone.
func (in *Instance) Open(ctx context.Context, work Workplace) (truth.Truth, error) {
	if work.Logf == nil {
		work.Logf = func(string, ...any) {}
	}
	for _, notice := range in.Notices {
		work.Logf("%s: %s", in.Name, notice)
	}
	work.Points = in.Points()
	t, err := in.Prepared.Open(ctx, work)
	if err != nil {
		return nil, err
	}
	in.Unknowns = t.Space().Unknowns()
	if fallible, ok := t.(truth.Fallible); ok {
		if in.TestPoints, err = fallible.Solvable(ctx, work.Points); err != nil {
			return nil, err
		}
		in.samples.Count = len(in.TestPoints)
	}
	return t, nil
}
