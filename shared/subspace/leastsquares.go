package subspace

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
)

// factors holds the residual in factored form: the coordinates of the
// representers of the f_r and the A_q vₖ in an orthonormal basis of their span.
// The norm of a residual is then the Euclidean norm of
//
//	g - Bc = Σ φ_r loads[r] - Σₖ cₖ Σ_q θ_q terms[k·Q + q],
//
// in which no squares cancel (Buhr, Engwer, Ohlberger and Rave, 2014). A representer
// has no coordinates along the vectors that joined the span after it, so those
// are not stored, and a functional that is zero has none at all.
type factors struct {
	norm         residualNorm
	span         *Basis
	loads, terms [][]float64
}

// A residualNorm gives each functional a representer: a vector that depends linearly on it, and has its norm.
type residualNorm interface {
	// represent extends the span by the functionals' representers, and returns their coordinates in it.
	represent(ctx context.Context, span *Basis, functionals [][]float64) ([][]float64, error)
}

// dualNorm is the dual of the problem's norm, which has the representers of Riesz.
type dualNorm struct{ truth shared.Truth }

func (d dualNorm) represent(ctx context.Context, span *Basis, functionals [][]float64) ([][]float64, error) {
	representers := dense.Clone(functionals)
	if err := d.truth.Riesz(ctx, representers); err != nil {
		return nil, err
	}
	span.Extend(representers, Dependent)
	return dense.MulTrans(functionals, span.Vectors), nil
}

// newLeastSquares returns the normal equations of the empty space for the system of r.
func newLeastSquares(r reduced, f *factors) reduced {
	q := len(r.Matrices)
	r.symmetric = true
	r.matrices = make([][]float64, dense.PackedLen(q))
	r.loads = make([][]float64, q*len(r.Loads))
	r.factors = f
	return r
}

// represent returns the coordinates of the functionals' representers, as they are stored.
func (f *factors) represent(ctx context.Context, functionals [][]float64) ([][]float64, error) {
	stored := make([][]float64, len(functionals))
	var places []int
	var nonzero [][]float64
	for k, functional := range functionals {
		if !isZero(functional) {
			places = append(places, k)
			nonzero = append(nonzero, functional)
		}
	}
	if len(nonzero) == 0 {
		return stored, nil
	}
	before := len(f.span.Vectors)
	coordinates, err := f.norm.represent(ctx, f.span, nonzero)
	if err != nil {
		return nil, err
	}
	for i, c := range coordinates {
		// Padding with zeros to whole blocks spares the vector kernels a slow remainder.
		length := min(before+i+1, len(c))
		blocks := (length + fem.BlockSize - 1) / fem.BlockSize
		stored[places[i]] = make([]float64, blocks*fem.BlockSize)
		copy(stored[places[i]], c[:length])
	}
	return stored, nil
}

// load returns g for the workspace's coefficients, in its memory. It is as long as the longest of the terms.
func (f *factors) load(w *workspace, terms ...[]float64) []float64 {
	length := 0
	for _, list := range [][][]float64{f.loads, terms} {
		for _, coordinates := range list {
			length = max(length, len(coordinates))
		}
	}
	g := zeroed(&w.residual, length)
	for s, load := range f.loads {
		dense.AddScaled(g[:len(load)], w.phi[s], load)
	}
	return g
}

// extendLeastSquares adds the vectors to the factors, and to the normal equations.
func (r *reduced) extendLeastSquares(ctx context.Context, fresh [][]float64) (err error) {
	f := r.factors
	count := len(r.Matrices)
	if f.loads == nil {
		if f.loads, err = f.represent(ctx, r.Loads); err != nil {
			return err
		}
	}
	old := len(f.terms) / count
	for block := range slices.Chunk(fresh, fem.BlockSize) {
		images := make([][]float64, count*len(block))
		for q, a := range r.Matrices {
			for k, image := range a.Apply(block) {
				images[k*count+q] = image
			}
		}
		terms, err := f.represent(ctx, images)
		if err != nil {
			return err
		}
		f.terms = append(f.terms, terms...)
	}
	for k := old; k < old+len(fresh); k++ {
		r.extendNormalEquations(k)
	}
	return nil
}

