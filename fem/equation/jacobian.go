package equation

import (
	"slices"

	"github.com/rombench/rombench/fem/internal/direct"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// A jacobian is the pattern of the Jacobian of an equation, and says where each of its parts goes.
//
// At one point, one slope of a pointwise term adds a dense block: the row of the
// map that takes the value back, times the slope, times the row of the input's map.
type jacobian struct {
	*direct.Pattern
	// left[k] is where entry k of the sum of the matrices lies.
	left []int32
	// places lists where the entries of each distinct block lie, by rows. The points of one element share their blocks.
	places []int32
	// blocks[q][s][i] is where in places the block of term q, slope s and point i starts.
	blocks [][][]int
}

// A block is the rows and columns of a dense part of a matrix.
type block struct{ rows, cols []int32 }

// newJacobian analyses the Jacobian of the sum left and some pointwise terms.
func newJacobian(left *sparse.Matrix, terms []sparseTerm) *jacobian {
	j := &jacobian{}
	var distinct []block
	size := 0
	for _, e := range terms {
		starts := make([][]int, len(e.Slopes))
		for i := range e.term.Points() {
			for s := range e.Slopes {
				start, found := e.earlierBlock(starts, s, i)
				if !found {
					b := e.block(s, i)
					distinct = append(distinct, b)
					start = size
					size += len(b.rows) * len(b.cols)
				}
				starts[s] = append(starts[s], start)
			}
		}
		j.blocks = append(j.blocks, starts)
	}

	pattern := unite(left, distinct)
	place := func(row, col int32) int32 {
		cols, _ := pattern.Stored(int(row))
		k, _ := slices.BinarySearch(cols, col)
		return pattern.Start[row] + int32(k)
	}
	for entry := range left.All() {
		j.left = append(j.left, place(entry.Row, entry.Col))
	}
	j.places = make([]int32, 0, size)
	for _, b := range distinct {
		for _, row := range b.rows {
			for _, col := range b.cols {
				j.places = append(j.places, place(row, col))
			}
		}
	}
	j.Pattern = direct.Analyze(pattern)
	return j
}

// maps returns those that take back the value of slope s, and that read its input.
func (e *Evaluator) maps(s int) (into, input Map) {
	term := e.term
	slope := e.Slopes[s]
	return term.Maps[term.Into[slope.Value]], term.Maps[term.Inputs[slope.Input]]
}

// block returns that of slope s at point i.
func (e *Evaluator) block(s, i int) (b block) {
	into, input := e.maps(s)
	b.rows, _ = into.row(i)
	b.cols, _ = input.row(i)
	return b
}

// earlierBlock looks for the block of slope s at point i at the point before, and among the slopes before.
func (e *Evaluator) earlierBlock(starts [][]int, s, i int) (start int, found bool) {
	b := e.block(s, i)
	if i > 0 && b.equal(e.block(s, i-1)) {
		return starts[s][i-1], true
	}
	for other := range s {
		if b.equal(e.block(other, i)) {
			return starts[other][i], true
		}
	}
	return 0, false
}

func (b block) equal(c block) bool {
	return slices.Equal(b.rows, c.rows) && slices.Equal(b.cols, c.cols)
}

// unite returns the pattern that holds the diagonal, the entries of a and the blocks.
func unite(a *sparse.Matrix, blocks []block) *sparse.Matrix {
	lists := make([][][]int32, a.N) // of the columns in each row
	for r, row := range a.Rows {
		cols, _ := a.Stored(r)
		lists[row] = append(lists[row], cols)
	}
	for _, b := range blocks {
		for _, row := range b.rows {
			lists[row] = append(lists[row], b.cols)
		}
	}
	pattern := sparse.Empty(a.N, len(a.Col))
	var line []int32
	for _, row := range lanes.Sequence(a.N) {
		line = append(line[:0], row)
		for _, cols := range lists[row] {
			line = append(line, cols...)
		}
		slices.Sort(line)
		for _, col := range slices.Compact(line) {
			pattern.Push(row, col, 1)
		}
	}
	return pattern
}

// start sets the values of a Jacobian to those of the sum of the matrices.
func (j *jacobian) start(values, left []float64) {
	clear(values)
	for k, place := range j.left {
		values[place] = left[k]
	}
}

// add adds weight times the derivative of term q, whose slopes e holds.
func (j *jacobian) add(values []float64, q int, weight float64, e *Evaluator) {
	for s, slope := range e.Slopes {
		into, input := e.maps(s)
		for i, start := range j.blocks[q][s] {
			factor := weight * e.term.Weights[i] * slope.At[i]
			reads := input.Val[input.Start[i]:input.Start[i+1]]
			for _, test := range into.Val[into.Start[i]:into.Start[i+1]] {
				scaled := factor * test
				for k, place := range j.places[start:][:len(reads)] {
					values[place] += scaled * reads[k]
				}
				start += len(reads)
			}
		}
	}
}
