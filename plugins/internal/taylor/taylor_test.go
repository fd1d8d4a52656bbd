package taylor_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/plugins/internal/taylor"
	adaptive "github.com/rombench/rombench/plugins/taylor-adaptive"
	"github.com/rombench/rombench/shared"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func expand(t *testing.T, p *fem.Problem, box fem.Box, rule taylor.Rule, dimensions ...int) *taylor.Expansion {
	t.Helper()
	e := taylor.New(must(shared.LocalTask(adaptive.Strategy{}, p, 1, 1)), box, rule)
	for _, dimension := range dimensions {
		if err := e.Grow(t.Context(), dimension); err != nil {
			t.Fatal(err)
		}
	}
	return e
}

func board(s float64, mesh int) *fem.Problem {
	return must(checkerboard.Board{S: s, AMin: 0.1, Mesh: mesh, Degree: 1, LayoutSeed: 515}.Problem())
}

// The values are from an independent SciPy model.
func TestTheFirstAdaptiveTerms(t *testing.T) {
	p := board(4, 32)
	e := expand(t, p, p.Box, taylor.Adaptive, 15)
	want := []taylor.Index{nil}
	for k := 1; k <= 13; k++ {
		want = append(want, taylor.Index{{J: 0, K: k}})
	}
	want = slices.Insert(want, 10, taylor.Index{{J: 1, K: 1}})
	if !reflect.DeepEqual(e.Indices(), want) {
		t.Errorf("indices %v", e.Indices())
	}
	norms := p.Inner.Norms(e.Cells()[0].Basis)
	for i, want := range []float64{
		0.1873315968, 0.01305009397, 0.006462352965, 0.003727326823, 0.00248364247, 0.001887753634, 0.001569190695,
		0.001365875678,
		0.00121301642, 0.001086041942, 0.001018100908, 0.0009754617703, 0.000877226891, 0.0007892639562, 0.000710253691,
	} {
		if !near.Relative(norms[i], want, 1e-9) {
			t.Errorf("term %d has norm %.10g, want %.10g", i, norms[i], want)
		}
	}
}

func TestGrowingInStepsGivesTheSameModel(t *testing.T) {
	p := board(2, 16)
	for _, rule := range []taylor.Rule{taylor.APriori, taylor.Adaptive} {
		if !reflect.DeepEqual(expand(t, p, p.Box, rule, 1, 7, 8, 60).Cells(), expand(t, p, p.Box, rule, 60).Cells()) {
			t.Errorf("rule %d depends on the steps", rule)
		}
	}
}

func TestAPrioriWeightsDescend(t *testing.T) {
	p := board(2, 8)
	previous := 1.0
	for _, nu := range expand(t, p, p.Box, taylor.APriori, 400).Indices() {
		weight := 1.0
		for _, power := range nu {
			weight *= math.Pow(p.Rho[power.J], -float64(power.K))
		}
		if !(weight <= previous*(1+1e-5)) {
			t.Fatalf("%v has weight %g after %g", nu, weight, previous)
		}
		previous = weight
	}
}

// (1 + y)u = 1 has the solution 1/(1 + y), whose series about 3 converges on [2, 4].
func TestAGeometricSeriesOnAnotherBox(t *testing.T) {
	one := fem.NewSparse(1, []fem.Entry{{Value: 1}})
	box := fem.Box{Lo: []float64{2}, Hi: []float64{4}}
	p := &fem.Problem{
		Domain:   fem.Domain{Box: box, Definite: box},
		Constant: one,
		Terms:    []*fem.Sparse{one},
		Inner:    one,
		Load:     []float64{1},
	}
	e := expand(t, p, box, taylor.Adaptive, 1000)
	errs := must(shared.Errors(p, e, 30, [][]float64{{2.25}}, [][]float64{{1 / 3.25}}))
	if !near.Absolute(errs[0], 0, 1e-15) {
		t.Errorf("error %g", errs[0])
	}
	if terms := len(e.Indices()); terms > 250 {
		t.Errorf("it went on to %d terms, long after they vanished", terms)
	}
}
