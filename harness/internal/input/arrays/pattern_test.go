package arrays

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// folderOf returns a folder with empty files. Its own name would be a pattern.
func folderOf(t *testing.T, names ...string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "set [1]*")
	for _, name := range names {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, nil, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestPatternsComeInTheOrderOfTheirNumbers(t *testing.T) {
	for _, c := range []struct{ pattern, variable, files, others string }{
		{"u_*.npy", "", "u_0.npy u_2.npy u_010.npy u_11.npy", "v_1.npy u_5.npy/folder"},
		{"*.npy", "", "1.npy 2.npy", "._1.npy"},
		{"*/p", "", "0/p 1e-05/p 0.25/p 0.5/p 2/p 10/p", ".old/p"},
		{"run_*/*/p", "", "run_2/9/p run_2/10/p run_10/9/p", ""},
		{"u-*", "", "u-1-2 u-1-10 u-2-1 u-10-1", ""},
		{"mu*.csv", "(:,2)", "mu-10.csv mu-0.5.csv mu0.csv mu2.csv", ""},
		{"a_*.h5", ":fields/p", "a_-2.h5 a_-1.h5", ""},
		{"[1-9]*/U", "", "5/U 10/U", "0/U"},
		{"u[1].npy", "", "u[1].npy", "u1.npy"},
		{"u*.npy", "", "u*.npy", "u1.npy"},
		{"w_*.npy", "", "", "u_1.npy"},
	} {
		dir := folderOf(t, strings.Fields(c.files+" "+c.others)...)
		var want []string
		for _, name := range strings.Fields(c.files) {
			want = append(want, filepath.Join(dir, name)+c.variable)
		}
		if got := namesOf(Expand(c.pattern+c.variable, dir)); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", c.pattern, got, want)
		}
	}
}

func TestNumbersAndOrderOfAList(t *testing.T) {
	for _, c := range []struct {
		list, numbers string
		refused       bool
	}{
		{"u_1.npy u_2.npy u_10.npy", "[[1] [2] [10]]", false},
		{"u_1.npy u_10.npy u_2.npy", "[[1] [10] [2]]", true},
		{"u_10.npy u_1.npy u_2.npy", "[[10] [1] [2]]", true},
		{"u_2.npy u_1.npy u_10.npy", "[[2] [1] [10]]", false},
		{"f.h5:u1 f.h5:u10 f.h5:u2", "[[1] [10] [2]]", true},
		{"r1/100/0.5 r2/100/0.25", "[[1 0.5] [2 0.25]]", false},
		{"test.npy train.npy", "[]", false},
		{"u_1.npy", "[]", false},
	} {
		var sources []Source
		for _, text := range strings.Fields(c.list) {
			sources = append(sources, ParseSource(text))
		}
		if got, err := fmt.Sprint(Numbers(sources)), CheckOrder(sources); got != c.numbers || (err != nil) != c.refused {
			t.Errorf("%s: got %s and %v", c.list, got, err)
		}
	}
}
