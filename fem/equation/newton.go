package equation

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem/dense"
)

// A nonlinear system is the algebra of an equation with pointwise terms: sparse for the truth, and dense for a projection.
// Its residual at x is r(x) = left·x + Σ w.unknown − b, where b is the right-hand side that weights describe, plus Σ w.known.
type nonlinear interface {
	// prepare takes the matrices that w describes, for about so many steps.
	prepare(w *weights, steps int) error
	// pose fixes b, for the step that follows the state u, whose rate is v. In a steady equation they have no weight.
	pose(w *weights, u, v []float64) error
	// residual works out r(x), and returns its size for the record. A failure makes Newton's method take a shorter step.
	residual(w *weights, x []float64) (size float64, err error)
	// linearise factorises the Jacobian J at the x of the last residual.
	linearise(w *weights) error
	// correct sets d to J⁻¹r, or to the solution by least squares, from the last residual and the last Jacobian.
	correct(d []float64)
	// reuse says when a Jacobian serves again: as long as each correction is at most this fraction of the one before.
	// It should be larger where a factorisation is dear. With 0, which least squares need, every iterate has its own.
	// It is asked only while there is a Jacobian.
	reuse() float64
}

// newton is Newton's method, on a system of any size. It is working memory, and allocates nothing once it is warm.
//
// A step is shortened until the correction that would follow it, by the same Jacobian, is smaller than its own (Deuflhard,
// Newton Methods for Nonlinear Problems, 2004). Unlike the size of the residual, that does not depend on the scales of the rows.
type newton struct {
	// factorised says that the system holds a Jacobian with which the next solve may begin.
	factorised bool
	// slack, if it is above the tolerance, takes its place.
	slack float64
	// units, if there are any, divide the unknowns before a size is taken.
	units  []float64
	scaled []float64 // for that
	// The iterate, and the one on trial.
	at, trial iterate
	secants   []secant  // the corrections before that of the iterate, by which the Jacobian has been updated
	history   []float64 // the residuals of the iterates
}

// An iterate is a vector x with its correction d, so that x − d should be nearer to the solution.
type iterate struct {
	x, d           []float64
	size, residual float64 // of d, and of r(x)
}

const (
	// The method stops at a correction of this size, relative to the solution.
	tolerance = 1e-10
	// A solution counts as at least this share of the guess, or one that is zero would never be reached.
	negligible = 1e-6
	// A correction this small that leads to no smaller one is put down to rounding.
	roundingLevel = 1e-8
	// Iterations by an old Jacobian do not count, since mostSecants bounds them.
	mostJacobians = 100
	// A Jacobian from an earlier solve must shrink each correction to this share, since a new one would serve later solves too.
	inheritedReuse = 0.1
	// At a kink of a formula no step may gain. So a few times one is taken that is this short, to get past it.
	shortStep      = 1e-3
	mostShortSteps = 3
	// A step is never made shorter than this.
	shortestStep = 1e-12
)

// solve improves the guess x until r(x) = 0. If it fails, x is as it was.
func (n *newton) solve(on nonlinear, w *weights, x []float64) error {
	n.at.resize(len(x))
	n.trial.resize(len(x))
	copy(n.at.x, x)
	n.history = n.history[:0]
	n.secants = n.secants[:0]
	if err := n.converge(on, w); err != nil {
		n.factorised = false
		return err
	}
	for i := range x {
		x[i] = n.at.x[i] - n.at.d[i]
	}
	return nil
}

