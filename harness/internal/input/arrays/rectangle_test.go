package arrays

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func rectangleOf(t *testing.T, text string, rows, cols int) (*Matrix, error) {
	path := filepath.Join(t.TempDir(), "C.txt")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	var files Files
	defer files.Close()
	return files.ReadRectangle(Source{Path: path}, rows, cols)
}

func TestRectanglesInPlainText(t *testing.T) {
	const (
		fromOne  = "1 1 0.5\n1 2 -1\n2 3 2\n2 5 7\n"
		fromZero = "0 0 0.5\n0 1 -1\n1 2 2\n1 4 7\n"
	)
	want := [][]float64{{0.5, -1, 0, 0, 0}, {0, 0, 2, 0, 7}, {0, 0, 0, 0, 0}}
	for name, c := range map[string]struct {
		text               string
		rows, cols, result int
	}{
		"in full":                {"0.5 -1 0 0 0\n0 0 2 0 7\n", 0, 5, 2},
		"from 1":                 {fromOne, 0, 5, 2},
		"from 0":                 {fromZero, 0, 5, 2},
		"with a known empty row": {fromOne, 3, 5, 3},
		"below its size":         {"3 5 4\n" + fromOne, 0, 5, 3},
		"from 0 below its size":  {"3 5 4\n" + fromZero, 0, 5, 3},
		"closed":                 {fromOne + "3 5 0\n", 0, 5, 3},
		"from 0 and closed":      {fromZero + "2 4 0\n", 0, 5, 3},
		"from 0, with its size":  {fromZero + "3 5 0\n", 0, 5, 3},
	} {
		m, err := rectangleOf(t, c.text, c.rows, c.cols)
		if err != nil || !reflect.DeepEqual(m.Dense(), want[:c.result]) {
			t.Errorf("%s: got %+v, %v", name, m, err)
		}
	}
}

func TestRectanglesInDoubtAreRefused(t *testing.T) {
	for want, c := range map[string]struct {
		text       string
		rows, cols int
	}{
		"count from 0 or from 1":          {"1 1 0.5\n2 4 1.5\n", 0, 5},
		"triplets or a 2 × 3 matrix":      {"1 1 0.5\n2 3 1.5\n", 0, 3},
		"give the size and 4 entries, an": {"2 5 4\n1 1 0.5\n1 2 -1\n2 5 2\n", 0, 5},
	} {
		if _, err := rectangleOf(t, c.text, c.rows, c.cols); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestZerosAndOnesOfTheWrongWidthAreNoTriplets(t *testing.T) {
	if m, err := rectangleOf(t, "1 0 0\n0 1 0\n0 0 1\n0 0 1\n", 4, 2); err != nil || m.Cols != 3 {
		t.Errorf("got %+v, %v", m, err)
	}
}
