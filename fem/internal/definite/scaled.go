package definite

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// scaled is the preconditioner M = E⁻¹·S(centre)·E⁻¹, with the diagonal E that
// gives it the diagonal of A(y) (Concus and Golub, SIAM J. Numer. Anal. 10, 1973).
// Where the coefficient varies smoothly, M differs from S(y) by a term of lower
// order, and a dozen steps do whatever the contrast. At jumps E = I does better.
//
// The sweeps are in single precision. That can cost steps but no accuracy:
// solution and residual are in double, and so is the sweep that judges them at the end.
type scaled struct {
	*iteration
	*scaling
	e         lanes.Block // E·D, times a number for each lane that gives the first residual the size amplitude
	rounded   lanes.Single
	c         coefficients
	stiffest  lanes.Weights // the largest entry of E⁻²
	ones      lanes.Block   // a stripe of them
	amplified lanes.Weights // the square of the number in e, by which the sweeps exceed M⁻¹
	exact     *coarseSolve  // nil without a coarse space
}

// A scaling is the part of scaled that is the same for all y.
type scaling struct {
	d      []float64       // D gives A(centre) a unit diagonal
	factor cholesky.Single // of D·S(centre)·D
	// ratios holds, as one column for each matrix, its diagonal over that of A(centre). Without them E = I.
	ratios []*sparse.Matrix
	coarse *coarseSpace // may be nil
}

func (s *Solver) newScaling() *scaling {
	diagonal := sparse.Combine(len(s.place), s.diagonals, s.system.Centre.Theta).Val[s.interior:]
	c := &scaling{d: make([]float64, len(diagonal))}
	for i, v := range diagonal {
		c.d[i] = 1 / math.Sqrt(v)
	}
	s.makeRoom()
	c.factor = s.skeleton.pattern.Round(s.centre.skeleton, c.d)
	for _, a := range s.diagonals {
		ratio := sparse.Empty(len(diagonal), min(len(diagonal), len(a.Rows)))
		for r, i := range a.Rows {
			if row := i - int32(s.interior); row >= 0 {
				ratio.Push(row, 0, a.Val[r]/diagonal[row])
			}
		}
		c.ratios = append(c.ratios, ratio)
	}
	return c
}

// amplitude leaves the residual room to fall, and the solution to grow, within single precision.
const amplitude = 0x1p40

// leastRatio is the least margin, and the least entry of E⁻², at which scaled is tried.
const leastRatio = 1e-8

func (m *scaled) start() (rz lanes.Weights) {
	theta, _ := method.Weights(m.points)
	m.c = m.coefficients(theta)
	m.ones = lanes.Block{Width: m.e.Width, Data: slices.Repeat(lanes.One[:], stripeHeight)}
	clear(m.e.Data)
	sparse.AddProducts(m.e, 1, m.ratios, theta, m.ones)
	var gain lanes.Weights
	for l := range m.points {
		if m.active[l] {
			gain[l] = amplitude / math.Sqrt(m.initial[l])
			m.amplified[l] = gain[l] * gain[l]
		}
	}
	for i, d := range m.d {
		row := m.e.Row(i)
		for l, ratio := range row {
			if m.ratios == nil {
				ratio = 1
			}
			if ratio > m.stiffest[l] {
				m.stiffest[l] = ratio
			}
			if !(ratio > leastRatio) {
				m.active[l] = false
				ratio = 1
			}
			row[l] = gain[l] * d / math.Sqrt(ratio)
		}
	}
	for l, p := range m.points {
		margin := m.margin(p)
		m.active[l] = m.active[l] && margin >= leastRatio
		m.tolerance[l] = method.Accuracy * margin
	}
	if m.coarse != nil {
		m.startOnCoarseSpace()
	}
	if m.active != (mask{}) {
		for lo, hi := range m.stripes() {
			m.before(lo, hi)
		}
		m.factor.Forward(m.rounded)
		m.backward()
		for lo, hi := range m.stripes() {
			m.after(lo, hi, &lanes.Weights{})
		}
	}
	return lanes.Dot(m.r, m.p)
}

// startOnCoarseSpace moves x from zero to the solution on that space, to which all residuals are then orthogonal.
func (m *scaled) startOnCoarseSpace() {
	m.exact = m.coarse.at(m.points, m.x.Width)
	for lo, hi := range m.stripes() {
		m.exact.takeResidual(lo, &lanes.One, m.r.Rows(lo, hi))
	}
	m.exact.solve(&m.active)
	for lo, hi := range m.stripes() {
		m.exact.addTo(lo, m.x.Rows(lo, hi))
	}
	for l, energy := range m.skeleton.product(m.z, lanes.Block{}, &m.c, m.x) {
		if m.active[l] {
			m.goal[l] = m.tolerance[l] * energy / m.initial[l]
		}
	}
	lanes.Update(&lanes.MinusOne, m.z, &lanes.One, m.r)
}

func (m *scaled) product() lanes.Weights { return m.skeleton.product(m.z, lanes.Block{}, &m.c, m.p) }

func (m *scaled) before(lo, hi int) {
	lanes.Round(m.rounded.Rows(lo, hi), m.e.Rows(lo, hi), m.r.Rows(lo, hi))
	if m.exact != nil {
		m.exact.takeResidual(lo, &m.amplified, m.r.Rows(lo, hi))
	}
}

func (m *scaled) forward() (rz lanes.Weights) {
	m.factor.Forward(m.rounded)
	for lo, hi := range m.stripes() {
		z := m.z.Rows(0, hi-lo)
		lanes.Widen(z, m.ones, m.rounded.Rows(lo, hi))
		rz.AddDot(z, z)
	}
	return rz
}

func (m *scaled) backward() {
	m.factor.Backward(m.rounded)
	if m.exact != nil {
		for lo, hi := range m.stripes() {
			m.exact.takeGuess(lo, m.widened(lo, hi))
		}
		m.exact.solve(&m.active)
	}
}

// widened returns a stripe of what the sweeps have made of r. It is valid until z is next written.
func (m *scaled) widened(lo, hi int) lanes.Block {
	z := m.z.Rows(0, hi-lo)
	lanes.Widen(z, m.e.Rows(lo, hi), m.rounded.Rows(lo, hi))
	return z
}

// measure guesses the size, as if E commuted with S.
func (m *scaled) measure(l int, rz float64) float64 {
	const caution = 2
	return caution * math.Sqrt(m.stiffest[l]*rz) / amplitude
}

func (m *scaled) after(lo, hi int, beta *lanes.Weights) {
	z := m.widened(lo, hi)
	if m.exact != nil {
		m.exact.addTo(lo, z)
	}
	lanes.Update(&lanes.One, z, beta, m.p.Rows(lo, hi))
}

func (m *scaled) finish() {
	m.skeleton.pattern.Forward(m.centre.skeleton, m.r)
	for l, square := range lanes.Dot(m.r, m.r) {
		m.size[l] = math.Sqrt(square / m.initial[l])
	}
}
