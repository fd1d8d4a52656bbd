package problem

import (
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// Measures are the norm and the outputs of a problem that has no system.
type Measures struct {
	Inner   *Inner          // nil for the identity
	Outputs []arrays.Source // nil for none
}

// MeasureKeys are the keys that ReadMeasures reads.
var MeasureKeys = []Key{
	{"inner", "the matrix of the norm, such as a mass matrix, or weights, such as cell volumes (the identity)"},
	ComponentsKey,
	{"outputs", "functionals of the solution (none)"},
}

// ReadMeasures reads MeasureKeys.
func ReadMeasures(r *document.Reader, t *document.Value) Measures {
	return Measures{ReadInner(r, t), r.Sources(t, "outputs")}
}

// Digests identifies the measures.
func (m Measures) Digests(files *Digests) []string {
	parts := []string{m.Inner.Digest(files)}
	for _, output := range m.Outputs {
		parts = append(parts, files.Source(&output))
	}
	return parts
}

// Space reads the measures for states of length n. If that is 0, it takes the order
// of Inner, and returns nil if the file does not tell that.
func (m Measures) Space(domain fem.Domain, times truth.Times, n int) (_ *truth.Space, err error) {
	if n == 0 {
		var files arrays.Files
		defer files.Close()
		if n, err = m.Inner.order(&files); n == 0 || err != nil {
			return nil, err
		}
	}
	return m.SpaceOf(domain, times, Flat(n))
}

// SpaceOf reads the measures for states of a layout. The files also have the entries that are missing.
func (m Measures) SpaceOf(domain fem.Domain, times truth.Times, layout Layout) (*truth.Space, error) {
	files := arrays.Files{Complex: layout.Complex}
	defer files.Close()
	inner, err := m.inner(&files, layout)
	if err != nil {
		return nil, err
	}
	outputs, err := ReadFunctionals(&files, m.Outputs, layout.stored())
	if err != nil {
		return nil, err
	}
	for _, part := range [][][]float64{outputs.Re, outputs.Im} {
		for k, vector := range part {
			part[k] = keep(layout, vector)
		}
	}
	form := truth.Form{Complex: layout.Complex}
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
		Domain: domain, Times: times, Inner: inner, Riesz: solver.Inner, Complex: form.Complex,
		Outputs: truth.Linear{Vectors: outputs.Real(form), Form: form},
	}, nil
}

func (m Measures) inner(files *arrays.Files, layout Layout) (*fem.Sparse, error) {
	read := diagonalMatrix(keep(layout, slices.Repeat([]float64{1}, layout.stored())))
	if m.Inner != nil {
		var err error
		if read, err = m.Inner.Read(files, layout); err != nil {
			return nil, err
		}
	}
	re, err := m.Inner.symmetric(read)
	if err != nil || !layout.Complex {
		return re, err
	}
	return m.Inner.realForm(re, read)
}
