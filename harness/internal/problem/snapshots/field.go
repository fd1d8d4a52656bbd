package snapshots

import (
	"slices"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem"
)

// A field is one quantity in all solutions, such as the pressure, as it lies in its files.
type field struct {
	pieces  []piece // one for each solution, or one for each of its states
	frames  int     // the states of a solution
	grid    []int   // the sides of a state that are longer than 1, in the order of the files' axes
	entries int     // of a state on the whole grid
	// firstFastest says how a grid becomes a vector: as in MATLAB, or else with the last index running fastest, as in NumPy.
	firstFastest bool

	// These two are known after scan.
	kept    []int // the entries that are not missing; nil if that is all
	complex bool
}

// A piece is a slice of a file.
type piece struct {
	*block
	index int
}

// A block is a file whose layout is known.
type block struct {
	*arrays.Stack
	layout
	axes []int // in the order in which a solution has them, the slowest first
}

// newField cuts the files into solutions of so many states.
func newField(files []*arrays.Stack, layouts []layout, frames int, firstFastest bool, shelf *arrays.Shelf) (*field, error) {
	f := &field{frames: frames, grid: layouts[0].grid(), firstFastest: firstFastest}
	f.entries = arrays.Product(f.grid)
	for k, file := range files {
		l := layouts[k]
		b := &block{file, l, l.axes(f.firstFastest)}
		if l.points != none {
			if err := file.Cut(l.points, shelf); err != nil {
				return nil, err
			}
		}
		for i := range l.side(l.points) {
			f.pieces = append(f.pieces, piece{b, i})
		}
	}
	return f, nil
}

// piecesEach returns how many pieces make a solution.
func (f *field) piecesEach() int { return f.frames / f.pieces[0].states() }

func (f *field) count() int { return len(f.pieces) / f.piecesEach() }

// unknowns returns how many entries of a state are kept.
func (f *field) unknowns() int {
	if f.kept == nil {
		return f.entries
	}
	return len(f.kept)
}

// read sets re and im to the parts of solution i, on the whole grid. If im is nil, it is not wanted.
func (f *field) read(i int, re, im []float64) error {
	clear(im)
	each := f.piecesEach()
	n := len(re) / each
	for k, p := range f.pieces[i*each:][:each] {
		var imPart []float64
		if im != nil {
			imPart = im[k*n:][:n]
		}
		if err := p.Read(p.index, p.axes, re[k*n:][:n], imPart); err != nil {
			return err
		}
	}
	return nil
}

// keep copies the entries that are kept of a state on the whole grid.
func (f *field) keep(to, whole []float64) {
	if f.kept == nil {
		copy(to, whole[:f.entries])
	}
	for k, entry := range f.kept {
		to[k] = whole[entry]
	}
}

// shape returns the sides of the grid so that the last runs fastest in a state. A single number has one side.
func (f *field) shape() []int {
	if f.grid == nil {
		return []int{1}
	}
	shape := slices.Clone(f.grid)
	if f.firstFastest {
		slices.Reverse(shape)
	}
	return shape
}

// layout says what the entries of a state are.
func (s *dataset) layout() problem.Layout {
	l := problem.Layout{Reversed: s.fields[0].firstFastest, Complex: sideBySide(s.fields).complex()}
	start := 0
	for _, f := range s.fields {
		l.Shapes = append(l.Shapes, f.shape())
		for k := range f.unknowns() {
			l.Kept = append(l.Kept, start+f.entry(k))
		}
		start += f.entries
	}
	if len(l.Kept) == start {
		l.Kept = nil
	}
	return l
}

// entry returns the place on the whole grid of the k-th entry that is kept.
func (f *field) entry(k int) int {
	if f.kept == nil {
		return k
	}
	return f.kept[k]
}

// noticeOrder says how a grid is made a vector, if other files must follow that. Their sizes cannot show a mismatch.
func (s *dataset) noticeOrder(measures problem.Measures) {
	isGrid := func(f *field) bool { return len(f.grid) > 1 }
	if measures.Inner == nil && measures.Outputs == nil || !slices.ContainsFunc(s.fields, isGrid) {
		return
	}
	order := "the last index runs fastest, as in NumPy's u.ravel()"
	if s.fields[0].firstFastest {
		order = "the first index runs fastest, as in MATLAB's u(:)"
	}
	s.notice("each state is a grid, and a matrix or a vector under inner or outputs must number it so that %s", order)
}
