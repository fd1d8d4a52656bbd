package definite

import (
	"iter"
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
)

// iteration is the state of conjugate gradients on the skeleton, with one point
// in each lane. A lane that has stopped no longer changes, so its result does
// not depend on its neighbours.
//
// The error is at most the residual, in the dual norm at the centre, over the
// margin, which gives a rigorous stopping rule.
type iteration struct {
	*Solver
	points  []method.Point
	x, r, p lanes.Block
	z       lanes.Block // holds S(y)·p, and then the preconditioned residual
	active  mask
	worth   int // the steps that cost as much as a factorisation
	// In the dual norm: the square of the load, and relative to the load, where the residual is and where it is to stop.
	initial, size, goal lanes.Weights
	// The goal is tolerance times fᵀx/‖f‖², since ‖u‖ ≥ fᵀu/‖f‖ ≥ fᵀx/‖f‖.
	tolerance lanes.Weights
}

type mask [lanes.Wide]bool

// A preconditioner is a matrix M whose inverse is a sweep forward and one
// backward over the factor at the centre, with a step before and after.
type preconditioner interface {
	// start sets p to M⁻¹r, and the tolerances, and returns rᵀp. It stops the lanes that it cannot serve.
	start() lanes.Weights
	// product sets z to S(y)·p, and returns pᵀz.
	product() lanes.Weights
	// before takes the rows of r from lo up to hi, and may overwrite those of z.
	before(lo, hi int)
	// forward does the first sweep, and returns rᵀM⁻¹r.
	forward() lanes.Weights
	// backward does the second.
	backward()
	// measure returns the size of lane l, where rᵀM⁻¹r is rz.
	measure(l int, rz float64) float64
	// after sets those rows of p to M⁻¹r + β·p.
	after(lo, hi int, beta *lanes.Weights)
	// finish makes sure that no size is understated.
	finish()
}

// iterate sets each lane of x to the skeleton's solution at one of the points, and reports which have converged.
func (s *Solver) iterate(w *workspace, x lanes.Block, points []method.Point, budget int) (converged mask) {
	it := s.conjugateGradients(w, x, points, s.scaling(), budget, 3*budget)
	for l := range points {
		converged[l] = it.size[l] <= it.goal[l]
	}
	return converged
}

// conjugateGradients takes up to so many steps, with the plain preconditioner if there is no scaling.
func (s *Solver) conjugateGradients(
	w *workspace, x lanes.Block, points []method.Point, scaling *scaling, budget, steps int,
) *iteration {
	for k := range w.vectors {
		w.vectors[k].Resize(x.Len(), x.Width)
	}
	it := &iteration{Solver: s, points: points, x: x, r: w.vectors[0], z: w.vectors[1], p: w.vectors[2], size: lanes.One}
	it.worth = budget
	var m preconditioner = &plain{iteration: it, mp: w.vectors[3]}
	if scaling != nil {
		w.rounded.Resize(x.Len(), x.Width)
		m = &scaled{iteration: it, scaling: scaling, e: w.vectors[3], rounded: w.rounded}
	}
	_, phi := method.Weights(points)
	for lo, hi := range it.stripes() {
		r := it.r.Rows(lo, hi)
		p := it.p.Rows(lo, hi)
		r.Combine(phi, s.forwardLoads, s.interior+lo)
		p.Combine(phi, s.centreSolutions, lo)
		clear(x.Rows(lo, hi).Data)
	}
	it.initial = lanes.Dot(it.r, it.p)
	for l := range points {
		it.active[l] = it.initial[l] > 1e-200 // smaller squares would underflow
	}
	it.run(m, steps)
	m.finish()
	return it
}

func (it *iteration) run(m preconditioner, steps int) {
	rz := m.start()
	for step := 1; it.active != (mask{}); step++ {
		var alpha, minusAlpha, beta lanes.Weights
		for l, curvature := range m.product() {
			it.active[l] = it.active[l] && curvature > 0
			if it.active[l] {
				alpha[l] = rz[l] / curvature
				minusAlpha[l] = -rz[l] / curvature
				it.goal[l] += it.tolerance[l] * alpha[l] * rz[l] / it.initial[l]
			}
		}
		for lo, hi := range it.stripes() {
			lanes.Update(&minusAlpha, it.z.Rows(lo, hi), &lanes.One, it.r.Rows(lo, hi))
			m.before(lo, hi)
		}
		// Half of the preconditioner is enough to tell who is done.
		for l, next := range m.forward() {
			if it.active[l] {
				it.size[l] = m.measure(l, next)
				it.active[l] = it.goal[l] < it.size[l] && step < steps && it.promising(l, step)
			}
			if it.active[l] {
				beta[l], rz[l] = next/rz[l], next
			}
		}
		more := it.active != mask{}
		if more {
			m.backward()
		}
		for lo, hi := range it.stripes() {
			lanes.Update(&alpha, it.p.Rows(lo, hi), &lanes.One, it.x.Rows(lo, hi))
			if more {
				m.after(lo, hi, &beta)
			}
		}
	}
}

// promising reports whether lane l, at its pace so far, has fewer steps left than a factorisation is worth. The
// first steps do not tell.
func (it *iteration) promising(l, step int) bool {
	return step < max(raceSteps, it.worth/3) || it.size[l] <= math.Pow(it.goal[l], float64(step)/float64(step+it.worth))
}

const stripeHeight = 32

// stripes yields runs of the skeleton's rows that are short enough to stay in the cache between operations.
func (it *iteration) stripes() iter.Seq2[int, int] { return stripesOf(it.x.Len()) }

func stripesOf(n int) iter.Seq2[int, int] {
	return func(yield func(lo, hi int) bool) {
		for lo := 0; lo < n; lo += stripeHeight {
			if !yield(lo, min(lo+stripeHeight, n)) {
				return
			}
		}
	}
}

// weakestMargin is the margin that is assumed where none is proved, and below which the plain preconditioner is not tried.
const weakestMargin = 1e-4

// margin returns a number m for which A(p) - m·A(centre) is positive semidefinite.
//
// Without bounds, terms that are all semidefinite give one. Failing that it assumes the weakest, unless a
// coefficient all but vanishes at p. That may leave a part floating, which an iteration need not notice.
func (s *Solver) margin(p method.Point) float64 {
	if s.bounds != nil {
		return s.bounds.Margin(p.Theta[1:])
	}
	if s.termsSemidefinite() {
		least := math.Inf(1)
		for t, centre := range s.system.Centre.Theta {
			if len(s.matrices[t].Rows) > 0 {
				least = min(least, p.Theta[t]/centre)
			}
		}
		return least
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
