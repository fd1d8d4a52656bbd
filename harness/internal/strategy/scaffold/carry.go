package scaffold

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// carried is the folder of a project that holds its own copy of rombench. The module's path is only a name, and a
// checkout's remote may be private, or lack its commits. So a project takes along what it needs, and fetches none of it.
const carried = "third_party/rombench"

// parts are the files and folders of a checkout from which the commands and the SDKs are built.
var parts = []string{"LICENSE", "go.mod", "go.sum", "fem", "harness", "plugins", "shared"}

// sourceEndings tell the sources from whatever else a user keeps in a checkout, which the project must not publish.
var sourceEndings = []string{
	".go", ".s", ".h", ".c", ".sh", ".proto", ".py", ".pyi", ".typed", ".toml", ".tmpl", ".yml", ".html", ".css", ".js", ".gz",
}

// copyCommand is the shell's way to carry a checkout, for a user to type in the project's folder.
func copyCommand() string {
	// Unlike carry, cp takes the tests too, and go mod tidy looks for what they import from internal.
	names := strings.Join(parts, " ") + " internal"
	return "mkdir " + carried + " && (cd /path/to/your/rombench/checkout && cp -R " + names + ` "$OLDPWD/` + carried + `")`
}

// carry adds the sources of a checkout to the project, as they are on disk.
func (p *project) carry(checkout string) error {
	tree := os.DirFS(checkout)
	visit := func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && !holdsSources(filepath.Join(checkout, name)):
			return fs.SkipDir
		case entry.IsDir() || !isSource(name):
			return nil
		}
		p.files[path.Join(carried, name)], err = fs.ReadFile(tree, name)
		return err
	}
	for _, part := range parts {
		if err := fs.WalkDir(tree, part, visit); err != nil {
			return err
		}
	}
	return nil
}

func isSource(name string) bool {
	if strings.HasSuffix(name, "_test.go") || strings.HasPrefix(path.Base(name), ".") {
		return false
	}
	return slices.Contains(parts, name) || slices.Contains(sourceEndings, path.Ext(name))
}

// holdsSources is false for a folder of tests or of a build's leavings, and for a user's own module or virtual environment.
func holdsSources(folder string) bool {
	name := filepath.Base(folder)
	if strings.HasPrefix(name, ".") || slices.Contains([]string{"e2e", "testdata", "tests", "build"}, name) {
		return false
	}
	return !slices.ContainsFunc([]string{"go.mod", "pyvenv.cfg", ".git", "results.json"}, func(mark string) bool {
		_, err := os.Lstat(filepath.Join(folder, mark))
		return err == nil
	})
}
