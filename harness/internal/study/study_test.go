package study_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/study"
)

const clean = `tolerance = 1e-3
[[problem]]
s = [2, 3]
mesh = 16
[[strategy]]
plugin = "piecewise"
options = { cells = [3, 8], local = "pod" }
`

func load(t *testing.T, text string) (*study.Study, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.toml")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return study.Load(path)
}

func TestEverySpellingGivesTheSameStudy(t *testing.T) {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, bom).NewEncoder().String(clean)
		return text
	}
	for name, text := range map[string]string{
		"clean":    clean,
		"Windows":  "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"UTF-16":   utf16(unicode.LittleEndian, unicode.UseBOM),
		"unmarked": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"floats":   strings.NewReplacer("[2, 3]", "[2.0, 3e0]", "16", "16.0", "[3, 8]", "[3.0, 8]").Replace(clean),
		"subtable": strings.Replace(clean, `options = { cells = [3, 8], local = "pod" }`,
			"[strategy.options]\nlocal = 'pod'\ncells = [3, 8]", 1),
		"one table": strings.NewReplacer("[[", "[", "]]", "]").Replace(clean),
	} {
		s, err := load(t, text)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		got := []string{s.Problems[0].Name, s.Problems[1].Name, s.Strategies[0].Label(""), s.Strategies[1].Label("")}
		want := "checkerboard s=2 a_min=0.1 mesh=16|checkerboard s=3 a_min=0.1 mesh=16|piecewise cells=3 local=pod|piecewise " +
			"cells=8 local=pod"
		if strings.Join(got, "|") != want || s.Tolerance() != 1e-3 || s.Samples.Count != 1000 {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestBuiltInStudiesLoad(t *testing.T) {
	for _, name := range study.BuiltIn() {
		if s, err := study.Load(name); err != nil || len(s.Strategies) == 0 {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzLoad(f *testing.F) {
	for _, seed := range []string{
		clean, "problem = []\n[problem.a]", "[[problem]]\n[[problem.s]]\n[problem.s.t]", "a = [[1], {b = 1979-05-27}]",
		"samples = 3",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := load(t, text); err != nil && !errors.As(err, new(*input.Error)) {
			t.Errorf("not an input error: %v", err)
		}
	})
}
