package subspace

import (
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
)

func matrixOf(rows ...[]float64) *fem.Sparse {
	var entries []fem.Entry
	for i, row := range rows {
		for j, v := range row {
			entries = append(entries, fem.Entry{Row: int32(i), Col: int32(j), Value: v})
		}
	}
	return fem.NewSparse(len(rows), entries)
}

func TestMultipliersAreFoundByZerosAndSigns(t *testing.T) {
	type row = []float64
	second := []bool{false, true, false}
	stokes := matrixOf(row{2, 1, -1}, row{1, 0, 1}, row{-1, 1, 2})
	helmholtz := matrixOf(row{1, -2, 0}, row{-2, 1, -2}, row{0, -2, 1})
	for name, c := range map[string]struct {
		a         *fem.Sparse
		isComplex bool
		want      []bool
	}{
		"Stokes":              {stokes, false, second},
		"complex Stokes":      {stokes.RealForm(1 + 2i), true, slices.Concat(second, second)},
		"nearly so":           {matrixOf(row{2, 1, -1}, row{1, -1e-9, 1}, row{-1, 1, 2}), false, second},
		"with a sign changed": {matrixOf(row{2, 1, -1}, row{-1e5, 1, -1e5}, row{-1, 1, 2}), false, second},
		"Helmholtz":           {helmholtz, false, nil},
		"complex Helmholtz":   {helmholtz.RealForm(1 + 2i), true, nil},
		"imaginary":           {helmholtz.RealForm(1i), true, nil},
		"advection in a ring": {matrixOf(row{1, 5, -6}, row{-6, 1, 5}, row{5, -6, 1}), false, nil},
		"advection on a line": {matrixOf(row{1, 5, 0, 0}, row{-6, 1, 5, 0}, row{0, -6, 1, 5}, row{0, 0, -6, 1}), false, nil},
		"no diagonal at all":  {matrixOf(row{0, 1}, row{-1, 0}), false, nil},
	} {
		if got := findMultipliers(c.a, c.isComplex); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
