package matrices

import (
	"context"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

type definition struct{ *keys }

// prepared is a problem whose files have been read and mended.
type prepared struct {
	*keys
	outline  problem.Outline
	imported *fem.Problem
	solver   *fem.Solver // that deriving the bounds has set up, if the problem is the next to be opened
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

func (d *definition) Prepare(request problem.Request) (problem.Prepared, error) {
	s := &system{keys: d.keys, spec: request.Spec, probes: d.chooseProbes()}
	if !d.general || s.probes == nil { // a definite problem takes its norm from the centre
		if err := d.checkFinite(d.domain.Centre(), "the middle of the box"); err != nil {
			return nil, err
		}
	}
	if err := s.load(); err != nil {
		return nil, err
	}
	if err := s.mend(); err != nil {
		return nil, err
	}
	imported, solver, err := s.derive()
	if err != nil {
		return nil, err
	}
	p := &prepared{keys: d.keys, outline: s.outline(imported), imported: imported, divisors: s.divisors}
	if request.Next {
		p.solver = solver
	}
	if s.parametricOutput() && !slices.EqualFunc(imported.Outputs, truth.LoadFunctionals(imported.General), slices.Equal) {
		p.unlifted = s.affine(s.unlifted.a, s.unlifted.f)
		p.unlifted.Definite = imported.General.Definite && !d.general
	}
	return p, nil
}

func (p *prepared) Outline() problem.Outline { return p.outline }

func (p *prepared) Assemble() (*fem.Problem, error) { return p.imported, nil }

// Open hands the solver to the truth, so that its memory is free once that is done with.
func (p *prepared) Open(context.Context, problem.Workplace) (truth.Truth, error) {
	solver := p.solver
	p.solver = nil
	return truth.NewSystem(p.imported, solver, p.outline.Form)
}

func (p *prepared) Screen(in *problem.Instance) error {
	if p.outline.Offers.Has(capability.Elliptic) {
		return nil
	}
	for _, y := range in.Points() {
		for _, divisor := range p.divisors {
			if expression.Value(divisor.Expr, y) == 0 {
				return in.Errorf("%s, at a sample, %s: %v", in.Name, p.describe(y), &fem.SingularError{Unknown: divisor.unknown})
			}
		}
		if err := p.checkFinite(y, "a sample"); err != nil {
			return err
		}
	}
	return nil
}
