package matrices

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// setOrderByPoints sets n for a problem that has no files but those of its pointwise terms.
func (s *system) setOrderByPoints(files *arrays.Files) error {
	for _, p := range s.pointwise {
		// If into is the identity, there are as many unknowns as points.
		operands := slices.Concat(p.into, p.inputs, p.data)
		k := slices.IndexFunc(operands, func(o operand) bool { return o.source != nil })
		if k < 0 {
			continue
		}
		o := operands[k]
		m, err := files.ReadRectangle(*o.source, 0, 0)
		if err != nil {
			return o.blame(err)
		}
		s.N = m.Rows
		if k >= len(p.into)+len(p.inputs) {
			s.N = max(m.Rows, m.Cols)
		}
		return o.checkFilled(s.N, "unknowns", m)
	}
	return s.spec.Errorf("%s names no file, so nothing shows how many unknowns it has; give rhs", s.spec.Name)
}

// loadPointwise reads the files of the pointwise terms.
func (s *system) loadPointwise(files *arrays.Files) error {
	for _, p := range s.pointwise {
		l := &termLoader{files: files, unknowns: s.N}
		term, err := l.load(p)
		if err != nil {
			return err
		}
		s.Pointwise = append(s.Pointwise, term)
	}
	return nil
}

// A termLoader reads the files of one pointwise term. The first of its matrices shows how many points it has.
type termLoader struct {
	files    *arrays.Files
	unknowns int
	points   int    // 0 until they are known
	shownBy  string // the role of the matrix that has shown them
	term     affine.Pointwise
}

func (l *termLoader) load(p pointwiseEntry) (affine.Pointwise, error) {
	l.term.Values = p.values
	l.term.Origins = p.origins
	for _, o := range slices.Concat(p.inputs, p.into) {
		if o.source == nil {
			l.points = l.unknowns
			l.shownBy = o.role
		}
	}
	for _, o := range p.inputs {
		m, err := l.matrix(o, false)
		if err != nil {
			return l.term, err
		}
		l.term.Inputs = append(l.term.Inputs, l.add(m))
	}
	for _, o := range p.into {
		m, err := l.matrix(o, true)
		if err != nil {
			return l.term, err
		}
		l.term.Into = append(l.term.Into, l.add(m))
	}
	for _, o := range p.data {
		v, err := l.files.ReadVectorsOn(*o.source, l.points, 1, "points of the term")
		if err == nil && v.Imag() != nil {
			err = o.source.Errorf("the vector is complex, %s", mustBeReal)
		}
		if err != nil {
			return l.term, o.blame(err)
		}
		l.term.Data = append(l.term.Data, v.Real()[0])
	}
	l.term.Weights = slices.Repeat([]float64{1}, l.points)
	return l.term, nil
}

// add returns the index of a map among those of the term, which holds each once.
func (l *termLoader) add(m equation.Map) int {
	k := slices.IndexFunc(l.term.Maps, func(known equation.Map) bool {
		return slices.Equal(known.Col, m.Col) && slices.Equal(known.Val, m.Val) && slices.Equal(known.Start, m.Start)
	})
	if k >= 0 {
		return k
	}
	l.term.Maps = append(l.term.Maps, m)
	return len(l.term.Maps) - 1
}

// matrix returns a matrix with a row for each point. The file holds its transpose if it takes values into the equations.
func (l *termLoader) matrix(o operand, into bool) (equation.Map, error) {
	if o.source == nil {
		return affine.NewMap(l.points, slices.Collect(affine.Identity(l.unknowns).All())), nil
	}
	rows, cols := l.points, l.unknowns
	if into {
		rows, cols = cols, rows
	}
	m, err := l.files.ReadRectangle(*o.source, rows, cols)
	if err != nil {
		return equation.Map{}, o.blame(err)
	}
	if m.Imag != nil {
		return equation.Map{}, o.blame(o.source.Errorf("the matrix is complex, %s", mustBeReal))
	}
	if m.Rows != cmp.Or(rows, m.Rows) || m.Cols != cmp.Or(cols, m.Cols) {
		return equation.Map{}, o.blame(l.misfit(o, m, into))
	}
	if into {
		m.Transpose()
	}
	if l.points == 0 {
		if err := o.checkFilled(m.Rows, "points", m); err != nil {
			return equation.Map{}, err
		}
		l.points = m.Rows
		l.shownBy = o.role
	}
	sparse := affine.NewMap(l.points, m.Entries)
	if !dense.Finite(sparse.Val) {
		return sparse, o.blame(o.source.Errorf("the entries are not finite once they are added up; mend the export"))
	}
	return sparse, nil
}

// misfit words the fault of a matrix that has the wrong size.
func (l *termLoader) misfit(o operand, m *arrays.Matrix, into bool) error {
	points, unknowns := m.Rows, m.Cols
	perPoint, perUnknown := "row", "column"
	if into {
		points, unknowns = unknowns, points
		perPoint, perUnknown = perUnknown, perPoint
	}
	need := fmt.Sprintf("a %s for each of the %d unknowns", perUnknown, l.unknowns)
	cure := "export all from one mesh"
	switch {
	case unknowns == l.unknowns:
		need = fmt.Sprintf("a %s for each of the %d points that %s has", perPoint, l.points, l.shownBy)
		cure = "give the term inputs and an into that are all on the same points"
	case points == l.unknowns:
		cure = "save its transpose"
	}
	return o.source.Errorf("the size is %d × %d, and there must be %s; %s", m.Rows, m.Cols, need, cure)
}

// checkFilled refuses a matrix that gives no rows, or far more than its entries can fill, before memory is taken for them.
func (o operand) checkFilled(rows int, what string, m *arrays.Matrix) error {
	if rows > 0 && rows <= maxSpare+2*len(m.Entries) {
		return nil
	}
	return o.blame(o.source.Errorf("the header claims %d %s, and there are %d entries; check the header",
		rows, what, len(m.Entries)))
}

// blame puts the fault of a file at the line of the study that names it.
func (o operand) blame(err error) error {
	return o.Errorf("%s: %v", o.role, err)
}
