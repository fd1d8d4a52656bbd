package problem

import (
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// Measures are the norm and the outputs of a problem that has no system.
type Measures struct {
	Inner   *arrays.Source  // nil for the identity
	Outputs []arrays.Source // nil for none
}

// MeasureKeys are the keys that ReadMeasures reads.
var MeasureKeys = []Key{
	{"inner", "the matrix of the norm, such as a mass matrix (the identity)"},
	{"outputs", "functionals of the solution (none)"},
}

// ReadMeasures reads MeasureKeys.
func ReadMeasures(r *document.Reader, t *document.Value) Measures {
	return Measures{r.Source(t, "inner"), r.Sources(t, "outputs")}
}

// Digests identifies the measures.
func (m Measures) Digests(files *Digests) []string {
	parts := []string{files.Source(m.Inner)}
	for _, output := range m.Outputs {
		parts = append(parts, files.Source(&output))
	}
	return parts
}

// Space reads the measures for states of length n or, if that is 0, of the order of Inner.
func (m Measures) Space(domain fem.Domain, times truth.Times, n int) (*truth.Space, error) {
	inner, err := m.inner(n)
	if err != nil {
		return nil, err
	}
	var files arrays.Files
	defer files.Close()
	outputs, err := ReadFunctionals(&files, m.Outputs, inner.Order())
	if err != nil {
		return nil, err
	}
	solver, err := fem.NewSolver(&fem.Problem{Domain: domain, Inner: inner})
	if err != nil {
		return nil, err
	}
	if m.Inner != nil {
		if _, err := solver.Inner(); err != nil {
			return nil, m.Inner.Errorf("%v; give a mass matrix, or a stiffness matrix with its boundary conditions", fem.ErrInner)
		}
	}
	return &truth.Space{
		Domain: domain, Times: times, Inner: inner, Riesz: solver.Inner, Outputs: truth.Linear{Vectors: outputs.Re},
	}, nil
}

// inner averages mirrored entries that differ by rounding, and refuses any that differ by more.
func (m Measures) inner(n int) (*fem.Sparse, error) {
	var entries []fem.Entry
	if m.Inner == nil {
		for i := range int32(n) {
			entries = append(entries, fem.Entry{Row: i, Col: i, Value: 1})
		}
		return fem.NewSparse(n, entries), nil
	}
	var files arrays.Files
	defer files.Close()
	read, err := files.ReadSquare(*m.Inner, n)
	if err != nil {
		return nil, err
	}
	if len(read.Entries) < read.Rows {
		return nil, m.Inner.Errorf("the order is %d, but there are only %d entries, so the matrix gives no norm; "+
			"check that this is the right one", read.Rows, len(read.Entries))
	}
	a := fem.NewSparse(read.Rows, read.Entries)
	for e := range a.All() {
		mirror := a.At(e.Col, e.Row)
		size := math.Sqrt(math.Abs(a.At(e.Row, e.Row))) * math.Sqrt(math.Abs(a.At(e.Col, e.Col)))
		if math.Abs(mirror-e.Value) > max(1e-10, 4*read.Rounding)*size {
			return nil, m.Inner.Errorf("the matrix of a norm must be symmetric, "+
				"but entry (%d, %d) is %v, and (%[2]d, %[1]d) is %[4]v; "+
				"export it without boundary conditions, and with both triangles", e.Row+1, e.Col+1, e.Value, mirror)
		}
		entries = append(entries,
			fem.Entry{Row: e.Row, Col: e.Col, Value: e.Value / 2},
			fem.Entry{Row: e.Col, Col: e.Row, Value: e.Value / 2})
	}
	return fem.NewSparse(read.Rows, entries), nil
}
