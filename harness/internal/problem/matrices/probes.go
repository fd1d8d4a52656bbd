package matrices

import (
	"slices"

	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/shared/sampling"
)

// chooseProbes returns a few points that stand for the box: its centre, its corners
// if they are few, and those of many more at which a coefficient is least or greatest.
// All coefficients are finite at them. They do not depend on the study's samples.
func (k *keys) chooseProbes() [][]float64 {
	const mostEnumerated, draws = 4, 256
	box := k.domain.Box
	items := slices.Concat(k.terms, k.loads)
	corner := func(high func(j int) bool) []float64 {
		y := slices.Clone(box.Lo)
		for j := range y {
			if high(j) {
				y[j] = box.Hi[j]
			}
		}
		return y
	}
	points := [][]float64{box.Centre(), box.Lo, box.Hi}
	random := sampling.Training(0, 0)
	for bits := 1; box.Dim() <= mostEnumerated && bits < 1<<box.Dim()-1; bits++ {
		points = append(points, corner(func(j int) bool { return bits>>j&1 == 1 }))
	}
	infinite := func(y []float64) bool {
		return slices.ContainsFunc(items, func(it item) bool { return !it.finiteAt(y) })
	}
	points = slices.DeleteFunc(points, infinite)
	chosen := slices.Clone(points)

	for range draws {
		points = append(points, corner(func(int) bool { return random() < 0.5 }))
	}
	points = slices.DeleteFunc(append(points, random.Draw(4*draws, box, k.domain.Log)...), infinite)
	if len(points) == 0 {
		return nil
	}
	taken := make([]bool, len(points))
	values := make([]float64, len(points))
	for p := range chosen {
		taken[p] = true
	}
	for _, it := range items {
		for p, y := range points {
			z := expression.Value(it.coefficient, y)
			values[p] = real(z) + imag(z)
		}
		for _, extreme := range []float64{slices.Min(values), slices.Max(values)} {
			if p := slices.Index(values, extreme); !taken[p] {
				taken[p] = true
				chosen = append(chosen, points[p])
			}
		}
	}
	return chosen
}

// checkFinite refuses a coefficient that is not finite at y.
func (k *keys) checkFinite(y []float64, where string) error {
	for _, items := range [][]item{k.terms, k.loads} {
		for _, it := range items {
			if !it.finiteAt(y) {
				return it.Errorf("coefficient %q is not finite at %s, %s; narrow the ranges, or mend the expression",
					it.text, where, k.describe(y))
			}
		}
	}
	return nil
}
