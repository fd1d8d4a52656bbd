package e2e

import (
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestImportRules holds the layout of docs/architecture.md.
func TestImportRules(t *testing.T) {
	allowed := map[string][]string{
		"fem": {"fem"}, "shared": {"fem", "shared"}, "plugins": {"fem", "shared", "plugins/internal"}, "harness": {"fem", "shared", "harness"},
	}
	checked := 0
	for _, name := range sources() {
		if filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			continue
		}
		parts := strings.Split(name, "/")
		may := append(slices.Clone(allowed[parts[0]]), parts[0]+"/"+parts[1])
		for _, spec := range must(parser.ParseFile(token.NewFileSet(), filepath.Join(checkout, name), nil, parser.ImportsOnly)).Imports {
			path, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/rombench/rombench/")
			if !ours {
				continue
			}
			if checked++; !slices.ContainsFunc(may, func(prefix string) bool { return strings.HasPrefix(path+"/", prefix+"/") }) {
				t.Errorf("%s imports %s", name, path)
			}
			if path == "fem/checkerboard" && parts[0] != "harness" {
				t.Errorf("%s knows the checkerboard; a strategy must work on any problem", name)
			}
		}
	}
	if checked == 0 {
		t.Error("no import was checked")
	}
}
