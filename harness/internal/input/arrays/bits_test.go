package arrays

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

// Loads on uniform meshes are polynomials in k·2⁻ᵐ. As the mesh grows, their digits cross the middle of a double.
func TestExactDoublesInAPETScFileAreRead(t *testing.T) {
	for power := 1.0; power <= 4; power++ {
		for _, n := range []int{31, 127, 255, 511, 1023, 1447, 2047, 4095, 8191} {
			var values []float64
			var want [][]float64
			for k := range n {
				v := math.Pow(float64(k+1), power) * 0x1p-27
				values = append(values, v)
				want = append(want, []float64{v})
			}
			m, err := parse(petsc([]int32{petscVector, int32(n)}, values...), "")
			if err != nil {
				t.Errorf("%d values of power %g: %v", n, power, err)
			} else if !reflect.DeepEqual(m.Dense(), want) {
				t.Errorf("%d values of power %g are misread", n, power)
			}
		}
	}
}

func TestRealValuesInSingleComplexAreRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		n := 20 << random.IntN(9)
		size := math.Pow(10, 24*random.Float64()-12)
		var pairs []float32
		for range n {
			pairs = append(pairs, float32(size*random.NormFloat64()), 0)
		}
		_, err := parse(petsc([]int32{petscVector, int32(n)}, pairs...), "")
		if err == nil || !strings.Contains(err.Error(), errSingleComplex.Error()) {
			t.Errorf("%d values of size %g: got %v", n, size, err)
		}
	}
}

func TestAStoredFalseIsZero(t *testing.T) {
	const miDouble = 9
	for _, m := range []mat{little, big} {
		rows, spare := m.ints(0, 1, 0), m.ints(0, 1, 0, 0, 0, 0, 0, 0)
		for name, c := range map[string]struct{ rows, values []byte }{
			"bytes":                   {rows, m.element(miUint8, []byte{1, 0, 1})},
			"doubles":                 {rows, m.doubles(1, 0, 1)},
			"bytes tagged as doubles": {rows, m.element(miDouble, []byte{1, 0, 255})},
			"bytes with spare room":   {spare, m.element(miDouble, []byte{1, 0, 1, 0, 0, 0, 0, 0})},
			"spare rows alone":        {spare, m.element(miDouble, []byte{1, 0, 1})},
		} {
			file := m.file(m.array(mxSparse|logicalFlag, "mask", m.ints(2, 3), c.rows, m.ints(0, 1, 2, 3), c.values))
			read, err := parse(file, "")
			expect(t, name, func() string { return fmt.Sprint(read.Dense()) }, err, "[[1 0 1] [0 0 0]]")
		}
	}
}
