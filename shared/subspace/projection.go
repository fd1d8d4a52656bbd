package subspace

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/shared"
)

// ProjectionOption is the option that NewProjection reads.
var ProjectionOption = shared.StringOption("projection", "auto", []string{"auto", "galerkin", "least-squares"},
	"the residual is orthogonal to the space, or least in the dual norm; auto is galerkin for definite problems alone, "+
		"and has a method of its own for saddle points")

// Projection is the projection of a problem with operators onto a growing
// space. It is a nested shared.Library of one cell, so Build can return it. On
// an elliptic problem it has an error bound.
//
// With Q matrices and n vectors, Evaluate costs about Q·n² + n³/3 operations
// by Galerkin's method and 3Q²n² + 2n³/3 by least squares, whatever the size of
// the mesh. It allocates nothing.
type Projection struct {
	problem  *fem.Problem
	truth    shared.Truth
	basis    Basis
	reduced  reduced
	saddle   *saddle     // nil unless reduced is the system of its parts
	loadGram [][]float64 // the Gram matrix of the f_r in the dual norm, once it is needed
	// Memory for Evaluate and for Residuals.
	online    workspace
	residuals [][]float64
}

// NewProjection returns the projection onto the empty space. The strategy must declare ProjectionOption.
func NewProjection(task *shared.Task) *Projection {
	p := &NewGalerkin(task).Projection
	method := task.Options.String("projection")
	// Galerkin's method is sure to be stable only on a definite problem.
	if method == "least-squares" || (method == "auto" && !p.reduced.Definite) {
		p.reduced = newLeastSquares(p.reduced, &factors{norm: dualNorm{task.Truth}, span: &Basis{Inner: p.problem.Inner}})
	}
	return p
}

// NewAnchored is NewProjection, except that "auto" recognises a saddle point, such as Stokes flow. Its error there
// is near that of the best approximation in the space, however the equations and the fields are scaled.
//
// It then solves with A(anchor), also for the load, which amounts to a snapshot. So the
// anchor must be a point at which the strategy takes one. It is best near the middle of the points that are served.
func NewAnchored(task *shared.Task, anchor []float64) *Projection {
	p := NewProjection(task)
	if task.Options.String("projection") == "auto" && !p.reduced.Definite {
		if s, system := newSaddle(task, anchor); s != nil {
			p.saddle = s
			p.reduced = system
		}
	}
	return p
}

// Galerkin is a Projection by Galerkin's method, which grows without the truth solver.
type Galerkin struct{ Projection }

// NewGalerkin returns the projection onto the empty space.
func NewGalerkin(task *shared.Task) *Galerkin {
	p := task.Problem
	return &Galerkin{Projection{problem: p, truth: task.Truth, basis: Basis{Inner: p.Inner}, reduced: newGalerkin(p)}}
}

// Extend is Add, which cannot fail here.
func (g *Galerkin) Extend(vectors ...[]float64) int {
	added, _ := g.Add(context.Background(), vectors...)
	return added
}

// Add adds the vectors to the space, in order, and returns how many of them were
// independent. By least squares each costs a solve for each matrix.
func (p *Projection) Add(ctx context.Context, vectors ...[]float64) (int, error) {
	old := p.Dimension()
	added := p.basis.Extend(vectors, Dependent)
	switch {
	case added == 0:
		return 0, nil
	case p.saddle != nil:
		parts, err := p.saddle.add(ctx, p.basis.Vectors[old:])
		if err != nil {
			return added, err
		}
		return added, p.reduced.extendLeastSquares(ctx, parts)
	case p.reduced.factors != nil:
		return added, p.reduced.extendLeastSquares(ctx, p.basis.Vectors[old:])
	}
	p.reduced.extendGalerkin(p.basis.Vectors, old)
	return added, nil
}

// Seal lets go of what only Add needs, which may not be called afterwards. By
// least squares that is a vector for each matrix and each vector of the space.
func (p *Projection) Seal() {
	p.residuals = nil
	if p.reduced.factors != nil {
		p.reduced.factors.span = nil
	}
	if p.saddle != nil {
		p.saddle.seal()
		p.reduced.Matrices = make([]*fem.Sparse, len(p.reduced.Matrices))
		p.reduced.Loads = nil
	}
}

// Dimension returns the dimension of the space.
func (p *Projection) Dimension() int { return len(p.basis.Vectors) }

// Stored returns how many numbers a sealed projection keeps.
func (p *Projection) Stored() (count int) {
	lists := slices.Concat(p.basis.Vectors, p.reduced.matrices, p.reduced.loads)
	if f := p.reduced.factors; f != nil {
		lists = slices.Concat(lists, f.loads, f.terms)
	}
	if s := p.saddle; s != nil {
		lists = slices.Concat(lists, s.gram, s.coordinates)
	}
	for _, list := range lists {
		count += len(list)
	}
	return count
}

