package terminal_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/terminal"
)

func TestFoldingHangsTextAndKeepsWhatGetsCopied(t *testing.T) {
	t.Setenv("COLUMNS", "40")
	path := strings.Repeat("/long", 10)
	var out strings.Builder
	w := terminal.Folding(&out)
	fmt.Fprint(w, "  --out  the folder for the results,")
	fmt.Fprintf(w, " or the default one\nsee %s now\n    rombench run study.toml --out %[1]s\n", path)
	want := fmt.Sprintf("  --out  the folder for the results, or\n         the default one\nsee\n%s\nnow\n    rombench run "+
		"study.toml --out %[1]s\n", path)
	if out.String() != want {
		t.Errorf("got\n%s", &out)
	}
}

func TestAPipeHasNoWidth(t *testing.T) {
	for _, columns := range []string{"", "wide", "-3"} {
		t.Setenv("COLUMNS", columns)
		if terminal.Width(&strings.Builder{}) != terminal.Unlimited {
			t.Errorf("COLUMNS=%s sets a width", columns)
		}
	}
}
