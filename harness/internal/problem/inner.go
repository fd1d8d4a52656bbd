package problem

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
)

// Inner is a file that gives the norm. It holds a square matrix, or weights, which are the diagonal of one.
type Inner struct {
	arrays.Source
	components components
}

// ComponentsKey is the key that ReadInner reads beside "inner".
var ComponentsKey = Key{
	"components", `where inner has one weight for several values: whether those are "interleaved" or "stacked"`,
}

// ReadInner returns nil if the table has no key "inner".
func ReadInner(r *document.Reader, t *document.Value) *Inner {
	source := r.Source(t, "inner")
	order := t.Field(ComponentsKey.Name)
	switch {
	case source == nil && order != nil:
		r.Fail(order, `components says how weights apply, and there are none; give inner = "FILE", or remove it`)
		return nil
	case source == nil:
		return nil
	case order == nil:
		return &Inner{Source: *source}
	}
	return &Inner{*source, components(r.Choice(t, order.Key, string(interleaved), string(stacked)))}
}

// Digest identifies the norm. It returns "" for nil.
func (in *Inner) Digest(files *Digests) string {
	if in == nil {
		return ""
	}
	return files.Source(&in.Source) + string(in.components)
}

// Read returns the matrix of the norm for states of that layout, without the entries that are missing.
func (in *Inner) Read(files *arrays.Files, layout Layout) (*arrays.Matrix, error) {
	n := layout.stored()
	m, notSquare := files.ReadSquare(in.Source, n)
	if notSquare == nil && !in.passesForTriplets(files, m) {
		return layout.restrict(m), nil
	}
	other, err := files.ReadSquare(in.Source, 0)
	if err == nil && other.Rows*other.Rows > n && !in.passesForTriplets(files, other) {
		return nil, notSquare
	}
	w := in.readWeights(files, layout)
	if w == nil {
		return nil, notSquare
	}
	diagonal, err := w.diagonal(layout)
	if err != nil {
		return nil, err
	}
	return diagonalMatrix(diagonal), nil
}

// order returns the length of a state if the file tells it, and otherwise 0.
// Weights do not, since each may serve several values, and a full matrix of positive numbers may be a grid of them.
func (in *Inner) order(files *arrays.Files) (int, error) {
	m, notSquare := files.ReadSquare(in.Source, 0)
	if notSquare == nil && !in.passesForTriplets(files, m) {
		negative := func(e fem.Entry) bool { return e.Value < 0 }
		if len(m.Entries) < m.Rows*m.Rows || slices.ContainsFunc(m.Entries, negative) {
			return m.Rows, in.checkEntries(m)
		}
		return 0, nil
	}
	w := in.readWeights(files, Layout{})
	if w == nil {
		return 0, notSquare
	}
	_, err := w.diagonal(Flat(len(w.values)))
	return 0, err
}

// passesForTriplets reports whether a matrix is really a table of whole weights in three columns.
// As triplets, those leave most rows empty, and so give no norm.
func (in *Inner) passesForTriplets(files *arrays.Files, m *arrays.Matrix) bool {
	if 2*len(m.Entries) > m.Rows {
		return false
	}
	w := in.readWeights(files, Layout{})
	return w != nil && slices.Min(w.values) > 0
}

// restrict returns a matrix without the rows and columns of the entries that are missing.
func (l Layout) restrict(m *arrays.Matrix) *arrays.Matrix {
	if l.Kept == nil {
		return m
	}
	cut := func(entries []fem.Entry) (kept []fem.Entry) {
		for _, e := range entries {
			row, hasRow := slices.BinarySearch(l.Kept, int(e.Row))
			col, hasCol := slices.BinarySearch(l.Kept, int(e.Col))
			if hasRow && hasCol {
				kept = append(kept, fem.Entry{Row: int32(row), Col: int32(col), Value: e.Value})
			}
		}
		return kept
	}
	return &arrays.Matrix{Rows: len(l.Kept), Cols: len(l.Kept), Entries: cut(m.Entries), Imag: cut(m.Imag), Rounding: m.Rounding}
}

