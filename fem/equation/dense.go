package equation

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// denseSystem is the system of one trajectory of a projection. It never fails: where there is no solution, it gives NaN.
type denseSystem struct {
	projection *Projection
	m          int // the dimension

	left    dense.LU
	regular bool
	// right is the matrix that takes the state, its rate and the weights of the loads to the right-hand side of a step.
	// If solved is set, it has been multiplied by the inverse of left, and takes them to the next state.
	right  columns
	solved bool

	summed columns   // the matrix in left
	input  []float64 // what right multiplies
}

func (s *denseSystem) reset(p *Projection, m int) {
	s.projection = p
	s.m = m
}

// columnsPerSolve is about how many right-hand sides can be solved for together in the time that one takes alone.
const columnsPerSolve = 8

func (s *denseSystem) prepare(w *weights, steps int) error {
	m := s.m
	s.summed.reset(m, m)
	s.sum(s.summed.vectors, w.left)
	s.regular = s.left.Factorize(m, s.summed.row)

	states := m
	if len(w.onRate) > 0 {
		states = 2 * m
	}
	s.right.reset(m, states+len(w.loads))
	s.sum(s.right.vectors[:m], w.onState)
	s.sum(s.right.vectors[m:states], w.onRate)
	for r, load := range s.projection.loads {
		copy(s.right.vectors[states+r], load)
	}
	s.solved = s.regular && steps*columnsPerSolve > len(s.right.vectors)
	if s.solved {
		s.left.Solve(s.right.vectors...)
	}
	return nil
}

// sum adds Σ weights[q]·matrices[q] to the matrix with the given columns.
func (s *denseSystem) sum(columns [][]float64, weights []float64) {
	for j, column := range columns {
		for q, weight := range weights {
			if weight != 0 {
				dense.AddScaled(column, weight, s.projection.matrices[q][j])
			}
		}
	}
}

func (s *denseSystem) solve(next []float64, w *weights, u, v []float64) error {
	if !s.regular {
		for i := range next {
			next[i] = math.NaN()
		}
		return nil
	}
	s.input = append(s.input[:0], u...)
	if len(w.onRate) > 0 {
		s.input = append(s.input, v...)
	}
	s.input = append(s.input, w.loads...)
	s.right.times(next, s.input)
	if !s.solved {
		s.left.Solve(next)
	}
	return nil
}

// columns is a matrix whose columns are padded to whole rows of a lanes.Block, so that the product kernel can combine them.
type columns struct {
	vectors [][]float64
	data    lanes.Block
	starts  []int32 // the row of data at which each column starts
	product []float64
}

// reset makes c a matrix of zeros, in the memory that it has if that is enough.
func (c *columns) reset(rows, count int) {
	pieces := (rows+lanes.Wide-1)/lanes.Wide | 1 // columns a power of two apart would evict each other from the cache
	length := pieces * lanes.Wide
	c.data.Resize(count*pieces, lanes.Wide)
	clear(c.data.Data)
	c.product = slices.Grow(c.product[:0], length)[:length]
	c.vectors = c.vectors[:0]
	c.starts = c.starts[:0]
	for j := range count {
		c.vectors = append(c.vectors, c.data.Data[j*length:][:rows])
		c.starts = append(c.starts, int32(j*pieces))
	}
}

// row copies row i.
func (c *columns) row(i int, row []float64) {
	for j, column := range c.vectors {
		row[j] = column[i]
	}
}

// times sets y to the product with x.
func (c *columns) times(y, x []float64) {
	clear(c.product)
	for i := 0; i < len(y); i += lanes.Wide {
		pieces := lanes.Block{Width: lanes.Wide, Data: c.data.Data[i:]}
		lanes.Product(c.product[i:], lanes.Wide, c.starts[:1], &lanes.One, lanes.Strided{Data: x, Col: 1}, pieces, c.starts)
	}
	copy(y, c.product)
}
