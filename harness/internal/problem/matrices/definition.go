package matrices

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

type definition struct {
	*keys
	imported *fem.Problem
	solver   *fem.Solver
	divisors []divisor
	// unlifted is the system whose load makes the output f(y)·u, if that is not the imported one.
	unlifted *fem.Affine
}

// Hash gives terms with ranges and a plain load the hash that stored runs have for them.
func (d *definition) Hash() (string, error) {
	var files problem.Digests
	parameter := func(j int) string {
		return fmt.Sprint(d.domain.Lo[j], d.domain.Hi[j], d.domain.Log[j], d.domain.Rho[j])
	}
	parts := []string{
		"matrices", fmt.Sprint(d.scale, len(d.terms)), files.Source(d.constant), files.Source(d.loads[0].source),
		files.Source(d.inner),
	}
	for q, t := range d.terms {
		if d.names == nil {
			parts = append(parts, files.Source(t.source), parameter(q))
		} else {
			parts = append(parts, files.Source(t.source), expression.Format(t.coefficient, nil))
		}
	}
	for _, output := range d.outputs {
		parts = append(parts, files.Source(&output))
	}
	for j, name := range d.names {
		parts = append(parts, name, parameter(j))
	}
	if d.general || len(d.loads) > 1 || !expression.Is(d.loads[0].coefficient, 1) {
		parts = append(parts, fmt.Sprint(d.general))
		for _, load := range d.loads {
			parts = append(parts, files.Source(load.source), expression.Format(load.coefficient, nil))
		}
	}
	return digest.Of(parts...), files.Err
}

func (d *definition) Check(spec problem.Spec) (o problem.Outline, err error) {
	s := &system{keys: d.keys, spec: spec, probes: d.chooseProbes()}
	if !d.general || s.probes == nil { // a definite problem takes its norm from the centre
		if err := d.checkFinite(d.domain.Centre(), "the middle of the box"); err != nil {
			return o, err
		}
	}
	if err := s.load(); err != nil {
		return o, err
	}
	if err := s.mend(); err != nil {
		return o, err
	}
	if d.imported, d.solver, err = s.derive(); err != nil {
		return o, err
	}
	d.divisors = s.divisors
	if p := d.imported; s.parametricOutput() && !slices.EqualFunc(p.Outputs, truth.LoadFunctionals(p.General), slices.Equal) {
		d.unlifted = s.affine(s.unlifted.a, s.unlifted.f)
		d.unlifted.Definite = p.General.Definite && !d.general
	}
	return s.outline(d.imported), nil
}

func (d *definition) Screen(in *problem.Instance) error {
	if d.imported.General == nil {
		return nil
	}
	for _, y := range in.Points() {
		for _, divisor := range d.divisors {
			if expression.Value(divisor.Expr, y) == 0 {
				return in.Errorf("%s, at a sample, %s: %v", in.Name, d.describe(y), &fem.SingularError{Unknown: divisor.unknown})
			}
		}
		if err := d.checkFinite(y, "a sample"); err != nil {
			return err
		}
	}
	return nil
}

func (d *definition) Assemble() (*fem.Problem, error) { return d.imported, nil }

func (d *definition) TakeSolver() (solver *fem.Solver) {
	solver = d.solver
	d.solver = nil
	return solver
}
