package opinf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
)

// A split divides the data into what candidates are fitted to and what they are judged on.
type split struct {
	all, fitted data
	tests       []trajectory
}

// newSplit holds back a fifth of the trajectories, if there are three. If there are
// fewer, or if the model must forecast, it holds back the last fifth of the times.
func newSplit(all data, forecast, forced bool) split {
	s := split{all: all, fitted: all, tests: all.trajectories}
	several := len(all.trajectories) >= 3
	if several {
		kept := len(all.trajectories) - max(len(all.trajectories)/5, 1)
		s.fitted.trajectories = all.trajectories[:kept]
		s.tests = all.trajectories[kept:]
	}
	// A forcing for each time can be fitted only if no time is held back.
	if forecast || !several && !forced {
		s.fitted.times -= max(all.times/5, 1)
	}
	return s
}

// holdsBack reports whether anything that candidates are judged on is kept from their fit.
func (s split) holdsBack() bool {
	return s.fitted.times < s.all.times || len(s.fitted.trajectories) < len(s.all.trajectories)
}

// error answers for the test trajectories as for a query, and returns the largest of their errors. The times that
// were held back also count by themselves, since the fitted ones would otherwise hide a poor forecast.
func (s split) error(m *model) (largest float64) {
	w := m.newWorkspace(s.all.times)
	for _, t := range s.tests {
		m.start.At(t.site, w.first)
		if math.IsInf(m.integrate(t.site, w), 1) {
			return math.Inf(1)
		}
		errors := t.errors(w.states)
		largest = max(largest, rootMeanSquare(errors), rootMeanSquare(errors[s.fitted.times:]))
	}
	return largest
}

// projectionError returns the least error that any model of this dimension can have.
func (s split) projectionError(dimension int) (largest float64) {
	for _, t := range s.tests {
		projected := dense.New(len(t.states), dimension)
		for k, z := range t.states {
			copy(projected[k], z)
		}
		largest = max(largest, rootMeanSquare(t.errors(projected)))
	}
	return largest
}

// stable reports whether the model stays near the envelope at every training point, up to the last stored time.
func (s split) stable(m *model) bool {
	const margin, block = 3, 8
	peaks := make([]float64, len(s.all.trajectories))
	parallel.Ranges(len(peaks), block, func(lo, hi int) {
		w := m.newWorkspace(len(m.envelope))
		for i := lo; i < hi; i++ {
			t := s.all.trajectories[i]
			copy(w.first, t.first(m.form))
			peaks[i] = m.integrate(t.site, w)
		}
	})
	return slices.Max(peaks) <= margin
}

func rootMeanSquare(x []float64) float64 {
	return floats.Norm(x, 2) / math.Sqrt(float64(max(len(x), 1)))
}
