// Package swamp finds what makes up nearly all of the norm of some solutions, so that their errors say nothing of the rest.
package swamp

import (
	"math"

	"github.com/rombench/rombench/fem"
)

// moments are the mean and the spread of each entry of the vectors so far.
type moments struct {
	count   float64
	means   []float64
	squares []float64 // the sums of the squared distances from the means
}

// add is Welford's update, under which an entry that never changes has no spread at all.
func (m *moments) add(vector []float64) {
	if m.means == nil {
		m.means = make([]float64, len(vector))
		m.squares = make([]float64, len(vector))
	}
	m.count++
	for i, v := range vector {
		step := v - m.means[i]
		m.means[i] += step / m.count
		m.squares[i] += step * (v - m.means[i])
	}
}

// spread returns the standard deviation of entry i, and size its root mean square.
func (m *moments) spread(i int) float64 { return math.Sqrt(m.squares[i] / m.count) }
func (m *moments) size(i int) float64   { return math.Hypot(m.means[i], m.spread(i)) }

// fixed reports whether entry i never changes, but for rounding.
func (m *moments) fixed(i int) bool { return m.spread(i) <= rounding*math.Abs(m.means[i]) }

// rounding is the relative size below which a number is taken for noise.
const rounding = 1e-12

// A tally takes in states one at a time, and keeps two numbers for each entry.
type tally struct {
	inner          *fem.Sparse // the matrix of the norm
	states, points moments
	normSquares    float64
}

func (t *tally) add(point, state []float64) {
	t.points.add(point)
	t.states.add(state)
	t.normSquares += t.inner.Quadratic(state)
}

// parameterAt returns the coordinate of the points that an entry repeats, to the digits of a table, or -1.
func (t *tally) parameterAt(entry int) int {
	for j, mean := range t.points.means {
		spread := t.points.spread(j)
		if math.Hypot(t.states.means[entry]-mean, t.states.spread(entry)-spread) < 1e-3*spread {
			return j
		}
	}
	return -1
}