// extendNormalEquations adds row k of BᵀBc = Bᵀg. In the inner product of the representers,
//
//	(BᵀB)ₖₗ = Σ_{p,q} θ_q θ_p (A_q vₖ, A_p vₗ),    (Bᵀg)ₖ = Σ_{q,s} θ_q φ_s (A_q vₖ, f_s).
//
// The pairs (p, q) and (q, p) have the same weight, so they share one symmetric matrix.
func (r *reduced) extendNormalEquations(k int) {
	f := r.factors
	count := len(r.Matrices)
	dot := func(a, b []float64) float64 { return dense.Dot(a[:min(len(a), len(b))], b) }
	ours := f.terms[k*count:]
	for q := range count {
		for p := range q + 1 {
			t := dense.PackedLen(q) + p
			for theirs := range slices.Chunk(f.terms[:(k+1)*count], count) {
				entry := dot(ours[q], theirs[p])
				if p != q {
					entry += dot(ours[p], theirs[q])
				}
				r.matrices[t] = append(r.matrices[t], entry)
			}
		}
		for s, load := range f.loads {
			t := q*len(f.loads) + s
			r.loads[t] = append(r.loads[t], dot(ours[q], load))
		}
	}
}

const (
	// shift raises the diagonal of the normal matrix above its rounding errors, so that it stays definite.
	shift = 1e-13
	// The iteration ends when the next step would move the residual by less than
	// settled times its norm, or by the rounding error of the load.
	settled, rounding = 1e-6, 1e-15
)

// minimise overwrites c, which arrives as Bᵀg, with the minimiser of ‖g - Bc‖, and returns the minimum.
//
// The normal matrix has the square of B's condition number, so it only
// preconditions conjugate gradients on the factors. One step is usually enough.
func (r *reduced) minimise(w *workspace, normal dense.Packed, c []float64) float64 {
	n := len(c)
	count := len(r.Matrices)
	if n == 0 {
		return 0 // there are no factors yet, and Residuals does without them
	}
	terms := r.factors.terms[:n*count]
	// From c = 0 the residual g - Bc is g, and the gradient Bᵀ(g - Bc) is Bᵀg.
	residual := r.factors.load(w, terms...)
	gradient := zeroed(&w.gradient, n)
	step := zeroed(&w.step, n)
	direction := zeroed(&w.direction, n)
	copy(gradient, c)
	clear(c)
	regular := w.lu.Factorize(n, func(i int, row []float64) {
		r.unpack(normal, i, row)
		row[i] *= 1 + shift
	})
	square := dense.Dot(residual, residual)
	if !regular {
		return math.Sqrt(square)
	}
	floor := rounding * rounding * square
	previous := math.Inf(1)
	for range 2*n + 1 {
		copy(step, gradient)
		w.lu.Solve(step)
		gain := dense.Dot(step, gradient) // about what the step would take from the squared residual
		if !(math.Abs(gain) > max(settled*settled*square, floor)) {
			break
		}
		dense.Scale(direction, gain/previous)
		dense.AddScaled(direction, 1, step)
		image := zeroed(&w.image, len(residual)) // B times the direction
		for t, term := range terms {
			dense.AddScaled(image[:len(term)], direction[t/count]*w.theta[t%count], term)
		}
		length := dense.Dot(image, residual) / dense.Dot(image, image)
		if math.IsNaN(length) || math.IsInf(length, 0) {
			break
		}
		dense.AddScaled(c, length, direction)
		dense.AddScaled(residual, -length, image)
		clear(gradient)
		for t, term := range terms {
			gradient[t/count] += w.theta[t%count] * dense.Dot(term, residual)
		}
		square = dense.Dot(residual, residual)
		previous = gain
	}
	return math.Sqrt(square)
}
