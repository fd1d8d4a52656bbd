package definite

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
)

// plain is the preconditioner M = S(centre). M·p follows from a recurrence, so
// only S(y) - M is ever applied, and of that only the parameters that can still matter.
type plain struct {
	*iteration
	mp lanes.Block
}

func (m *plain) start() lanes.Weights {
	copy(m.mp.Data, m.r.Data)
	for l, p := range m.points {
		margin := m.margin(p)
		m.active[l] = m.active[l] && margin >= weakestMargin
		m.tolerance[l] = method.Accuracy / 2 * margin
	}
	return m.initial
}

func (m *plain) product() lanes.Weights {
	c := m.coefficients(m.changes())
	return m.skeleton.product(m.z, m.mp, &c, m.p)
}

// changes returns the weights of the matrices in A(y) - A(centre), in the active lanes.
//
// Leaving out parameters changes A by at most the largest of their relative
// distances to their poles. A step is about as long as the residual,
// so once that has fallen, the weak parameters disturb it by much less than the
// goal. This is the relaxation of inexact Krylov methods (Simoncini and Szyld,
// SIAM J. Sci. Comput. 25, 2003), and half of method.Accuracy is set aside for it.
func (m *plain) changes() []lanes.Weights {
	weights := make([]lanes.Weights, len(m.matrices))
	for t, centre := range m.system.Centre.Theta {
		reach := math.Abs(m.pole(t) - centre)
		for l, p := range m.points {
			// The share of the reach that may be left out is the goal over the residual, times an eighth of the margin.
			negligible := reach / m.size[l] * m.goal[l] * m.tolerance[l] / (4 * method.Accuracy)
			offset := p.Theta[t] - centre
			matters := math.Abs(offset) > negligible || math.IsInf(reach, 0)
			if m.active[l] && matters {
				weights[t][l] = offset
			}
		}
	}
	return weights
}

func (m *plain) before(lo, hi int) { copy(m.z.Rows(lo, hi).Data, m.r.Rows(lo, hi).Data) }

func (m *plain) forward() lanes.Weights {
	m.skeleton.pattern.Forward(m.centre.skeleton, m.z)
	return lanes.Dot(m.z, m.z)
}

func (m *plain) backward() { m.skeleton.pattern.Backward(m.centre.skeleton, m.z) }

func (m *plain) measure(l int, rz float64) float64 { return math.Sqrt(rz / m.initial[l]) }

func (m *plain) after(lo, hi int, beta *lanes.Weights) {
	lanes.Update(&lanes.One, m.z.Rows(lo, hi), beta, m.p.Rows(lo, hi))
	lanes.Update(&lanes.One, m.r.Rows(lo, hi), beta, m.mp.Rows(lo, hi))
}

func (m *plain) finish() {}
