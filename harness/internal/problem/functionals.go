package problem

import (
	"io"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// MaxFunctionals is the most outputs or sensors that a problem may have.
const MaxFunctionals = 1000

// Functionals are vectors c, of which each gives c·u without conjugation.
type Functionals struct {
	Re, Im  [][]float64   // Im is nil if all are real, and ends with the last that is not
	Counts  []int         // how many vectors each file holds
	Complex arrays.Source // a file that is not real, if there is one
}

// ReadFunctionals returns the vectors of length n that the files hold as rows or as columns.
func ReadFunctionals(files *arrays.Files, sources []arrays.Source, n int) (f Functionals, err error) {
	for _, source := range sources {
		m, err := files.ReadVectors(source, n, MaxFunctionals)
		if err != nil {
			return f, err
		}
		if im := m.Imag(); im != nil {
			f.Im = slices.Concat(f.Im, dense.New(len(f.Re)-len(f.Im), n), im)
			f.Complex = source
		}
		re := m.Real()
		f.Re = append(f.Re, re...)
		f.Counts = append(f.Counts, len(re))
		if len(f.Re) > MaxFunctionals {
			return f, source.Errorf("with this file there are %d vectors, and the most here is %d; export only what is needed",
				len(f.Re), MaxFunctionals)
		}
	}
	return f, nil
}

// Parts returns the real and the imaginary part of vector k. The latter may be nil for zero.
func (f Functionals) Parts(k int) (re, im []float64) {
	if k < len(f.Im) {
		im = f.Im[k]
	}
	return f.Re[k], im
}

// Real returns the functionals of a problem of the given form: for a complex one, a pair for each.
func (f Functionals) Real(form truth.Form) (functionals [][]float64) {
	if !form.Complex {
		return f.Re
	}
	for k := range f.Re {
		re, im := f.Parts(k)
		c := slices.Concat(re, make([]float64, len(re)))
		copy(c[len(re):], im)
		functionals = append(functionals, truth.Pair(c)...)
	}
	return functionals
}

// WriteFunctionals writes what Real returned as it was read. The writer must keep its first error.
func WriteFunctionals(w io.Writer, functionals [][]float64, form truth.Form) {
	if !form.Complex {
		arrays.WriteColumns(w, functionals...)
		return
	}
	var re, im [][]float64
	for pair := range slices.Chunk(functionals, 2) {
		n := len(pair[1]) / 2 // which is [Im c; Re c]
		re = append(re, pair[1][n:])
		im = append(im, pair[1][:n])
	}
	arrays.WriteComplexColumns(w, re, im)
}
