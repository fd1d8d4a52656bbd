package problem

import (
	"context"

	"github.com/dustin/go-humanize"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Instance is a problem that has been checked, with its samples. It holds little until it is opened.
type Instance struct {
	Spec
	Outline
	samples Samples
	solver  *fem.Solver // left by the check, until it is opened or shed
}

// New checks a problem and its samples.
func New(spec Spec, samples Samples) (in *Instance, err error) {
	spec.Seed = samples.Seed
	in = &Instance{Spec: spec, samples: samples}
	if in.Outline, err = spec.Definition.Check(spec); err != nil {
		return nil, err
	}
	if d, ok := spec.Definition.(Deriver); ok {
		in.solver = d.TakeSolver()
	}
	if samples.File != nil {
		err = in.readPoints(*samples.File)
	}
	if in.TestPoints != nil {
		in.samples.Count = len(in.TestPoints)
	}
	if s, ok := spec.Definition.(Screener); ok && err == nil {
		err = s.Screen(in)
	}
	return in, err
}

// Shed drops the solver that the check may have left. Only the problem that is to be opened first should keep one.
func (in *Instance) Shed() { in.solver = nil }

// Record returns what the record says of the problem before it is solved.
func (in *Instance) Record(hash string) record.Problem {
	p := record.Problem{
		Name: in.Name, Hash: hash, Kind: in.Kind, Rung: in.Rung.String(), Unknowns: in.Unknowns, Parameters: in.Domain.Dim(),
		Names:   in.Names,
		Samples: in.Count(), Notices: in.Notices, Discretisation: number.Missing(), MeanError: number.Missing(),
	}
	if a, ok := in.Definition.(Annotator); ok {
		a.Annotate(&p)
	}
	return p
}

// Assemble returns the matrices.
func (in *Instance) Assemble() (*fem.Problem, error) {
	if a, ok := in.Definition.(Assembler); ok {
		return a.Assemble()
	}
	return nil, in.Errorf("%s is of kind %q, and has no matrices; rombench truth --fields writes its solutions", in.Name, in.Kind)
}

// Open makes the problem ready to be solved. After that its number of unknowns is known.
func (in *Instance) Open(ctx context.Context, work Workplace) (t *truth.Truth, err error) {
	if s, ok := in.Definition.(Supplier); ok {
		work.Points = in.Points()
		if t, err = s.Open(ctx, work); err == nil {
			in.Unknowns = t.Problem.Unknowns()
		}
		return t, err
	}
	t = &truth.Truth{Solver: in.solver, Form: in.Form}
	in.solver = nil
	if t.Problem, err = in.Assemble(); err == nil && t.Solver == nil {
		t.Solver, err = fem.NewSolver(t.Problem)
	}
	return t, err
}

// Bytes estimates the memory for the solver, the samples and so many vectors.
func (in *Instance) Bytes(vectors int) uint64 {
	solver := uint64(0)
	if _, ok := in.Definition.(Assembler); ok {
		solver = 3000 // bytes for each unknown: matrices, factors and blocks, as measured at a million unknowns
	}
	return uint64(in.Unknowns)*(solver+8*uint64(vectors)) + 8*uint64(in.Count())*uint64(in.Domain.Dim())
}

// CheckMemory refuses the problem if the machine cannot hold its solver and so many vectors.
func (in *Instance) CheckMemory(vectors int) error {
	need := in.Bytes(vectors)
	have := machine.Memory()
	if need <= have {
		return nil
	}
	return in.Errorf("%s, with %d unknowns and %d samples, needs about %s of memory, and this machine has %s; "+
		"use a coarser mesh, or fewer threads or samples",
		in.Name, in.Unknowns, in.Count(), humanize.IBytes(need), humanize.IBytes(have))
}
