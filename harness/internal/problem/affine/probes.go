package affine

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/shared/sampling"
)

// A Coefficient is a function of the parameters as the user stated it.
type Coefficient struct {
	input.Place
	Expr formula.Expr
	Text string
}

func (c Coefficient) finiteAt(y []float64) bool {
	z := expression.Value(c.Expr, y)
	return math.Abs(real(z))+math.Abs(imag(z)) <= math.MaxFloat64
}

// CheckFinite refuses a coefficient that is not finite at y. Where says what kind of point that is, such as "a sample".
func (p Parameters) CheckFinite(coefficients []Coefficient, y []float64, where string) error {
	for _, c := range coefficients {
		if !c.finiteAt(y) {
			return c.Errorf("coefficient %q is not finite at %s, %s; narrow the ranges, or mend the expression",
				c.Text, where, p.Describe(y))
		}
	}
	return nil
}

// ChooseProbes returns a few points that stand for the box: its centre, its corners
// if they are few, and those of many more at which a coefficient is least or greatest.
// All coefficients are finite at them. They do not depend on the study's samples.
func (p Parameters) ChooseProbes(coefficients []Coefficient) [][]float64 {
	const mostEnumerated, draws = 4, 256
	box := p.Domain.Box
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
		return slices.ContainsFunc(coefficients, func(c Coefficient) bool { return !c.finiteAt(y) })
	}
	points = slices.DeleteFunc(points, infinite)
	chosen := slices.Clone(points)

	for range draws {
		points = append(points, corner(func(int) bool { return random() < 0.5 }))
	}
	points = slices.DeleteFunc(append(points, random.Draw(4*draws, box, p.Domain.Log)...), infinite)
	if len(points) == 0 {
		return nil
	}
	taken := make([]bool, len(points))
	values := make([]float64, len(points))
	for k := range chosen {
		taken[k] = true
	}
	for _, c := range coefficients {
		for k, y := range points {
			z := expression.Value(c.Expr, y)
			values[k] = real(z) + imag(z)
		}
		for _, extreme := range []float64{slices.Min(values), slices.Max(values)} {
			if k := slices.Index(values, extreme); !taken[k] {
				taken[k] = true
				chosen = append(chosen, points[k])
			}
		}
	}
	return chosen
}
