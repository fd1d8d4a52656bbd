package equation

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// denseSystem is the system of one trajectory of a linear projection. It never fails: where there is no solution, it gives NaN.
type denseSystem struct {
	projection *Projection
	m          int // the dimension

	left    dense.LU
	regular bool
	// If solved is set, right has been multiplied by the inverse of left, and gives the next state.
	right  rightSide
	solved bool

	summed columns // the matrix in left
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
	s.projection.sum(&s.summed, 0, m, w.left)
	s.regular = s.left.Factorize(m, s.summed.row)

	s.right.prepare(s.projection, w, m, m)
	s.solved = s.regular && steps*columnsPerSolve > len(s.right.vectors)
	if s.solved {
		s.left.Solve(s.right.vectors...)
	}
	return nil
}

func (s *denseSystem) solve(next []float64, w *weights, u, v []float64) error {
	if !s.regular {
		fillNaN(next)
		return nil
	}
	s.right.apply(next, w, u, v)
	if !s.solved {
		s.left.Solve(next)
	}
	return nil
}

func fillNaN(x []float64) {
	for i := range x {
		x[i] = math.NaN()
	}
}

// A rightSide is the matrix that takes the state, its rate and the weights of the loads to the right-hand side of a step.
type rightSide struct {
	columns
	input []float64
}

// prepare makes it that of the model with so many equations and m vectors.
func (r *rightSide) prepare(p *Projection, w *weights, equations, m int) {
	states := m
	if len(w.onRate) > 0 {
		states = 2 * m
	}
	r.reset(equations, states+len(w.loads))
	p.sum(&r.columns, 0, m, w.onState)
	p.sum(&r.columns, m, states, w.onRate)
	for k, load := range p.loads {
		copy(r.vectors[states+k], load)
	}
}

// apply sets b to the right-hand side of the step that follows the state u, whose rate is v.
func (r *rightSide) apply(b []float64, w *weights, u, v []float64) {
	r.input = append(r.input[:0], u...)
	if len(w.onRate) > 0 {
		r.input = append(r.input, v...)
	}
	r.input = append(r.input, w.loads...)
	r.times(b, r.input)
}

// columns is a matrix whose columns are padded to whole rows of a lanes.Block, so that the kernels can combine them.
// What a sum leaves in the padding has no meaning.
type columns struct {
	vectors [][]float64
	data    lanes.Block
	starts  []int32 // the row of data at which each column starts
	length  int     // of a column with its padding
	product []float64
}

// reset makes c a matrix of zeros, in the memory that it has if that is enough.
func (c *columns) reset(rows, count int) {
	pieces := wholePieces(rows)/lanes.Wide | 1 // columns a power of two apart would evict each other from the cache
	c.length = pieces * lanes.Wide
	c.data.Resize(count*pieces, lanes.Wide)
	clear(c.data.Data)
	c.product = slices.Grow(c.product[:0], c.length)[:wholePieces(rows)]
	c.vectors = c.vectors[:0]
	c.starts = c.starts[:0]
	for j := range count {
		c.vectors = append(c.vectors, c.data.Data[j*c.length:][:rows])
		c.starts = append(c.starts, int32(j*pieces))
	}
}

// wholePieces rounds a number of rows up to what the kernels take.
func wholePieces(rows int) int { return (rows + lanes.Wide - 1) / lanes.Wide * lanes.Wide }

// padded returns column j, with as much of its padding as the kernels take.
func (c *columns) padded(j int) []float64 { return c.data.Data[j*c.length:][:len(c.product)] }

// newColumns returns the matrix with the given columns, which have so many entries.
func newColumns(rows int, vectors [][]float64) *columns {
	c := new(columns)
	c.reset(rows, len(vectors))
	for j, v := range vectors {
		copy(c.vectors[j], v)
	}
	return c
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
	lanes.AddColumns(c.product, c.data.Data, c.length, x)
	copy(y, c.product)
}

// addProduct adds to c the product of the first columns of a with some factors: column i gains Σⱼ factors(i, j)·aⱼ over
// j < count. Rows of a beyond those of c are left out. It only reads a, which goroutines can therefore share.
func (c *columns) addProduct(a *columns, count int, factors lanes.Strided) {
	const cached = 256 // columns, of which one piece fits in the first cache
	for lo := 0; lo < count; lo += cached {
		some := lanes.Strided{Data: factors.Data[lo*factors.Col:], Row: factors.Row, Col: factors.Col}
		starts := a.starts[lo:min(lo+cached, count)]
		for i := 0; i < len(c.vectors[0]); i += lanes.Wide {
			pieces := lanes.Block{Width: lanes.Wide, Data: a.data.Data[i:]}
			lanes.Product(c.data.Data[i:], lanes.Wide, c.starts, &lanes.One, some, pieces, starts)
		}
	}
}

// addTimes is addProduct for a c of one column, and the factors x.
func (c *columns) addTimes(a *columns, x []float64) {
	lanes.AddColumns(c.padded(0), a.data.Data, a.length, x)
}
