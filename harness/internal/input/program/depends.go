// Package program identifies a user's program, a solver or a strategy, by its
// command and by the files that decide what it computes.
package program

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/document"
)

// ReadDepends returns the files and folders under a table's key "depends", as they are written.
func ReadDepends(r *document.Reader, t *document.Value) (depends []string) {
	for _, v := range r.Each(t, "depends") {
		if !r.Is(v, document.Text) {
			continue
		}
		name := v.Text
		info, err := os.Stat(locate(name, r.Dir))
		switch {
		case err != nil:
			// A name such as "mesh.mat:K" stands for its whole file.
			name = r.Locate(v).Path
			if within, err := filepath.Rel(r.Dir, name); err == nil && !filepath.IsAbs(v.Text) {
				name = within
			}
		case info.IsDir() && holds(locate(name, r.Dir), r.Dir):
			r.Fail(v, "depends: %q holds the study, and with it the cache and the results; "+
				"name the program's own files or subfolders", name)
		}
		depends = append(depends, name)
	}
	return depends
}

// locate returns the path of a name that is absolute or relative to dir.
func locate(name, dir string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

// holds reports whether a folder is dir, or lies above it.
func holds(folder, dir string) bool {
	within, err := filepath.Rel(physical(folder), physical(dir))
	return err == nil && filepath.IsLocal(within)
}

// physical returns the absolute path without links, as far as it can be found.
func physical(name string) string {
	if absolute, err := filepath.Abs(name); err == nil {
		name = absolute
	}
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		name = resolved
	}
	return name
}

// mostFiles limits a folder that a program depends on.
const mostFiles = 10_000

// A listing has the files under a folder, but for hidden ones and Python's bytecode.
type listing struct {
	root  string
	names []string // relative to root, in a fixed order
	// study, unless it is "", has links to folders followed, but for those that lead to this folder or above it.
	study string
}

// filesIn lists the files under root. For a file it returns ".".
func filesIn(root, study string) ([]string, error) {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []string{"."}, err
	}
	l := listing{root: root, study: study}
	err := l.walk(".", nil)
	return l.names, err
}

// walk adds a subfolder. The folders above it are remembered, so that a circle of links ends.
func (l *listing) walk(folder string, above []string) error {
	entries, err := os.ReadDir(filepath.Join(l.root, folder))
	if err != nil {
		return err
	}
	above = append(above, physical(filepath.Join(l.root, folder)))
	for _, entry := range entries {
		name := path.Join(folder, entry.Name())
		switch {
		case strings.HasPrefix(entry.Name(), ".") || entry.Name() == "__pycache__":
		case entry.IsDir() || l.follows(name, above):
			if err := l.walk(name, above); err != nil {
				return err
			}
		case len(l.names) == mostFiles:
			return fmt.Errorf("it holds more than the limit of %d files; name fewer", mostFiles)
		default:
			l.names = append(l.names, name)
		}
	}
	return nil
}

// follows reports whether a name is a link to a folder that belongs in the listing.
func (l *listing) follows(name string, above []string) bool {
	link := filepath.Join(l.root, name)
	info, err := os.Stat(link)
	if l.study == "" || err != nil || !info.IsDir() {
		return false
	}
	return !holds(link, l.study) && !slices.Contains(above, physical(link))
}
