package problem

import "github.com/rombench/rombench/harness/internal/input/arrays"

// MaxFunctionals is the most outputs or sensors that a file may give.
const MaxFunctionals = 1000

// ReadFunctionals returns at most limit vectors of length n, which the files hold as rows or as columns.
func ReadFunctionals(sources []arrays.Source, n, limit int) (vectors [][]float64, err error) {
	for _, source := range sources {
		m, err := arrays.Read(source)
		if err != nil {
			return nil, err
		}
		rows, cols := m.Rows, m.Cols
		if m.Cols != n {
			m.Transpose()
		}
		switch {
		case m.Cols != n || m.Rows == 0:
			return nil, source.Errorf("the size is %d × %d, which does not match the %d unknowns of the problem; export all from one mesh", rows, cols, n)
		case len(vectors)+m.Rows > limit:
			return nil, source.Errorf("the size is %d × %d, so there are %d vectors, and the most here is %d; export only what is needed", rows, cols, len(vectors)+m.Rows, limit)
		}
		vectors = append(vectors, m.Dense()...)
	}
	return vectors, nil
}
