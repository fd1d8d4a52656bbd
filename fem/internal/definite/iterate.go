package definite

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/truth"
)

// weakestMargin is the margin below which iterating is not even tried.
const weakestMargin = 1e-4

// iteration is the memory of conjugate gradients on one block.
type iteration struct {
	r, z, p, mp, q lanes.Block
	change         coefficients
}

// iterate sets each lane of x to the skeleton's solution at one of the points,
// by conjugate gradients preconditioned with M = S(centre).
//
// The error is at most the preconditioned residual over the margin, which gives
// a rigorous stopping rule. A lane that falls behind the pace that the budget
// demands is given up, and reported as not converged. A lane that has stopped
// no longer changes, so its result does not depend on its neighbours.
//
// M·p follows from a recurrence, so only S(y) - M is ever applied, and of that
// only the parameters that can still matter.
func (s *Solver) iterate(it *iteration, points []truth.Point, phi []lanes.Weights, x lanes.Block) (converged [lanes.Wide]bool) {
	k, factor := &s.skeleton, s.centre.skeleton
	for _, b := range []*lanes.Block{&it.r, &it.z, &it.p, &it.mp, &it.q} {
		b.Resize(k.n, x.Width)
	}
	it.r.Combine(phi, s.forwardLoads, s.interior)
	it.p.Combine(phi, s.centreSolutions, 0)
	copy(it.mp.Data, it.r.Data)
	clear(x.Data)

	rz := lanes.Dot(it.r, it.p)
	initial := rz
	var active [lanes.Wide]bool
	var goal, size lanes.Weights // of the relative residual: where to stop, and where it is
	for l, p := range points {
		margin := s.margin(p)
		active[l] = initial[l] > 1e-200 && margin >= weakestMargin // smaller squares would underflow
		goal[l], size[l] = truth.Accuracy/2*margin, 1
	}
	for step := 1; active != [lanes.Wide]bool{}; step++ {
		s.changes(&it.change, points, &active, &goal, &size)
		copy(it.q.Data, it.mp.Data)
		k.addProduct(it.q, &it.change, it.p)
		var alpha, minusAlpha, beta lanes.Weights
		for l, curvature := range lanes.Dot(it.p, it.q) {
			if active[l] = active[l] && curvature > 0; active[l] {
				alpha[l], minusAlpha[l] = rz[l]/curvature, -rz[l]/curvature
			}
		}
		lanes.Update(&alpha, it.p, &lanes.One, x)
		lanes.Update(&minusAlpha, it.q, &lanes.One, it.r)

		// Half of the preconditioner is enough to tell who is done.
		copy(it.z.Data, it.r.Data)
		k.pattern.Forward(factor, it.z)
		for l, next := range lanes.Dot(it.z, it.z) {
			if active[l] {
				size[l], beta[l], rz[l] = math.Sqrt(next/initial[l]), next/rz[l], next
				converged[l] = size[l] <= goal[l]
				active[l] = !converged[l] && size[l] <= 1e3*math.Pow(goal[l], float64(step)/float64(s.budget))
			}
			if !active[l] {
				beta[l] = 0
			}
		}
		if active != [lanes.Wide]bool{} {
			k.pattern.Backward(factor, it.z)
			lanes.Update(&lanes.One, it.z, &beta, it.p)
			lanes.Update(&lanes.One, it.r, &beta, it.mp)
		}
	}
	return converged
}

// changes sets c to the coefficients of S(y) - S(centre) in the active lanes.
//
// Leaving out parameters changes A by at most the largest of their relative
// distances to their poles. A step is about as long as the residual,
// so once that has fallen, the weak parameters disturb it by much less than the
// goal. This is the relaxation of inexact Krylov methods (Simoncini and Szyld,
// SIAM J. Sci. Comput. 25, 2003), and half of truth.Accuracy is set aside for it.
func (s *Solver) changes(c *coefficients, points []truth.Point, active *[lanes.Wide]bool, goal, size *lanes.Weights) {
	c.weights = append(c.weights[:0], make([]lanes.Weights, len(s.matrices))...)
	for t, centre := range s.system.Centre.Theta {
		reach := math.Abs(s.pole(t) - centre)
		for l, p := range points {
			negligible := reach / size[l] * goal[l] * goal[l] / (4 * truth.Accuracy) // the goal times margin/8
			if offset := p.Theta[t] - centre; active[l] && (math.Abs(offset) > negligible || math.IsInf(reach, 0)) {
				c.weights[t][l] = offset
			}
		}
	}
	c.theta = c.theta[:0]
	for _, m := range s.materials {
		c.theta = append(c.theta, m.theta(c.weights))
	}
}

// margin returns a number m for which A(p) - m·A(centre) is positive semidefinite. Without bounds, it assumes
// the weakest, unless a coefficient all but vanishes at p. That may leave a part floating, which an iteration need not notice.
func (s *Solver) margin(p truth.Point) float64 {
	if s.bounds != nil {
		return s.bounds.Margin(p.Theta[1:])
	}
	for t, centre := range s.system.Centre.Theta {
		if math.Abs(p.Theta[t]) < weakestMargin*math.Abs(centre) {
			return 0
		}
	}
	return weakestMargin
}

// pole returns the weight of matrix t at which the bounds end. It is infinite if none is known.
func (s *Solver) pole(t int) float64 {
	if s.bounds == nil || t == 0 {
		return math.Inf(1)
	}
	return s.bounds.Pole(t - 1)
}
