package matrices

import (
	"fmt"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/results/record"
)

type definition struct {
	*Matrices
	imported *fem.Problem
	solver   *fem.Solver
}

func (d *definition) Hash() (string, error) {
	var files problem.Digests
	parts := []string{"matrices", fmt.Sprint(d.Scale, len(d.Terms)), files.Source(d.Constant), files.Source(&d.RHS), files.Source(d.Inner)}
	for _, t := range d.Terms {
		parts = append(parts, files.Source(&t.Matrix), fmt.Sprint(t.Lo, t.Hi, t.Log, t.Rho))
	}
	for _, output := range d.Outputs {
		parts = append(parts, files.Source(&output))
	}
	return record.Hash(parts...), files.Err
}

func (d *definition) Check(spec problem.Spec) (o problem.Outline, err error) {
	if d.imported, err = d.importProblem(); err != nil {
		return o, err
	}
	if d.solver, err = d.imported.Derive(); err != nil {
		return o, d.explainIndefinite(spec, d.imported, err)
	}
	return problem.Outline{Domain: d.imported.Domain, Unknowns: d.imported.Unknowns()}, nil
}

func (d *definition) Assemble() (*fem.Problem, error) { return d.imported, nil }

func (d *definition) TakeSolver() (solver *fem.Solver) {
	solver, d.solver = d.solver, nil
	return solver
}
