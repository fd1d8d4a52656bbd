package snapshots

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
)

// The file may be meant for another problem of the study, and so have other columns.
func TestADataSetSaysThatItDoesNotUseASamplesFile(t *testing.T) {
	r := &document.Reader{Dir: t.TempDir()}
	for name, text := range (files{"p": npy(y...), "u": npy(u...), "test.csv": "a,b,c\n1,2,3\n"}) {
		if err := os.WriteFile(filepath.Join(r.Dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	root, err := document.Parse("study", "points = 'p'\nsolutions = 'u'\nheld_out = 1")
	if err != nil {
		t.Fatal(err)
	}
	in, err := problem.New(read(r, root)[0], problem.Samples{File: &arrays.Source{Path: filepath.Join(r.Dir, "test.csv")}}, true)
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(in.Points(), y[3:]) {
		t.Errorf("the test samples are %v", in.Points())
	}
	if len(in.Notices) != 1 || !strings.Contains(in.Notices[0], "test.csv are not used") ||
		!strings.Contains(in.Notices[0], "held_out") {
		t.Errorf("the notices are %q", in.Notices)
	}
}