func diagonalMatrix(diagonal []float64) *arrays.Matrix {
	m := &arrays.Matrix{Rows: len(diagonal), Cols: len(diagonal), Entries: make([]fem.Entry, len(diagonal))}
	for i, v := range diagonal {
		m.Entries[i] = fem.Entry{Row: int32(i), Col: int32(i), Value: v}
	}
	return m
}

// checkEntries refuses a matrix with an empty row, before any memory is taken for the order that its header claims.
func (in *Inner) checkEntries(m *arrays.Matrix) error {
	if len(m.Entries) < m.Rows {
		return in.Errorf("the order is %d, but there are only %d entries, so the matrix gives no norm; "+
			"check that this is the right one", m.Rows, len(m.Entries))
	}
	return nil
}

// symmetric averages mirrored entries that differ by rounding, and refuses any that differ by more.
func (in *Inner) symmetric(read *arrays.Matrix) (*fem.Sparse, error) {
	if err := in.checkEntries(read); err != nil {
		return nil, err
	}
	var entries []fem.Entry
	a := fem.NewSparse(read.Rows, read.Entries)
	for e := range a.All() {
		mirror := a.At(e.Col, e.Row)
		if math.Abs(mirror-e.Value) > slack(a, e, read.Rounding) {
			return nil, in.Errorf("the matrix of a norm must be symmetric, "+
				"but entry (%d, %d) is %v, and (%[2]d, %[1]d) is %[4]v; "+
				"export it without boundary conditions, and with both triangles", e.Row+1, e.Col+1, e.Value, mirror)
		}
		entries = append(entries,
			fem.Entry{Row: e.Row, Col: e.Col, Value: e.Value / 2},
			fem.Entry{Row: e.Col, Col: e.Row, Value: e.Value / 2})
	}
	return fem.NewSparse(read.Rows, entries), nil
}

// realForm returns the matrix of the norm of [Re u; Im u], given the symmetric real part of the one that was read.
// It refuses an imaginary part that is not antisymmetric but for rounding.
func (in *Inner) realForm(re *fem.Sparse, read *arrays.Matrix) (*fem.Sparse, error) {
	n := int32(re.Order())
	var entries []fem.Entry
	for e := range re.All() {
		entries = append(entries, e, fem.Entry{Row: n + e.Row, Col: n + e.Col, Value: e.Value})
	}
	im := fem.NewSparse(re.Order(), read.Imag)
	for e := range im.All() {
		mirror := im.At(e.Col, e.Row)
		if math.Abs(mirror+e.Value) > slack(re, e, read.Rounding) {
			return nil, in.Errorf("the matrix of a norm must be Hermitian, but the imaginary part of entry (%d, %d) is %v, "+
				"and that of (%[2]d, %[1]d) is %[4]v; give a mass matrix, with both triangles", e.Row+1, e.Col+1, e.Value, mirror)
		}
		half := e.Value / 2
		entries = append(entries,
			fem.Entry{Row: n + e.Row, Col: e.Col, Value: half}, fem.Entry{Row: e.Col, Col: n + e.Row, Value: half},
			fem.Entry{Row: n + e.Col, Col: e.Row, Value: -half}, fem.Entry{Row: e.Row, Col: n + e.Col, Value: -half})
	}
	return fem.NewSparse(2*re.Order(), entries), nil
}

// slack returns how far rounding may part an entry of a norm's matrix from its mirror image.
func slack(a *fem.Sparse, e fem.Entry, rounding float64) float64 {
	size := math.Sqrt(math.Abs(a.At(e.Row, e.Row))) * math.Sqrt(math.Abs(a.At(e.Col, e.Col)))
	return max(1e-10, 4*rounding) * size
}
