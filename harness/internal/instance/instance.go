// Package instance turns a study's description of a problem into matrices, samples and a solver.
package instance

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/study"
)

// Instance is a problem that has been checked. A checkerboard costs little until it is opened.
type Instance struct {
	study.Problem
	Domain   fem.Domain
	Unknowns int
	imported *fem.Problem
	solver   *fem.Solver // of imported, until it is opened
	samples  study.Samples
	points   [][]float64 // if they are from a file
}

// New checks a problem and its samples.
func New(p study.Problem, samples study.Samples) (in *Instance, err error) {
	if in = (&Instance{Problem: p, samples: samples}); p.Board != nil {
		in.Domain, in.Unknowns = p.Board.Domain(), p.Board.Unknowns()
	} else {
		if in.imported, err = importProblem(p); err != nil {
			return nil, err
		}
		if in.solver, err = in.imported.Derive(); err != nil {
			return nil, explainIndefinite(p, in.imported, err)
		}
		in.Domain, in.Unknowns = in.imported.Domain, in.imported.Unknowns()
	}
	if samples.File != nil {
		in.points, err = in.readPoints(*samples.File)
		in.samples.Count = len(in.points)
	}
	return in, err
}

// Assemble returns the matrices.
func (in *Instance) Assemble() (*fem.Problem, error) {
	if in.imported != nil {
		return in.imported, nil
	}
	return in.Board.Problem()
}

// Open assembles the problem and sets up its solver.
func (in *Instance) Open() (*fem.Problem, *fem.Solver, error) {
	if solver := in.solver; solver != nil {
		in.solver = nil
		return in.imported, solver, nil
	}
	problem, err := in.Assemble()
	if err != nil {
		return nil, nil, err
	}
	solver, err := fem.NewSolver(problem)
	return problem, solver, err
}

// Bytes estimates the memory for the solver, the samples and so many vectors.
func (in *Instance) Bytes(vectors int) uint64 {
	const solver = 3000 // bytes for each unknown: matrices, factors and blocks, as measured at a million unknowns
	return uint64(in.Unknowns)*(solver+8*uint64(vectors)) + 8*uint64(in.Count())*uint64(in.Domain.Dim())
}

// CheckMemory refuses the problem if the machine cannot hold its solver and so many vectors.
func (in *Instance) CheckMemory(vectors int) error {
	need, have := in.Bytes(vectors), machine.Memory()
	if need <= have {
		return nil
	}
	cure := "use a coarser mesh"
	if room := int(int64(have-in.Bytes(0))/int64(8*in.Unknowns)) - (vectors - in.Count()); vectors >= in.Count() && room > 0 {
		cure += fmt.Sprintf(", or at most %d samples", room)
	}
	return in.Errorf("%s, with %d unknowns and %d samples, needs about %s of memory, and this machine has %s; %s",
		in.Name, in.Unknowns, in.Count(), humanize.IBytes(need), humanize.IBytes(have), cure)
}
