package matrices

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/capability"
)

type definition struct{ *keys }

// prepared is a problem whose files have been read and mended.
type prepared struct {
	*affine.Prepared
	parameters affine.Parameters
	divisors   []divisor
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
	for _, sum := range d.outputs {
		if len(sum) == 1 && sum[0].source != nil && expression.Is(sum[0].coefficient, 1) {
			parts = append(parts, files.Source(sum[0].source))
			continue
		}
		parts = append(parts, fmt.Sprint("sum of ", len(sum)))
		for _, it := range sum {
			parts = append(parts, files.Source(it.source), expression.Format(it.coefficient, nil))
		}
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
	s := &system{keys: d.keys, spec: request.Spec}
	s.Parameters = affine.Parameters{Domain: d.domain, Names: d.names}
	ofSystem := coefficientsOf(d.terms, d.loads)
	s.Probes = s.ChooseProbes(ofSystem)
	if !d.general || s.Probes == nil { // a definite problem takes its norm from the centre
		if err := s.CheckFinite(ofSystem, d.domain.Centre(), "the middle of the box"); err != nil {
			return nil, err
		}
	}
	if err := s.load(); err != nil {
		return nil, err
	}
	if err := s.mend(); err != nil {
		return nil, err
	}
	derived, err := s.derive()
	if err != nil {
		return nil, err
	}
	all := slices.Concat(ofSystem, coefficientsOf(d.outputs...))
	return &prepared{s.Prepared(derived, all, request), s.Parameters, s.divisors}, nil
}

// Screen also refuses a sample at which the row that sets a boundary value vanishes.
func (p *prepared) Screen(in *problem.Instance) error {
	if len(p.divisors) > 0 && !in.Offers.Has(capability.Elliptic) {
		for _, y := range in.Points() {
			for _, divisor := range p.divisors {
				if expression.Value(divisor.Expr, y) == 0 {
					return in.Errorf("%s, at a sample, %s: %v",
						in.Name, p.parameters.Describe(y), &fem.SingularError{Unknown: divisor.unknown})
				}
			}
		}
	}
	return p.Prepared.Screen(in)
}
