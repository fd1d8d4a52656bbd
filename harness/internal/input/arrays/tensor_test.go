package arrays

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"testing"
)

func TestThreeAxesAreReadFromEveryFormatThatHasThem(t *testing.T) {
	lastFastest := pack(binary.LittleEndian, 0.0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11)
	firstFastest := []float64{0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11}
	m := mat{binary.LittleEndian}
	const mxDouble = 6
	for name, source := range map[string]Source{
		"C":       save(t, npy("<f8", "False", "2, 3, 2", lastFastest), ""),
		"Fortran": save(t, npy("<f8", "True", "2, 3, 2", pack(binary.LittleEndian, firstFastest...)), ""),
		"npz":     save(t, npz(map[string][]byte{"u": npy("<f8", "False", "2, 3, 2", lastFastest)}), "u"),
		"MATLAB":  save(t, m.file(m.compressed(m.array(mxDouble, "u", m.ints(2, 3, 2), m.doubles(firstFastest...)))), "u"),
	} {
		var files Files
		defer files.Close()
		tensor, err := files.ReadTensor(source)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		got := fmt.Sprint(tensor.Rows(), tensor.Permute(1, 2, 0).Rows())
		if want := "[[0 1 2 3 4 5] [6 7 8 9 10 11]] [[0 6 1 7] [2 8 3 9] [4 10 5 11]]"; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
		if _, err := files.ReadDense(source); !errors.Is(err, ErrAxes) {
			t.Errorf("%s: as a matrix, got %v", name, err)
		}
		source.Variable += "(:,1)"
		if _, err := files.ReadTensor(source); err == nil || !strings.Contains(err.Error(), "only of a matrix") {
			t.Errorf("%s: for a part, got %v", name, err)
		}
	}
}
