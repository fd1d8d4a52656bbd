package arrays

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
)

func seeds() []sample {
	all := slices.Concat(more, complexes)
	for _, name := range slices.Sorted(maps.Keys(readable)) {
		all = append(all, readable[name])
	}
	for _, text := range slices.Sorted(maps.Keys(squares)) {
		all = append(all, sample{data: []byte(text + "\n")})
	}
	return all
}

// survive demands of any input, by one of the readers, an error for the user or a matrix that keeps its promises.
func survive(t *testing.T, data []byte, variable string, reader uint8) {
	files := holding(data)
	s := Source{"f", variable}
	n := int(reader / 4 % 5)
	files.Complex = true
	var (
		m   *Matrix
		d   *Dense
		err error
	)
	switch reader % 4 {
	case 0:
		m, err = files.Read(s)
	case 1:
		m, err = files.ReadSquare(s, n)
	case 2:
		d, err = files.ReadVectors(s, 1+n, 1+n%2)
	default:
		d, err = files.ReadDense(s)
	}
	_, isInput := errors.AsType[*input.Error](err)
	switch {
	case err != nil && !isInput:
		t.Fatalf("%q gives %v", data, err)
	case err != nil:
	case d != nil:
		if len(d.values.re) != d.Rows*d.Cols || d.values.im != nil && len(d.values.im) != len(d.values.re) ||
			reader%4 == 2 && len(d.Real()[0]) != 1+n {
			t.Fatalf("%q gives %+v", data, d)
		}
	case !(m.Rounding > 0 && m.Rounding < 1e-3) || slices.ContainsFunc(slices.Concat(m.Entries, m.Imag), func(e fem.Entry) bool {
		return e.Row < 0 || int(e.Row) >= m.Rows || e.Col < 0 || int(e.Col) >= m.Cols || e.Value == 0 || e.Value-e.Value != 0
	}):
		t.Fatalf("%q gives %+v", data, m)
	}
}

func FuzzRead(f *testing.F) {
	for k, c := range seeds() {
		f.Add(c.data, c.variable, uint8(k))
	}
	f.Fuzz(survive)
}

func TestSeededMutations(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	for _, c := range seeds() {
		rng := rand.New(rand.NewPCG(1, uint64(len(c.data))))
		for k := range uint8(200) {
			data := slices.Clone(c.data)
			for range 1 + rng.IntN(3) {
				data[rng.IntN(len(data))] = []byte{0, 1, 0x7f, 0xff, '9', '-', '\n', byte(rng.Uint32())}[rng.IntN(8)]
			}
			survive(t, data, c.variable, k)
			survive(t, c.data[:rng.IntN(len(data))], c.variable, k)
		}
	}
}
