package opinf

import (
	"math"
	"slices"
	"testing"

	"github.com/rombench/rombench/internal/near"
)

// The expected values are from the Python package opinf 0.6.0, with lstsq.L2Solver(sqrt(33 * 1e-3)) for these 33 steps.
// The first model is its DiscreteModel("cAH"). The second is its ParametricDiscreteModel
// with affine constant, linear and quadratic operators, whose coefficients are 1 and 2y - 1.
func TestTheFitAgreesWithTheOpinfPackage(t *testing.T) {
	const times = 12
	d := data{times: times, unit: 1, envelope: slices.Repeat([]float64{1}, times)}
	for _, y := range []float64{0.2, 0.5, 0.9} {
		var states [][]float64
		for k := 0.0; k < times; k++ {
			states = append(states, []float64{math.Sin(0.7*k + y), math.Exp(-0.2*k*y) * math.Cos(1.3*k)})
		}
		d.trajectories = append(d.trajectories, trajectory{site: []float64{y}, states: states, weight: 1})
	}
	fit := func(f form) *model { return must(newRegression(d, f)).solve(1e-3) }
	last := func(m *model) []float64 {
		w := m.newWorkspace(times)
		copy(w.first, []float64{0.3, 0.8})
		m.integrate([]float64{0.7}, w)
		return w.states[times-1]
	}
	plain := fit(form{dimension: 2, order: 1, quadratic: fixedQuadratic})
	parametric := fit(form{dimension: 2, order: 1, degree: 1, quadratic: parametricQuadratic})
	for name, c := range map[string]struct{ got, want []float64 }{
		"operators": {slices.Concat(plain.operators...), []float64{
			0.0617184662345, 0.8118192019885, -0.0767501047385, -0.0458075381284, 0.7592439490391, 0.0569992893686,
			0.4267641710223, 0.0053614166284, 0.1347581665712, -0.8756744487566, -0.0360806016761, -0.0327705080663,
		}},
		"prediction":            {last(plain), []float64{0.5695583721322, 0.166827246798}},
		"parametric prediction": {last(parametric), []float64{0.2232097675509, 0.5755742924896}},
	} {
		if !slices.EqualFunc(c.got, c.want, func(a, b float64) bool { return near.Absolute(a, b, 1e-11) }) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}
