// Package instance turns a study's description of a problem into matrices, samples and a solver.
package instance

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/record"
	"github.com/rombench/rombench/harness/internal/study"
	"github.com/rombench/rombench/shared/sampling"
)

// Instance is a problem that has been checked, and costs little until it is opened.
type Instance struct {
	study.Problem
	Domain   fem.Domain
	Unknowns int
	samples  study.Samples
}

// Hash identifies the problem's matrices.
func Hash(p study.Problem) (string, error) {
	return record.Hash("checkerboard", fmt.Sprint(p.Board.S, p.Board.AMin, p.Board.Mesh, p.Board.Degree, p.Board.LayoutSeed)), nil
}

// Samples returns the record of a study's samples.
func Samples(s study.Samples) (record.Samples, error) {
	return record.Samples{Count: s.Count, Seed: s.Seed, Generator: s.Generator, Hash: record.Hash(s.Generator, fmt.Sprint(s.Count, s.Seed))}, nil
}

// New checks a problem and its samples.
func New(p study.Problem, samples study.Samples) (*Instance, error) {
	return &Instance{Problem: p, Domain: p.Board.Domain(), Unknowns: p.Board.Unknowns(), samples: samples}, nil
}

// Count returns the number of samples.
func (in *Instance) Count() int { return in.samples.Count }

// Points returns the test samples.
func (in *Instance) Points() [][]float64 {
	stream := sampling.LibStdCxx(in.samples.Seed)
	if in.samples.Generator == "numpy" {
		stream = sampling.NumPy(in.samples.Seed)
	}
	return stream.Draw(in.samples.Count, in.Domain.Box, in.Domain.Log)
}

// Open assembles the problem and sets up its solver.
func (in *Instance) Open() (*fem.Problem, *fem.Solver, error) {
	problem, err := in.Board.Problem()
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
