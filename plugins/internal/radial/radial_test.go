package radial

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared/sampling"
)

var square = fem.Box{Lo: []float64{0, 0}, Hi: []float64{1, 1}}

func sample(sites [][]float64, functions ...func(x []float64) float64) [][]float64 {
	values := dense.New(len(functions), len(sites))
	for k, f := range functions {
		for i, x := range sites {
			values[k][i] = f(x)
		}
	}
	return values
}

func value(f *Interpolant, x ...float64) float64 {
	var v [1]float64
	f.At(x, v[:])
	return v[0]
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func wave(x []float64) float64 { return math.Sin(3*x[0]) * math.Exp(x[1]) }

// On a line the linear kernel joins the dots, and the cubic one gives the natural spline, here 3x - 4x³ on the left.
func TestSplinesOnALineAreTheClassicalOnes(t *testing.T) {
	sites := [][]float64{{0}, {0.5}, {1}}
	hat := [][]float64{{0, 1, 0}}
	for k, want := range map[int]float64{0: 0.5, 2: 11. / 16} {
		if got := value(newSystem(splines[k], sites).interpolate(hat), 0.25); !near.Absolute(got, want, 1e-14) {
			t.Errorf("%s: got %g, want %g", splines[k].name, got, want)
		}
	}
}

// The values are those of scipy.interpolate.RBFInterpolator.
func TestEveryKernelAgreesWithSciPy(t *testing.T) {
	sites := sampling.NumPy(1).Draw(20, square, nil)
	for k, want := range []float64{1.407401525950, 1.422105095029, 1.425530316914, 1.425716105518} {
		if got := value(newSystem(splines[k], sites).interpolate(sample(sites, wave)), 0.3, 0.6); !near.Absolute(got, want, 1e-11) {
			t.Errorf("%s: got %.12f, want %.12f", splines[k].name, got, want)
		}
	}
}

func TestRippasFormulaIsLeavingOneOut(t *testing.T) {
	sites := sampling.NumPy(2).Draw(25, square, nil)
	second := func(x []float64) float64 { return math.Abs(x[0] - x[1]) }
	for _, k := range append(slices.Clone(splines), matern([]float64{0.2, 0.5})) {
		s := newSystem(k, sites)
		values := sample(sites, wave, second)
		for i, got := range s.leaveOneOut(s.interpolate(values), values) {
			others := slices.Delete(slices.Clone(sites), i, i+1)
			guess := make([]float64, 2)
			newSystem(k, others).interpolate(sample(others, wave, second)).At(sites[i], guess)
			if want := math.Hypot(guess[0]-values[0][i], guess[1]-values[1][i]); !near.Absolute(got, want, 1e-9) {
				t.Errorf("%s, site %d: got %g, want %g", k.name, i, got, want)
			}
		}
	}
}

func TestTheKernelSuitsTheData(t *testing.T) {
	sites := sampling.NumPy(3).Draw(150, square, nil)
	shock := func(x []float64) float64 { return math.Copysign(1, x[0]-0.5) }
	for want, f := range map[string]func([]float64) float64{"quintic": wave, "linear": shock} {
		if got, err := ChooseSpline(sites, sample(sites, f), ones(len(sites))); err != nil || got.name != want {
			t.Errorf("want %s, got %v, %v", want, got.name, err)
		}
	}
}

func TestDataMayRepeatLieOnALineOrBeFew(t *testing.T) {
	domain := &fem.Domain{
		Box: fem.Box{Lo: []float64{1, 0, 7}, Hi: []float64{100, 2, 7}}, Log: []bool{true, false, false},
	}
	var points [][]float64
	for _, s := range floats.Span(make([]float64, 12), 0, 2) {
		points = append(points, []float64{math.Pow(10, s), s, 7}, []float64{math.Pow(10, s), s, 7})
	}
	_, sites := Distinct(domain, points)
	if len(sites) != 12 {
		t.Fatalf("%d sites", len(sites))
	}
	for _, name := range []string{"auto", "linear", "thin-plate", "cubic", "quintic"} {
		for _, count := range []int{1, 2, 3, 12} {
			sites, x := sites[:count], float64(count-1)/20
			f, err := Choose(name, sites, sample(sites, func(x []float64) float64 { return 1 + x[0] }),
				ones(count))
			if err != nil || !near.Absolute(value(f, x, x, 0), 1+x, 1e-10) {
				t.Errorf("%s does not reproduce a line from %d sites: %v", name, count, err)
			}
		}
	}
}