// Cells implements shared.Library. The basis is orthonormal.
func (p *Projection) Cells() []shared.Cell { return []shared.Cell{{Basis: p.basis.Vectors}} }

// Evaluate implements shared.Library. Where the reduced system is singular, the coefficients are zero.
func (p *Projection) Evaluate(y, coefficients []float64) (int, error) {
	n := min(len(coefficients), p.Dimension())
	w := &p.online
	p.reduced.weigh(w, y)
	if p.saddle == nil {
		p.reduced.solve(w, p.reduced.assemble(w, n), coefficients[:n])
		return 0, nil
	}
	z := zeroed(&w.solution, p.saddle.order(n))
	p.reduced.solve(w, p.reduced.assemble(w, len(z)), z)
	p.saddle.project(w, z, coefficients[:n])
	return 0, nil
}

// System sets the matrix and the right-hand side of the equations Mc = b that
// Evaluate solves at y, for len(b) ≤ Dimension vectors. It reports whether M is
// symmetric, so that c minimises cᵀMc/2 - bᵀc: the energy, or a squared residual or distance.
func (p *Projection) System(y []float64, m [][]float64, b []float64) (symmetric bool) {
	if p.saddle != nil {
		// The last step is an orthogonal projection, whose matrix is the identity.
		_, _ = p.Evaluate(y, b) // It never fails.
		for i := range b {
			clear(m[i][:len(b)])
			m[i][i] = 1
		}
		return true
	}
	w := &p.online
	p.reduced.weigh(w, y)
	system := p.reduced.assemble(w, len(b))
	for i := range b {
		p.reduced.unpack(system, i, m[i][:len(b)])
	}
	combine(b, w.loadWeights, p.reduced.loads)
	return p.reduced.symmetric
}

// evaluateAll is Evaluate for several points. By least squares it has the residuals' norms too.
func (p *Projection) evaluateAll(points [][]float64, n int, norms []float64) [][]float64 {
	if p.saddle == nil {
		return p.reduced.solveAll(points, n, norms)
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	coefficients := dense.New(len(points), n)
	for i, z := range p.reduced.solveAll(points, p.saddle.order(n), norms) {
		p.saddle.project(w, z, coefficients[i])
	}
	return coefficients
}

// Residuals returns the dual norm of f(y) - A(y)uₙ(y) at each point, where uₙ is
// the projection onto the first dimension vectors.
//
// Least squares in that norm has it at hand. Otherwise the residual is formed in
// full, and costs a truth solve. Expanding its square in precomputed terms
// would be independent of the mesh, but cannot resolve a norm below 1e-8, and
// with many parameters is no cheaper.
func (p *Projection) Residuals(ctx context.Context, points [][]float64, dimension int) ([]float64, error) {
	const batchBytes = 64 << 20
	n := min(dimension, p.Dimension())
	size := p.problem.Unknowns()
	norms := make([]float64, len(points))
	if p.reduced.factors != nil && p.saddle == nil && n > 0 {
		parallel.Ranges(len(points), fem.BlockSize, func(lo, hi int) { p.evaluateAll(points[lo:hi], n, norms[lo:hi]) })
		return norms, nil
	}
	blocks := max(2, batchBytes/(8*size*fem.BlockSize))
	batch := min(len(points), blocks*fem.BlockSize)
	if len(p.residuals) < batch {
		p.residuals = dense.New(batch, size)
	}
	for first := 0; first < len(points); first += batch {
		points := points[first:min(first+batch, len(points))]
		norms := norms[first:]
		residuals := p.residuals[:len(points)]
		parallel.Ranges(len(points), fem.BlockSize, func(lo, hi int) {
			coefficients := p.evaluateAll(points[lo:hi], n, norms[lo:hi])
			p.problem.Residuals(residuals[lo:hi], points[lo:hi], coefficients, p.basis.Vectors[:n])
		})
		measured, err := p.truth.DualNorms(ctx, residuals)
		if err != nil {
			return nil, err
		}
		copy(norms, measured)
	}
	return norms, nil
}

// Bounded implements shared.Bounder. Only an elliptic problem has a proved coercivity constant.
func (p *Projection) Bounded() bool { return p.problem.Constant != nil }

// Bound implements shared.Bounder: the dual norm of the residual over the coercivity constant.
func (p *Projection) Bound(ctx context.Context, points [][]float64, dimension int) ([]float64, error) {
	if !p.Bounded() {
		return slices.Repeat([]float64{math.Inf(1)}, len(points)), nil
	}
	bounds, err := p.Residuals(ctx, points, dimension)
	for i := range bounds {
		if alpha := p.problem.Coercivity(points[i]); alpha > 0 {
			bounds[i] /= alpha
		} else {
			bounds[i] = math.Inf(1)
		}
	}
	return bounds, err
}
