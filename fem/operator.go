package fem

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/rombench/rombench/fem/internal/definite"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/parallel"
)

// BlockSize is the number of vectors that are solved for together. A batch is
// cheapest by the vector if its length is a multiple of this.
const BlockSize = lanes.Wide

// Operator is A(y) for one y, factorised. It is safe for concurrent use.
type Operator struct {
	factor method.Factor
	places []int32
}

// At factorises A(y). A failure at that point is a *PointError.
func (s *Solver) At(y []float64) (*Operator, error) {
	p, err := s.point(y)
	if err != nil {
		return nil, err
	}
	op, err := s.factorize(p)
	return op, failedAt(y, err)
}

func (s *Solver) factorize(p method.Point) (*Operator, error) {
	chosen := s.method
	factor, err := chosen.Factorize(p)
	if s.fallsBack(err) {
		if chosen, err = s.fallback(); err == nil {
			factor, err = chosen.Factorize(p)
		}
	}
	if err != nil {
		return nil, public(err)
	}
	return &Operator{factor: factor, places: chosen.Places()}, nil
}

// factorize returns the operator of a single matrix, which must be positive definite.
func factorize(a *Sparse) (*Operator, error) {
	s, err := NewDirectSolver(&Problem{Constant: a, Inner: a, Load: make([]float64, a.Order())})
	if err != nil {
		return nil, err
	}
	return s.At(nil)
}

// Solve overwrites every vector b with A(y)⁻¹b.
func (op *Operator) Solve(ctx context.Context, vectors [][]float64) error {
	return op.inBlocks(ctx, vectors, func(x lanes.Block, lo, hi int) error {
		if err := op.factor.Solve(x, hi-lo); err != nil {
			return public(err)
		}
		x.Store(vectors[lo:hi], op.places)
		return nil
	})
}

// Substitute is Solve for one vector, without refinement and without a check,
// which cost a single vector more than its solve. The caller must look at the residual itself.
func (op *Operator) Substitute(b []float64) { op.factor.Substitute(b[:len(op.places)]) }

// DualNorms returns √(bᵀA(y)⁻¹b) for every vector b, at half the cost of Solve.
// It sums the squares of U⁻ᵀb, so nothing cancels however small b is. A(y) must be positive definite.
func (op *Operator) DualNorms(ctx context.Context, vectors [][]float64) ([]float64, error) {
	factor, ok := op.factor.(*definite.Factor)
	if !ok {
		return nil, errors.New("only a positive definite matrix has a dual norm; use that of the inner product")
	}
	norms := make([]float64, len(vectors))
	return norms, op.inBlocks(ctx, vectors, func(x lanes.Block, lo, hi int) error {
		squares := factor.DualSquares(x)
		for l := range hi - lo {
			norms[lo+l] = math.Sqrt(squares[l])
			if notFinite(norms[lo+l]) {
				return errors.New("a dual norm is not finite")
			}
		}
		return nil
	})
}

// inBlocks calls f, in parallel, with x holding vectors[lo:hi] in the method's order.
func (op *Operator) inBlocks(ctx context.Context, vectors [][]float64, f func(x lanes.Block, lo, hi int) error) error {
	for _, v := range vectors {
		if len(v) != len(op.places) {
			return fmt.Errorf("a vector has %d entries, but the problem has %d unknowns", len(v), len(op.places))
		}
	}
	return parallel.TryRanges(len(vectors), BlockSize, func(lo, hi int) error {
		return withBlock(ctx, len(op.places), hi-lo, func(x lanes.Block) error {
			x.Load(vectors[lo:hi], op.places)
			return f(x, lo, hi)
		})
	})
}

var blocks = sync.Pool{New: func() any { return new(lanes.Block) }}

// withBlock lends f a block for count vectors of length n, unless ctx has ended.
func withBlock(ctx context.Context, n, count int, f func(x lanes.Block) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	x := blocks.Get().(*lanes.Block)
	defer blocks.Put(x)
	x.Resize(n, lanes.WidthFor(count))
	return f(*x)
}
