package e2e

import (
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestImportRules holds the layout of docs/architecture.md.
func TestImportRules(t *testing.T) {
	allowed := map[string][]string{
		"fem": {"fem"}, "shared": {"fem", "shared"}, "plugins": {"fem", "shared", "plugins/internal"}, "harness": {"fem",
			"shared", "harness"},
	}
	// Either only the matching files may import the path, or all but those.
	rules := []struct {
		path, file string
		only       bool
		reason     string
	}{
		{`^fem/checkerboard$`, `/(problem/checkerboard|peer)/`, true, "only its kind knows the checkerboard"},
		{`/problem/checkerboard$`, `/problem/kinds/`, true, "only the list of kinds names one"},
		{`/internal/(strategy|study|plan|row|run|cli)\b|^shared/wire`, `/internal/model/`, false, "scoring is mathematics"},
		{`/internal/(study|plan|row|run|cli)\b|/problem$|/model/`, `/strategy/host/`, false, "running a plugin needs no study"},
		{`/internal/(strategy|model|study|plan|row|run|cli)\b`, `/internal/problem/`, false, "a problem knows no strategy"},
		{
			`/internal/results/`, `/internal/(problem|model/score|input|bench|budget)/`,
			false, "results are made of what these find",
		},
		{`/internal/(plan|run)$`, `/internal/(row|bench)/`, false, "a row does not know who asks for it"},
		{`/internal/cli\b`, `/internal/cli/|/cmd/`, true, "only the commands know the terminal"},
		{`.`, `/results/rank/`, false, "ranking is mathematics on numbers"},
	}
	checked := 0
	for _, name := range sources() {
		if filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			continue
		}
		parts := strings.Split(name, "/")
		may := append(slices.Clone(allowed[parts[0]]), parts[0]+"/"+parts[1])
		for _, spec := range must(parser.ParseFile(token.NewFileSet(), filepath.Join(checkout, name), nil,
			parser.ImportsOnly)).Imports {
			path, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/rombench/rombench/")
			if !ours {
				continue
			}
			checked++
			if !slices.ContainsFunc(may, func(prefix string) bool { return strings.HasPrefix(path+"/", prefix+"/") }) {
				t.Errorf("%s imports %s", name, path)
			}
			for _, rule := range rules {
				if regexp.MustCompile(rule.path).MatchString(path) &&
					regexp.MustCompile(rule.file).MatchString(name) != rule.only {
					t.Errorf("%s imports %s, but %s", name, path, rule.reason)
				}
			}
		}
	}
	if checked == 0 {
		t.Error("no import was checked")
	}
}
