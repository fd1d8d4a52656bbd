package matrices

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/arrays"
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
	terms := d.matrices[0]
	steady := d.box.Time.Steady()
	var firstLoad *arrays.Source
	if d.loads != nil {
		firstLoad = d.loads[0].source
	}
	parts := []string{
		"matrices", fmt.Sprint(d.scale, len(terms)), files.Source(d.constant), files.Source(firstLoad), d.inner.Digest(&files),
	}
	add := func(items []item) {
		for _, it := range items {
			parts = append(parts, files.Source(it.source), expression.Format(it.coefficient, nil))
		}
	}
	if d.names == nil && steady {
		for q, t := range terms {
			parts = append(parts, files.Source(t.source), parameter(q))
		}
	} else {
		add(terms)
	}
	for _, sum := range d.outputs {
		if len(sum) == 1 && sum[0].source != nil && expression.Is(sum[0].coefficient, 1) {
			parts = append(parts, files.Source(sum[0].source))
			continue
		}
		parts = append(parts, fmt.Sprint("sum of ", len(sum)))
		add(sum)
	}
	for j, name := range d.names {
		parts = append(parts, name, parameter(j))
	}
	if !steady || d.general || len(d.loads) != 1 || !expression.Is(d.loads[0].coefficient, 1) {
		parts = append(parts, fmt.Sprint(d.general))
		add(d.loads)
	}
	if !steady {
		parts = append(parts, fmt.Sprint(d.box.Time.Keys(), d.domain.Lo, d.domain.Hi, d.domain.Log))
		for _, items := range slices.Concat(d.matrices[1:], d.initial[:]) {
			parts = append(parts, fmt.Sprint("list of ", len(items)))
			add(items)
		}
	}
	for _, entry := range d.pointwise {
		parts = append(parts, entry.digest(&files))
	}
	if steady { // A first guess may decide between several solutions.
		add(d.initial[0])
	}
	return digest.Of(parts...), files.Err
}

func (d *definition) Prepare(request problem.Request) (problem.Prepared, error) {
	s := &system{keys: d.keys, spec: request.Spec}
	s.Parameters = d.box
	s.SolutionsOnly = request.SolutionsOnly
	ofEquation := coefficientsOf(slices.Concat(d.matrices[:]...), d.loads)
	ofSystem := slices.Concat(ofEquation, coefficientsOf(d.initial[:]...))
	if err := s.CheckStart(ofEquation); err != nil {
		return nil, err
	}
	s.Probes = s.ChooseProbes(ofSystem)
	if !d.general || !s.Time.Steady() || d.pointwise != nil || s.Probes == nil { // a definite problem takes its norm from the centre
		if err := s.CheckFinite(ofSystem, s.Domain.Centre(), "the middle of the box"); err != nil {
			return nil, err
		}
	}
	if err := s.load(); err != nil {
		return nil, err
	}
	mend, derive := s.mend, s.derive
	switch {
	case d.pointwise != nil:
		mend, derive = s.checkRows, s.derivePointwise
	case !s.Time.Steady():
		mend, derive = s.mendEvolving, s.deriveEvolving
	}
	if err := mend(); err != nil {
		return nil, err
	}
	derived, err := derive()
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
