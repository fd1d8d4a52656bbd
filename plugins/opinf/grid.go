package opinf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
)

// A grid is the equally spaced times at which the model steps. They are the stored times if those are
// equally spaced. Otherwise states go from the one to the other by cubic interpolation.
type grid struct {
	steps    int // the number of its times
	training int // how many of them lie within the training times
	// fromStored gives the states at its training times, and toStored those at all the stored times.
	fromStored, toStored []stencil
}

func newGrid(stored []float64, training int) *grid {
	if equallySpaced(stored) {
		g := &grid{steps: len(stored), training: training}
		for k := range stored {
			g.toStored = append(g.toStored, stencil{first: k, weights: []float64{1}})
		}
		g.fromStored = g.toStored[:training]
		return g
	}

	// The usual gap is the step, unless that would take too many steps for each stored time.
	const mostSteps, rounding = 8, 1e-6
	gaps := floats.SubTo(make([]float64, training-1), stored[1:training], stored[:training-1])
	slices.Sort(gaps)
	span := stored[len(stored)-1] - stored[0]
	step := max(gaps[(len(gaps)-1)/2], span/float64(mostSteps*len(stored)))
	g := &grid{
		steps:    1 + int(math.Ceil(span/step-rounding)),
		training: 1 + int((stored[training-1]-stored[0])/step+rounding),
	}
	times := make([]float64, g.steps)
	for k := range times {
		times[k] = stored[0] + float64(k)*step
	}
	for _, t := range times[:g.training] {
		g.fromStored = append(g.fromStored, cubic(stored[:training], t))
	}
	for _, t := range stored {
		g.toStored = append(g.toStored, cubic(times, t))
	}
	return g
}

// equallySpaced allows for times that were saved with few digits.
func equallySpaced(times []float64) bool {
	even := floats.Span(make([]float64, len(times)), times[0], times[len(times)-1])
	return floats.Distance(times, even, math.Inf(1)) <= (even[1]-even[0])/100
}

// A stencil combines neighbouring states.
type stencil struct {
	first   int
	weights []float64
}

// cubic returns Lagrange's weights at t for the four nodes around it, or for all if there are fewer.
func cubic(nodes []float64, t float64) stencil {
	count := min(4, len(nodes))
	after, _ := slices.BinarySearch(nodes, t)
	s := stencil{first: min(max(after-2, 0), len(nodes)-count)}
	near := nodes[s.first : s.first+count]
	for i, node := range near {
		weight := 1.0
		for j, other := range near {
			if j != i {
				weight *= (t - other) / (node - other)
			}
		}
		s.weights = append(s.weights, weight)
	}
	return s
}

// add adds the combination of the states to sum.
func (s stencil) add(sum []float64, states [][]float64) {
	for i, weight := range s.weights {
		dense.AddScaled(sum, weight, states[s.first+i])
	}
}
