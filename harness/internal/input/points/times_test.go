package points

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
)

func TestTimesAreARowOrAColumnAndNoneIsDropped(t *testing.T) {
	for text, want := range map[string]string{
		"t\n0\n0.5\n2\n":     "[0 0.5 2]",
		"0 0.5 2\n":          "[0 0.5 2]",
		"0,0.5,2\n0,0.5,2\n": "[0 0.5 2]",
		"t\n０\n0.5\n2\n":     `t.csv:2: "０" is not a number`,
		"t\n0\n2\n0.5\n":     "t.csv:4: the times do not increase",
	} {
		path := filepath.Join(t.TempDir(), "t.csv")
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		times, _, err := ReadTimes(arrays.Source{Path: path})
		if got := fmt.Sprint(times, err); !strings.Contains(got, want) || strings.HasPrefix(want, "[") && err != nil {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
