package subspace

import (
	"math"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/parallel"
)

// reduced is the small system Σ wₜ(y)·matrices[t] c = Σ vₛ(y)·loads[s]. By
// Galerkin's method the weights are θ and φ; by least squares, their products.
//
// A symmetric matrix is a dense.Packed. Any other has, for each k, row k up to
// the diagonal and then column k above it. Either way a leading block is a prefix.
type reduced struct {
	*fem.Affine
	linear    bool // θ is (1, y), and need not be worked out from its formulas
	symmetric bool
	matrices  [][]float64
	loads     [][]float64
	factors   *factors    // nil for Galerkin's method
	scaling   *rowScaling // nil unless the problem is a saddle point
}

// A workspace is the memory for one solve at a time.
type workspace struct {
	theta, phi, weights, loadWeights []float64
	system, batch                    []float64
	lu                               dense.LU
	// For conjugate gradients: in the span of the representers, and in the space.
	residual, image           []float64
	gradient, step, direction []float64
	// On a saddle point: the solution among the parts, and its inner products with them.
	solution, products []float64
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// zeroed makes *v a vector of n zeros, in its own memory if that will do.
func zeroed(v *[]float64, n int) []float64 {
	*v = slices.Grow((*v)[:0], n)[:n]
	clear(*v)
	return *v
}

// combine sets x to the combination of the leading parts of the vectors.
func combine(x, weights []float64, vectors [][]float64) {
	clear(x)
	for t, v := range vectors {
		dense.AddScaled(x, weights[t], v)
	}
}

// newGalerkin returns the system of the empty space.
func newGalerkin(p *fem.Problem) reduced {
	a := p.Affine()
	return reduced{
		Affine:    a,
		linear:    p.General == nil,
		symmetric: a.Definite,
		matrices:  make([][]float64, len(a.Matrices)),
		loads:     make([][]float64, len(a.Loads)),
	}
}

// extendGalerkin adds the entries vᵢᵀA_q vₖ and vᵢᵀf_r of the vectors from old on.
func (r *reduced) extendGalerkin(basis [][]float64, old int) {
	parallel.For(len(r.matrices), func(q int) {
		a := r.Matrices[q]
		fresh := basis[old:]
		var rows, columns [][]float64
		if r.symmetric {
			rows = a.Form(fresh, basis)
		} else {
			columns = dense.MulTrans(a.Apply(fresh), basis)
			rows = dense.MulTrans(applyTransposed(a, fresh), basis)
		}
		for i := range fresh {
			r.matrices[q] = append(r.matrices[q], rows[i][:old+i+1]...)
			if !r.symmetric {
				r.matrices[q] = append(r.matrices[q], columns[i][:old+i]...)
			}
		}
	})
	for s, f := range r.Loads {
		for _, v := range basis[old:] {
			r.loads[s] = append(r.loads[s], dense.Dot(v, f))
		}
	}
}

// applyTransposed returns Aᵀx for every vector x.
func applyTransposed(a *fem.Sparse, vectors [][]float64) [][]float64 {
	c := a.Compressed()
	images := dense.New(len(vectors), a.Order())
	for i, x := range vectors {
		for r, row := range c.Rows {
			for k := c.Start[r]; k < c.Start[r+1]; k++ {
				images[i][c.Col[k]] += c.Val[k] * x[row]
			}
		}
	}
	return images
}

// size returns the length of a matrix of order n.
func (r *reduced) size(n int) int {
	if r.symmetric {
		return dense.PackedLen(n)
	}
	return n * n
}

// unpack copies out row i of a matrix of order len(row).
func (r *reduced) unpack(matrix []float64, i int, row []float64) {
	copy(row[:i+1], matrix[r.size(i):])
	if r.symmetric {
		for k := i + 1; k < len(row); k++ {
			row[k] = matrix[dense.PackedLen(k)+i]
		}
		return
	}
	for k := i + 1; k < len(row); k++ {
		// Column k follows the leading block of k² entries and the k+1 of row k.
		row[k] = matrix[k*k+k+1+i]
	}
}

// weigh sets the workspace's coefficients and weights to those at y.
func (r *reduced) weigh(w *workspace, y []float64) {
	if r.linear {
		w.theta = append(w.theta[:0], 1)
		w.theta = append(w.theta, y...)
		w.phi = append(w.phi[:0], 1)
	} else {
		w.theta = formula.Values(w.theta, r.Theta, y)
		w.phi = formula.Values(w.phi, r.Phi, y)
	}
	if r.scaling != nil {
		r.scaling.apply(w.theta, w.phi)
	}
	w.weights = w.weights[:0]
	w.loadWeights = w.loadWeights[:0]
	if r.factors == nil {
		w.weights = append(w.weights, w.theta...)
		w.loadWeights = append(w.loadWeights, w.phi...)
		return
	}
	for q, theta := range w.theta {
		for _, other := range w.theta[:q+1] {
			w.weights = append(w.weights, theta*other)
		}
		for _, phi := range w.phi {
			w.loadWeights = append(w.loadWeights, theta*phi)
		}
	}
}

// assemble returns the matrix of order n for the workspace's weights.
func (r *reduced) assemble(w *workspace, n int) []float64 {
	w.system = slices.Grow(w.system[:0], r.size(n))[:r.size(n)]
	combine(w.system, w.weights, r.matrices)
	return w.system
}

// solve sets c from the assembled system, which it may overwrite, or to zero if
// that is singular. By least squares it returns the norm of the residual.
func (r *reduced) solve(w *workspace, system, c []float64) (residual float64) {
	combine(c, w.loadWeights, r.loads)
	if r.factors != nil {
		return r.minimise(w, system, c)
	}
	if r.symmetric {
		if dense.Packed(system).Solve(c) == nil {
			return 0
		}
		// A problem that is definite wherever it was tried may not be so here.
		system = r.assemble(w, len(c))
		combine(c, w.loadWeights, r.loads)
	}
	regular := w.lu.Factorize(len(c), func(i int, row []float64) { r.unpack(system, i, row) })
	if regular {
		w.lu.Solve(c)
	}
	finite := dense.Dot(c, c) <= math.MaxFloat64
	if !regular || !finite {
		clear(c)
	}
	return 0
}

// solveAll solves at several points, whose systems of order n it forms in one
// matrix product. By least squares it has the residuals' norms too.
func (r *reduced) solveAll(points [][]float64, n int, norms []float64) [][]float64 {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	weights := make([][]float64, len(points))
	leading := make([][]float64, len(r.matrices))
	for i, y := range points {
		r.weigh(w, y)
		weights[i] = slices.Clone(w.weights)
	}
	for t, a := range r.matrices {
		leading[t] = a[:r.size(n)]
	}
	coefficients := dense.New(len(points), n)
	systems := dense.Split(zeroed(&w.batch, len(points)*r.size(n)), len(points), r.size(n))
	dense.AddMul(systems, 1, weights, leading)
	for i, y := range points {
		r.weigh(w, y)
		norms[i] = r.solve(w, systems[i], coefficients[i])
	}
	return coefficients
}
