package definite

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// Eigenvalues here are those of A scaled by its sizes, so units do not matter.
const (
	// Rounding alone moves a zero eigenvalue by up to this much, either way.
	singular = 2e-15
	// An eigenvalue that the bounds put above this needs no estimate.
	surelyRegular = 1e-10
	// A matrix counts as semidefinite if no eigenvalue is below minus this.
	rounding = 1e-12
)

// sizes returns the diagonal of Σ|θₜ||Aₜ|. It is that of A, unless terms cancel.
func sizes(diagonals []*sparse.Matrix, theta []float64) []float64 {
	d := make([]float64, diagonals[0].N)
	for t, a := range diagonals {
		for k, i := range a.Rows {
			d[i] += math.Abs(theta[t] * a.Val[k])
		}
	}
	return d
}

// leastEigenvalue estimates that of f at p, from above, by two steps of inverse iteration, and returns
// its vector too. If it is zero but for rounding, the error names the unknown at
// which that vector is largest, which lies in the part that floats.
func (f *Factor) leastEigenvalue(p method.Point) (least float64, x []float64, err error) {
	s := f.solver
	roots := sizes(s.diagonals, p.Theta)
	random := rand.New(rand.NewPCG(1, 2))
	var sweeps cholesky.Workspace
	x = make([]float64, len(roots))
	v := make([]float64, len(roots))
	for i := range v {
		roots[i] = math.Sqrt(roots[i])
		v[i] = random.Float64() - 0.25 // null vectors tend to be constant
	}
	for range 2 {
		length := math.Sqrt(dense.Dot(v, v))
		for i, root := range roots {
			x[i] = root * v[i] / length
		}
		f.solveVector(x, &sweeps)
		for i, root := range roots {
			v[i] = root * x[i]
		}
	}
	least = 1 / math.Sqrt(dense.Dot(v, v))
	if least > singular {
		return least, x, nil
	}
	largest := 0
	for i := range v {
		if math.Abs(v[i]) > math.Abs(v[largest]) {
			largest = i
		}
	}
	return 0, nil, &method.SingularError{Unknown: slices.Index(s.place, int32(largest))}
}

// checkRegular reports a factor that exists only by the grace of rounding.
func (f *Factor) checkRegular(p method.Point) error {
	s := f.solver
	isProved := s.bounds != nil || s.budget > 0 && s.termsSemidefinite()
	if isProved && s.margin(p)*s.least > surelyRegular {
		return nil
	}
	_, _, err := f.leastEigenvalue(p)
	return err
}

// diagnose tells why a factorisation at p has failed. If A is semidefinite there, it is
// singular, and the leading block that broke down has a null vector that includes its last unknown.
func diagnose(system *method.System, p method.Point, err error) error {
	if e, ok := errors.AsType[*method.IndefiniteError](err); ok {
		a := sparse.Combine(system.Unknowns(), system.Matrices, p.Theta)
		if semidefinite(a, sizes(sparse.Diagonals(system.Matrices), p.Theta)) {
			return &method.SingularError{Unknown: e.Unknown}
		}
	}
	return err
}

// shift is what is added to a diagonal entry of the given size to make a semidefinite matrix definite.
func shift(size float64) float64 { return max(rounding*size, 1e-200) }

// semidefinite reports whether a, whose sizes it overwrites, is positive semidefinite up to rounding.
func semidefinite(a *sparse.Matrix, sizes []float64) bool {
	for i, size := range sizes {
		sizes[i] = shift(size)
	}
	shifted := &method.System{Matrices: []*sparse.Matrix{a, sparse.Diagonal(sizes)}, Centre: method.Point{Theta: []float64{1, 1}}}
	_, err := analyse(shifted, nil, false)
	return err == nil
}

// Definite reports whether A has a Cholesky factor at p, however near to singular it is.
func (s *Solver) Definite(p method.Point) bool {
	w := s.workshops.Get().(*workshop)
	defer s.workshops.Put(w)
	_, err := s.factorize(w, s.spareFactor(w), p)
	return err == nil
}

// swamped reports whether a few rows hold so much of the energy fᵀu of a
// solution that its norm says nothing of the others: an error of that norm
// moves unknown i by about √(fᵀu/Aᵢᵢ). Boundary values imposed by a penalty do that.
func (s *Solver) swamped(diagonal []float64) bool {
	const hidden = 1e4
	softest := slices.Min(diagonal)
	for r, u := range sweep(s.loads, 0, s.centre.solve) {
		if largest := hidden * max(slices.Max(u), -slices.Min(u)); dense.Dot(s.loads[r], u) > softest*largest*largest {
			return true
		}
	}
	return false
}
