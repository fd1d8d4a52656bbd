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
	e        lanes.Block // E·D, times a number for each lane that gives the first residual the size amplitude
	rounded  lanes.Single
	c        coefficients
	stiffest lanes.Weights // the largest entry of E⁻²
	ones     lanes.Block   // a stripe of them
}

// A scaling is the part of scaled that is the same for all y.
type scaling struct {
	d      []float64       // D gives A(centre) a unit diagonal
	factor cholesky.Single // of D·S(centre)·D
	// ratios holds, as one column for each matrix, its diagonal over that of A(centre). Without them E = I.
	ratios []*sparse.Matrix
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
	if m.active != (mask{}) {
		lanes.Round(m.rounded, m.e, m.r)
		m.factor.Forward(m.rounded)
		m.factor.Backward(m.rounded)
		lanes.Widen(m.p, m.e, m.rounded)
	}
	return lanes.Dot(m.r, m.p)
}

func (m *scaled) product() lanes.Weights { return m.skeleton.product(m.z, lanes.Block{}, &m.c, m.p) }

func (m *scaled) before(lo, hi int) {
	lanes.Round(m.rounded.Rows(lo, hi), m.e.Rows(lo, hi), m.r.Rows(lo, hi))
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

func (m *scaled) backward() { m.factor.Backward(m.rounded) }

// measure guesses the size, as if E commuted with S.
func (m *scaled) measure(l int, rz float64) float64 {
	const caution = 2
	return caution * math.Sqrt(m.stiffest[l]*rz) / amplitude
}

func (m *scaled) after(lo, hi int, beta *lanes.Weights) {
	z := m.z.Rows(0, hi-lo)
	lanes.Widen(z, m.e.Rows(lo, hi), m.rounded.Rows(lo, hi))
	lanes.Update(&lanes.One, z, beta, m.p.Rows(lo, hi))
}

func (m *scaled) finish() {
	m.skeleton.pattern.Forward(m.centre.skeleton, m.r)
	for l, square := range lanes.Dot(m.r, m.r) {
		m.size[l] = math.Sqrt(square / m.initial[l])
	}
}

const raceSteps = 8

// chooseScaling races the preconditioners for a few steps at the system's probes, and returns
// the one that gains most for its work. The probes come from the box alone, so the choice does not
// depend on any batch. Materials that hold most of the unknowns meet in jumps, and need no race.
func (s *Solver) chooseScaling() *scaling {
	if s.interior > s.skeleton.n {
		return nil
	}
	defer s.makeRoom()
	w := new(workspace)
	w.single.Resize(s.skeleton.n, lanes.Narrow)
	gain := func(scaling *scaling) (sum float64) {
		it := s.conjugateGradients(w, w.single, s.system.Probes, scaling, s.budget, raceSteps)
		for l := range s.system.Probes {
			if size := it.size[l]; size < 1 {
				sum -= math.Log(max(size, method.Accuracy))
			}
		}
		return sum
	}
	chosen := s.newScaling()
	most := gain(chosen)
	// At a digit for each step, no other can be much better, and the race would cost more than it could save.
	if most > float64(raceSteps*len(s.system.Probes))*math.Ln10 {
		return chosen
	}
	unscaled := &scaling{d: chosen.d, factor: chosen.factor}
	if g := gain(unscaled); g >= most {
		chosen, most = unscaled, g
	}
	// The sweeps of plain take twice as long, and it skips about half of the matrices.
	sweeps := float64(s.skeleton.pattern.Size())
	product := 2 * float64(s.skeleton.entries())
	if gain(nil)*(sweeps+product)/(2*sweeps+product/2) >= most {
		return nil
	}
	return chosen
}
