package problem

import "github.com/rombench/rombench/harness/internal/input/arrays"

// MaxFunctionals is the most outputs or sensors that a file may give.
const MaxFunctionals = 1000

// ReadFunctionals returns at most limit vectors of length n, which the files hold as rows or as columns.
func ReadFunctionals(sources []arrays.Source, n, limit int) (vectors [][]float64, err error) {
	var files arrays.Files
	defer files.Close()
	for _, source := range sources {
		m, err := files.ReadVectors(source, n, limit)
		if err != nil {
			return nil, err
		}
		if vectors = append(vectors, m.Real()...); len(vectors) > limit {
			return nil, source.Errorf("with this file there are %d vectors, and the most here is %d; export only what is needed", len(vectors), limit)
		}
	}
	return vectors, nil
}
