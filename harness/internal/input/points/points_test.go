package points

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/arrays"
)

var box = fem.Box{Lo: []float64{0.1, 1.0 / 3}, Hi: []float64{0.3, 10}}

func save(t *testing.T, text string) arrays.Source {
	s := arrays.Source{Path: filepath.Join(t.TempDir(), "p")}
	if err := os.WriteFile(s.Path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return s
}

func npy(rows ...[]float64) string {
	var b bytes.Buffer
	_ = arrays.WriteNPY(&b, rows) // a buffer takes everything
	return b.String()
}

func TestRead(t *testing.T) {
	for text, want := range map[string]string{
		"c,k\n2,0.2\n":                                    "[[0.2 2]] 0",
		"0.30000000000000004 2\n":                         "[[0.3 2]] 0",
		"0.30000001192092896 10.000000953674316\n":        "[[0.3 10]] 1",
		"0.2 0.333333\n":                                  "[[0.2 0.3333333333333333]] 1",
		"0,1\n0.2,2.0\n":                                  "[[0.2 2]] 1",
		npy([]float64{float64(float32(0.3)), 1}):          "[[0.3 1]] 1",
		npy([]float64{0.1, 0.2, 0.3}, []float64{1, 2, 3}): "[[0.1 1] [0.2 2] [0.3 3]] 0",
		"0.2 1\n\n0.2 10.001\n":                           "p:3: this sample is outside the box: parameter c is 10.001",
		"0.2 0.3\n":                                       "outside the box",
		"0.2 10.000001\n0.2123456789012345 1\n":           "outside the box",
		npy([]float64{0.2, 1}, []float64{1, 1}):           "row 2 is outside the box",
		npy([]float64{0.2, 1, 1}):                         "the array is 1 × 3",
	} {
		rows, notices, err := new(Cache).Read(save(t, text), box, []string{"k", "c"})
		if err == nil && fmt.Sprint(rows, len(notices)) != want || err != nil && !strings.Contains(err.Error(), want) ||
			errors.Is(err, ErrOutside) != strings.Contains(want, "outside") {
			t.Errorf("%q: got %v, %q, %v; want %s", text, rows, notices, err, want)
		}
	}
}

func TestPointsOutsideAreMarked(t *testing.T) {
	if s, err := ReadMarked(save(t, "0.2 1\n5 1\n"), box, nil); err != nil ||
		fmt.Sprint(s.Rows, s.Outside) != "[[0.2 1] [5 1]] [false true]" {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestWithoutABox(t *testing.T) {
	for text, want := range map[string]string{
		"run,mach,angle\n1,0.8,2\n2,0.7,3\n": "[mach angle] [[0.8 2] [0.7 3]]",
		npy([]float64{1, 2, 3}):              "[] [[1 2 3]]",
	} {
		if s, err := ReadFree(save(t, text)); err != nil || fmt.Sprint(s.Names, s.Rows) != want {
			t.Errorf("%q: got %v, %v", text, s, err)
		}
	}
	if _, err := ReadFree(save(t, "0,1\n0.5,2.0\n")); err == nil ||
		!strings.Contains(err.Error(), "p:1: this line may be a sample") {
		t.Errorf("got %v", err)
	}
}

func TestProblemsShareOneReading(t *testing.T) {
	var c Cache
	s := save(t, "0.2 1\n")
	for range 2 {
		if rows, _, err := c.Read(s, box, nil); err != nil || len(rows) != 1 {
			t.Errorf("got %v, %v", rows, err)
		}
		_ = os.Remove(s.Path) // it is there only the first time
	}
	if _, _, err := c.Read(s, box, []string{"k", "c"}); err == nil {
		t.Error("other names were given the same columns")
	}
}
