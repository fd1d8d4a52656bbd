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
	// patches[q][b] lists those of term q on its batch b.
	patches [][][]patch
}

// A patch is the slopes whose blocks lie in the same places, on each element of a batch.
type patch struct {
	slopes []int
	// rows and cols are the unknowns, as a batchMap lists them.
	rows, cols []int32
	// places says where the entries of the blocks lie, by rows, with those of the elements side by side.
	places []int32
}

// newJacobian analyses the Jacobian of the sum left and some pointwise terms.
func newJacobian(left *sparse.Matrix, terms []sparseTerm) *jacobian {
	j := &jacobian{patches: make([][][]patch, len(terms))}
	var blocks []block
	for q, term := range terms {
		for _, b := range term.batches {
			patches := term.patchesOn(&b)
			j.patches[q] = append(j.patches[q], patches)
			for _, p := range patches {
				blocks = append(blocks, p.blocks(b.width)...)
			}
		}
	}
	pattern := unite(left, blocks)
	for entry := range left.All() {
		j.left = append(j.left, place(pattern, entry.Row, entry.Col))
	}
	for q, term := range terms {
		for b, patches := range j.patches[q] {
			for k := range patches {
				patches[k].locate(pattern, term.batches[b].width)
			}
		}
	}
	j.Pattern = direct.Analyze(pattern)
	return j
}

// maps returns the numbers of those that take back the value of slope k, and that read its input.
func (s *sparseTerm) maps(k int) (into, input int) {
	return s.term.Into[s.Slopes[k].Value], s.term.Inputs[s.Slopes[k].Input]
}

// patchesOn sorts the slopes into patches, which have no places yet.
func (s *sparseTerm) patchesOn(b *batch) (patches []patch) {
	for k := range s.Slopes {
		into, input := s.maps(k)
		rows, cols := b.maps[into].unknowns, b.maps[input].unknowns
		at := slices.IndexFunc(patches, func(p patch) bool { return slices.Equal(p.rows, rows) && slices.Equal(p.cols, cols) })
		if at < 0 {
			at = len(patches)
			patches = append(patches, patch{rows: rows, cols: cols})
		}
		patches[at].slopes = append(patches[at].slopes, k)
	}
	return patches
}

// A block is the rows and columns of a dense part of a matrix.
type block struct{ rows, cols []int32 }

// blocks returns that of each of the elements, of which there are width.
func (p *patch) blocks(width int) []block {
	blocks := make([]block, width)
	for k, row := range p.rows {
		blocks[k%width].rows = append(blocks[k%width].rows, row)
	}
	for k, col := range p.cols {
		blocks[k%width].cols = append(blocks[k%width].cols, col)
	}
	return blocks
}

// locate sets the places of a patch on so many elements.
func (p *patch) locate(pattern *sparse.Matrix, width int) {
	p.places = make([]int32, 0, len(p.rows)/width*len(p.cols))
	for rows := range slices.Chunk(p.rows, width) {
		for cols := range slices.Chunk(p.cols, width) {
			for l, row := range rows {
				p.places = append(p.places, place(pattern, row, cols[l]))
			}
		}
	}
}

// place returns where an entry lies in a pattern that has no empty row.
func place(pattern *sparse.Matrix, row, col int32) int32 {
	cols, _ := pattern.Stored(int(row))
	k, _ := slices.BinarySearch(cols, col)
	return pattern.Start[row] + int32(k)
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

// addJacobian adds weight times the derivative of the term, whose slopes must be current, to the values of a Jacobian.
func (s *sparseTerm) addJacobian(values []float64, weight float64, patches [][]patch) {
	for k, b := range s.batches {
		for _, p := range patches[k] {
			s.local = slices.Grow(s.local[:0], len(p.places))
			blocks := s.local[:len(p.places)]
			clear(blocks)
			for _, slope := range p.slopes {
				s.addBlocks(blocks, &b, slope, weight)
			}
			scatter(values, p.places, blocks)
		}
	}
}

// addBlocks adds weight times the blocks of slope k on the elements of a batch, row by row.
func (s *sparseTerm) addBlocks(blocks []float64, b *batch, k int, weight float64) {
	into, input := s.maps(k)
	weighted := s.weigh(b, weight, s.Slopes[k].At)
	scaled := s.scaled[:len(weighted)]
	length := len(b.maps[input].unknowns)
	for tests := range slices.Chunk(b.maps[into].entries, len(weighted)) {
		lanes.Multiply.Apply(scaled, tests, weighted)
		b.integrate(blocks[:length], input, scaled)
		blocks = blocks[length:]
	}
}