// converge moves n.at until its correction is negligible.
func (n *newton) converge(on nonlinear, w *weights) (err error) {
	if n.at.residual, err = on.residual(w, n.at.x); err != nil {
		return err
	}
	n.history = append(n.history, n.at.residual)
	floor := negligible*n.size(n.at.x) + underflow
	enough := max(tolerance, n.slack)
	renew := !n.factorised
	if !renew {
		n.correct(on, &n.at)
	}
	var jacobians, shortSteps int
	for jacobians < mostJacobians || !renew {
		if renew {
			if err := on.linearise(w); err != nil {
				return n.failure(err)
			}
			jacobians++
			n.secants = n.secants[:0]
			n.correct(on, &n.at)
		}
		reuse := on.reuse()
		if jacobians == 0 {
			reuse = min(reuse, inheritedReuse)
		}
		scale := max(n.size(n.at.x), floor)
		if n.at.size <= enough*scale {
			n.factorised = reuse > 0 && jacobians <= 1
			return nil
		}
		length := 1.0
		err := n.try(on, w, length)
		switch {
		case err == nil && n.gains(length):
		case !renew:
			// The old Jacobian may be to blame.
			renew = true
			if _, err := on.residual(w, n.at.x); err != nil {
				return err
			}
			continue
		case n.at.size <= roundingLevel*scale:
			n.factorised = reuse > 0 && jacobians <= 1
			return nil
		default:
			if length, err = n.search(on, w, shortSteps < mostShortSteps); err != nil {
				return n.failure(err)
			}
			if !n.gains(length) {
				shortSteps++
			}
		}
		contracts := length == 1 && n.trial.size <= max(reuse*n.at.size, enough*scale)
		renew = reuse == 0 || !contracts || len(n.secants) == mostSecants
		if !renew {
			n.update()
		}
		n.at, n.trial = n.trial, n.at
		n.history = append(n.history, n.at.residual)
	}
	return n.failure(fmt.Errorf("%d iterations, each with a new Jacobian, were not enough", mostJacobians))
}

// try puts on trial a step of the given length, where 1 is that of the whole correction.
func (n *newton) try(on nonlinear, w *weights, length float64) (err error) {
	for i, v := range n.at.x {
		n.trial.x[i] = v - length*n.at.d[i]
	}
	if n.trial.residual, err = on.residual(w, n.trial.x); err != nil {
		return err
	}
	n.correct(on, &n.trial)
	return nil
}

// gains reports whether the step on trial, which has the given length, is worth taking.
func (n *newton) gains(length float64) bool { return n.trial.size <= (1-length/4)*n.at.size }

// search shortens the step until it gains, and returns its length. If lenient is set, a short step need only do little harm.
func (n *newton) search(on nonlinear, w *weights, lenient bool) (length float64, err error) {
	if math.IsNaN(n.at.size) || math.IsInf(n.at.size, 0) {
		return 0, errors.New("a correction is not finite")
	}
	obstacle := errors.New("no step along the correction gains")
	for length = 0.5; length >= shortestStep; length /= 2 {
		if err := n.try(on, w, length); err != nil {
			obstacle = err
			continue
		}
		isShortAndHarmless := length <= shortStep && n.trial.size <= 2*n.at.size
		if n.gains(length) || isShortAndHarmless && lenient {
			return length, nil
		}
		if isShortAndHarmless {
			break
		}
	}
	return 0, obstacle
}

// failure adds the history to what stopped the method.
func (n *newton) failure(cause error) error {
	const ends = 6 // of a long history, so many are shown from each end
	var shown []string
	for k, residual := range n.history {
		if k < ends || k >= len(n.history)-ends {
			shown = append(shown, fmt.Sprintf("%.1e", residual))
		} else if k == ends {
			shown = append(shown, "...")
		}
	}
	return fmt.Errorf("no convergence of Newton's method, whose residuals were %s: %w", strings.Join(shown, ", "), cause)
}

func (it *iterate) resize(n int) {
	it.x = slices.Grow(it.x[:0], n)[:n]
	it.d = slices.Grow(it.d[:0], n)[:n]
}

// correct finds the correction of an iterate, whose residual must be the last.
func (n *newton) correct(on nonlinear, it *iterate) {
	on.correct(it.d)
	n.improve(it.d)
	it.size = n.size(it.d)
}

// size returns that of a state or a correction.
func (n *newton) size(x []float64) float64 {
	if n.units == nil {
		return norm(x)
	}
	n.scaled = n.scaled[:0]
	for i, unit := range n.units {
		n.scaled = append(n.scaled, x[i]/unit)
	}
	return norm(n.scaled)
}

// norm returns the Euclidean norm of x, also where the squares underflow or overflow.
func norm(x []float64) float64 {
	squares := dense.Dot(x, x)
	if squares > 1e-280 && squares < 1e280 {
		return math.Sqrt(squares)
	}
	length := 0.0
	for _, v := range x {
		length = math.Hypot(length, v)
	}
	return length
}
