// Package direct factorises one matrix after another on a fixed pattern, as Newton's method needs. The pattern is
// analysed once. A narrow band is factorised as such; any other matrix by Cholesky's method if its values
// are symmetric and definite, and else by LU with pivoting. The choice follows from the values alone.
package direct

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/lu"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// Pattern is the analysis of a pattern. It is safe for concurrent use.
type Pattern struct {
	entries *sparse.Matrix
	// lower and upper are the numbers of diagonals on either side of the main one.
	lower, upper int
	// These analyses are made when a matrix first needs them.
	symmetric func() *symmetricPattern
	general   func() *lu.Pencil
	probe     []float64 // random numbers of unit variance
}

// Analyze takes the pattern of a, which must hold the whole diagonal. It does not look at the values.
func Analyze(a *sparse.Matrix) *Pattern {
	p := &Pattern{
		entries:   a,
		symmetric: sync.OnceValue(func() *symmetricPattern { return newSymmetricPattern(a) }),
		general:   sync.OnceValue(func() *lu.Pencil { return lu.AnalyzePattern(a) }),
		probe:     make([]float64, a.N),
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range a.N {
		p.lower = max(p.lower, i-int(a.Col[a.Start[i]]))
		p.upper = max(p.upper, int(a.Col[a.Start[i+1]-1])-i)
		p.probe[i] = math.Sqrt(3) * (2*rng.Float64() - 1)
	}
	return p
}

// A Route is a way to factorise.
type Route int

// The routes, from the cheapest.
const (
	Band Route = iota
	Cholesky
	LU
)

// widestBand is the most diagonals beside the main one at which a band is faster than the fronts of a sparse factor.
const widestBand = 16

// Factor holds a matrix on a pattern, and its factorisation. It is working memory for one goroutine.
type Factor struct {
	// Matrix has the values, which the caller sets before Factorize, and leaves alone for as long as it solves.
	Matrix sparse.Matrix
	// Sizes holds the sum of the moduli in each row, after Factorize.
	Sizes []float64

	pattern   *Pattern
	route     Route
	band      band
	symmetric symmetricFactor
	general   lu.Factor
	solves    lu.Workspace
	x, r      []float64 // for CheckRegular
}

// NewFactor returns the memory for a matrix on p.
func (p *Pattern) NewFactor() *Factor {
	f := &Factor{Matrix: *p.entries, Sizes: make([]float64, p.entries.N), pattern: p}
	f.Matrix.Val = make([]float64, len(p.entries.Col))
	return f
}

// Route returns that of the last factorisation.
func (f *Factor) Route() Route { return f.route }

// Factorize factorises the matrix, whose values must be finite. It fails with a *method.SingularError, but
// not on every singular matrix: rounding lets most of them through, and it takes CheckRegular to tell.
func (f *Factor) Factorize() error {
	p := f.pattern
	a := &f.Matrix
	for i := range f.Sizes {
		size := 0.0
		for _, v := range a.Val[a.Start[i]:a.Start[i+1]] {
			size += math.Abs(v)
		}
		if size == 0 {
			return &method.SingularError{Unknown: i}
		}
		f.Sizes[i] = size
	}
	undetermined := -1
	switch {
	case p.lower+p.upper <= widestBand:
		f.route = Band
		undetermined = f.band.factorize(a, f.Sizes, p.lower, p.upper)
	case f.symmetric.factorize(p.symmetric(), a):
		f.route = Cholesky
	default:
		f.route = LU
		undetermined = f.general.Factorize(p.general(), a.Val)
	}
	if undetermined >= 0 {
		return &method.SingularError{Unknown: undetermined}
	}
	return nil
}

// Solve overwrites b with A⁻¹b, without refinement or a check.
func (f *Factor) Solve(b []float64) {
	switch f.route {
	case Band:
		f.band.solve(b)
	case Cholesky:
		f.symmetric.solve(f.pattern.symmetric(), &f.Matrix, b)
	case LU:
		f.general.Solve(lanes.Block{Width: 1, Data: b}, &f.solves)
	}
}

// CheckRegular returns a *method.SingularError if the factorised matrix is singular, at the cost of a solve or two.
// It solves for a random right-hand side. A solution that is huge, and that a step of refinement moves, is a null vector.
func (f *Factor) CheckRegular() error {
	probe := f.pattern.probe
	f.r = f.r[:0]
	for i, g := range probe {
		f.r = append(f.r, g*f.Sizes[i])
	}
	f.x = append(f.x[:0], f.r...)
	f.Solve(f.x)
	condition, at := largest(f.x)
	isSingular := method.IsSingular(condition, func(roundoff float64) float64 {
		f.Matrix.AddMul(f.r, -1, f.x)
		for i, g := range probe { // the residual of a small system can round to zero
			cols, values := f.Matrix.Stored(i)
			for k, j := range cols {
				f.r[i] += g * roundoff * math.Abs(values[k]*f.x[j])
			}
		}
		f.Solve(f.r)
		correction, _ := largest(f.r)
		return correction
	})
	if isSingular {
		return &method.SingularError{Unknown: at}
	}
	return nil
}

// largest returns the largest modulus in x, or NaN if there is one, and its place.
func largest(x []float64) (size float64, at int) {
	if at := slices.IndexFunc(x, math.IsNaN); at >= 0 {
		return math.NaN(), at
	}
	for i, v := range x {
		if math.Abs(v) > size {
			size = math.Abs(v)
			at = i
		}
	}
	return size, at
}
