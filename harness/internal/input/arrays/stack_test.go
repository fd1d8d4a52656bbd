package arrays

import (
	"encoding/binary"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestRunsAreTransposedWhateverTheTile(t *testing.T) {
	for tile := 1; tile < 30; tile++ {
		got := make(inMemory, 24)
		err := transposeRuns(got, inMemory("aAbBcCdDeEfFgGhHiIjJkKlL"), 3, 4, 2, tile)
		if err != nil || string(got) != "aAeEiIbBfFjJcCgGkKdDhHlL" {
			t.Errorf("with tiles of %d bytes: got %s and %v", tile, got, err)
		}
	}
}

func TestALargeArrayIsReadFromEveryFormatWithoutRoomInMemory(t *testing.T) {
	shelf := &Shelf{Scratch: func(int64) (*os.File, error) { return os.CreateTemp(t.TempDir(), "") }}
	plain := npy(">f8", "False", "2, 3, 2", pack(binary.BigEndian, 0.0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11))
	m := mat{binary.LittleEndian}
	const mxDouble = 6
	variable := m.array(mxDouble, "u", m.ints(2, 3, 2), m.doubles(0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11))
	var files Files
	defer files.Close()
	for name, source := range map[string]Source{
		"npy": save(t, plain, ""), "npz": save(t, npz(map[string][]byte{"u": plain}), "u"), "MATLAB": save(t, m.file(variable), "u"),
	} {
		stack, err := files.OpenStack(source, shelf)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		got := make([]float64, 4)
		if err = stack.Cut(1, shelf); err == nil {
			err = stack.Read(2, []int{0, 1, 2}, got, nil)
		}
		if err != nil || !slices.Equal(got, []float64{4, 5, 10, 11}) || stack.MATLAB != (name == "MATLAB") {
			t.Errorf("%s: got %v and %v", name, got, err)
		}
	}

	if _, err := files.OpenStack(save(t, plain[:len(plain)-1], ""), shelf); err == nil || !strings.Contains(err.Error(), "truncated") {
		t.Errorf("for a file that is cut short, got %v", err)
	}
	stack, err := files.OpenStack(save(t, plain, ""), shelf)
	if err == nil {
		err = os.Chtimes(stack.Source.Path, time.Time{}, time.Unix(1, 0))
	}
	if err == nil {
		err = stack.Read(0, []int{0, 1, 2}, make([]float64, 12), nil)
	}
	if err == nil || !strings.Contains(err.Error(), "has changed") {
		t.Errorf("for a file that has changed, got %v", err)
	}
}
