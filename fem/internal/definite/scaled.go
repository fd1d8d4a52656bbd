package definite

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
	"github.com/rombench/rombench/fem/internal/truth"
)

// scaled is the preconditioner M = E⁻¹·S(centre)·E⁻¹, with the diagonal E that
// gives it the diagonal of A(y) (Concus and Golub, SIAM J. Numer. Anal. 10, 1973).
// Where the coefficient varies smoothly, M differs from S(y) by a term of lower
// order, and a dozen steps do whatever the contrast. At jumps it is worse than plain.
type scaled struct {
	*iteration
	e        lanes.Block
	c        coefficients
	stiffest lanes.Weights // the largest entry of E⁻²
}

// softest is the least margin, and the least entry of E⁻², at which scaled is tried.
const softest = 1e-8

func (m *scaled) start() (rz lanes.Weights) {
	theta, _ := truth.Weights(m.points)
	m.c = m.coefficients(theta)
	clear(m.e.Data)
	sparse.AddProducts(m.e, 1, m.skeleton.ratios, theta, lanes.Block{Width: m.e.Width, Data: lanes.One[:]})
	for i := range m.e.Len() {
		row := m.e.Row(i)
		for l, ratio := range row {
			if ratio > m.stiffest[l] {
				m.stiffest[l] = ratio
			}
			if !(ratio > softest) {
				m.active[l], ratio = false, 1
			}
			row[l] = 1 / math.Sqrt(ratio)
		}
	}
	for l, p := range m.points {
		margin := m.margin(p)
		m.active[l], m.tolerance[l] = m.active[l] && margin >= softest, truth.Accuracy*margin
	}
	if m.active != (mask{}) {
		lanes.Multiply(m.z, m.e, m.r)
		m.skeleton.solve(m.centre.skeleton, m.z)
		lanes.Multiply(m.p, m.e, m.z)
	}
	return lanes.Dot(m.r, m.p)
}

func (m *scaled) product() lanes.Weights { return m.skeleton.product(m.z, lanes.Block{}, &m.c, m.p) }

func (m *scaled) before(lo, hi int) {
	lanes.Multiply(m.z.Rows(lo, hi), m.e.Rows(lo, hi), m.r.Rows(lo, hi))
}

// measure guesses the size, as if E commuted with S.
func (m *scaled) measure(l int, rz float64) float64 {
	const caution = 2
	return caution * math.Sqrt(m.stiffest[l]*rz/m.initial[l])
}

func (m *scaled) after(lo, hi int, beta *lanes.Weights) {
	z := m.z.Rows(lo, hi)
	lanes.Multiply(z, m.e.Rows(lo, hi), z)
	lanes.Update(&lanes.One, z, beta, m.p.Rows(lo, hi))
}

func (m *scaled) finish() {
	m.skeleton.pattern.Forward(m.centre.skeleton, m.r)
	for l, square := range lanes.Dot(m.r, m.r) {
		m.size[l] = math.Sqrt(square / m.initial[l])
	}
}

const raceSteps = 8

// scalingPays races the preconditioners for a few steps at the system's probes.
// Those come from the box alone, so the choice does not depend on any batch.
// Materials that hold most of the unknowns meet in jumps, and need no race.
func (s *Solver) scalingPays() bool {
	if s.interior > s.skeleton.n {
		return false
	}
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	w.single.Resize(s.skeleton.n, lanes.Narrow)
	remaining := func(scales bool) (sum float64) {
		it := s.conjugateGradients(w, w.single, s.system.Probes, scales, raceSteps)
		for l := range s.system.Probes {
			if size := it.size[l]; size < 1 {
				sum += math.Log(max(size, truth.Accuracy))
			}
		}
		return sum
	}
	return remaining(true) < remaining(false)
}
