package opinf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/radial"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
)

// A trajectory is a history on the grid, in the unit of its data.
type trajectory struct {
	site   []float64 // its parameters, scaled to the unit box
	states [][]float64
	lost   []float64 // at each time, the norm of what no mode holds
	weight float64   // puts a norm in the task's measure
}

// data is what a model is fitted to.
type data struct {
	trajectories []trajectory
	// times is the number of leading states of each trajectory that may be used.
	times int
	// unit is the root mean square of the trajectories' norms. Dividing by it frees the regularisation of the problem's units.
	unit float64
	// envelope has, for every time of the grid, the largest norm that the training states lead one to expect.
	envelope []float64
}

func newData(set *reducedbasis.Archive, sites [][]float64, g *grid) data {
	d := data{times: g.training}
	for _, h := range set.Trajectories() {
		d.unit = math.Hypot(d.unit, h.Norm/math.Sqrt(float64(len(sites))))
	}
	for i, h := range set.Trajectories() {
		t := trajectory{site: sites[i], states: dense.New(g.training, set.Rank()), weight: h.Weight * d.unit}
		for k, s := range g.fromStored {
			s.add(t.states[k], h.States)
			dense.Scale(t.states[k], 1/d.unit)
			t.lost = append(t.lost, dense.Dot(s.weights, h.Lost[s.first:])/d.unit)
		}
		d.trajectories = append(d.trajectories, t)
	}
	d.envelope = d.expectedNorms(g.steps)
	return d
}

// expectedNorms returns the largest norm in the data for each training time. If the
// norms were still growing at the end, the later times continue at that rate.
func (d data) expectedNorms(steps int) []float64 {
	norms := make([]float64, d.times)
	for _, t := range d.trajectories {
		for k, z := range t.states {
			norms[k] = max(norms[k], floats.Norm(z, 2))
		}
	}
	expected := slices.Repeat([]float64{slices.Max(norms)}, steps)
	late := max(d.times/4, 1)
	growth := 1.0
	if earlier := slices.Max(norms[:d.times-late]); earlier > 0 {
		growth = math.Pow(expected[0]/earlier, 1/float64(late))
	}
	for k := d.times; k < steps; k++ {
		expected[k] = growth * expected[k-1]
	}
	return expected
}

func (d data) sites() (sites [][]float64) {
	for _, t := range d.trajectories {
		sites = append(sites, t.site)
	}
	return sites
}

// start interpolates over the parameters the first states, from which a model of this form steps.
func (d data) start(f form) (*radial.Interpolant, error) {
	var first [][]float64
	var weights []float64
	for _, t := range d.trajectories {
		first = append(first, t.first(f))
		weights = append(weights, t.weight)
	}
	return radial.ChooseSpline(d.sites(), dense.Transpose(first), weights)
}

// first returns the states from which a model of this form steps, one after the other.
func (t trajectory) first(f form) (states []float64) {
	for _, z := range t.states[:f.order] {
		states = append(states, z[:f.dimension]...)
	}
	return states
}

// errors returns, at each training time, the distance from states in the leading modes, in the task's measure.
func (t trajectory) errors(states [][]float64) []float64 {
	errors := make([]float64, len(t.states))
	for k, z := range t.states {
		dimension := len(states[k])
		outside := math.Hypot(floats.Norm(z[dimension:], 2), t.lost[k])
		errors[k] = t.weight * math.Hypot(floats.Distance(z[:dimension], states[k], 2), outside)
	}
	return errors
}
