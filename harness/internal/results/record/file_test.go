package record

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The files in testdata are as released formats wrote them, and are never to be edited.
func TestEveryReleasedFormatOpensWhole(t *testing.T) {
	paths, _ := filepath.Glob("testdata/format-*.json")
	if len(paths) != Format {
		t.Fatalf("there are %d samples for %d formats", len(paths), Format)
	}
	for _, path := range paths {
		run, err := Load(path)
		if err != nil {
			t.Fatal(err)
		}
		stored, _ := os.ReadFile(path)
		again, _ := marshal(run)
		for line := range strings.Lines(string(stored)) {
			if line = strings.TrimRight(line, ",\n"); !strings.Contains(line, `"format"`) && !strings.Contains(string(again), line) {
				t.Errorf("%s: lost %.80s", path, line)
			}
		}
	}
}
