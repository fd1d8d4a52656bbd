package solver

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// A command is the user's program, with the files that decide what it computes.
type command struct {
	input.Place
	words, depends []string
	dir            string // the study's, in which it runs

	// resolve sets these.
	program, hash string
	files         map[string]os.FileInfo // as they were when they were hashed
}

func readCommand(r *document.Reader, t *document.Value) command {
	c := command{dir: r.Dir}
	for _, v := range r.Each(t, "command") {
		if r.Is(v, document.Text) {
			c.words, c.Place = append(c.words, v.Text), t.Field("command").Place
		}
	}
	if c.words == nil {
		r.Fail(t, `a solver needs command = ["PROGRAM", ...], such as ["python3", "solve.py"]`)
	}
	for _, v := range r.Each(t, "depends") {
		if !r.Is(v, document.Text) {
			continue
		}
		path := c.path(v.Text)
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			path = r.Locate(v).Path
		} else if holds(path, c.dir) {
			r.Fail(v, "depends: %q holds the study, and with it the cache and the results; name the solver's own files or subfolders", v.Text)
		}
		c.depends = append(c.depends, path)
	}
	return c
}

// holds reports whether a folder is dir, or lies above it.
func holds(folder, dir string) bool {
	folder, _ = filepath.Abs(folder) // without a working directory nothing else works either
	dir, _ = filepath.Abs(dir)
	within, err := filepath.Rel(folder, dir)
	return err == nil && filepath.IsLocal(within)
}

func (c *command) path(word string) string {
	if filepath.IsAbs(word) {
		return word
	}
	return filepath.Join(c.dir, word)
}

// resolve finds the program, and hashes it with its words and the files that they name:
// whole, or in part, as in --mesh=wing.msh and in a line for the shell.
func (c *command) resolve() (err error) {
	if c.hash != "" {
		return nil
	}
	if c.program, err = process.Locate(c.words[0], c.dir); err != nil {
		return c.Errorf("%v", err)
	}
	var digests problem.Digests
	c.files = map[string]os.FileInfo{}
	digest := func(path string) string {
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() {
			return ""
		}
		c.files[path] = info
		return digests.File(path)
	}
	named := func(word string) string { return digest(c.path(word)) }
	parts := []string{digest(c.program)}
	for _, word := range c.words[1:] {
		if whole := named(word); whole != "" {
			parts = append(parts, whole)
			continue
		}
		_, value, _ := strings.Cut(word, "=")
		parts = append(parts, word, named(value))
		for _, piece := range strings.FieldsFunc(word, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`=,;"'()<&|`, r) }) {
			parts = append(parts, named(piece))
		}
	}
	for _, path := range c.depends {
		inside, err := filesIn(path)
		if err != nil {
			return c.Errorf("cannot depend on %s: %v", path, err)
		}
		for _, name := range inside {
			parts = append(parts, name, digest(filepath.Join(path, name)))
		}
	}
	if digests.Err == nil {
		c.hash = record.Hash(parts...)
	}
	return digests.Err
}

// filesIn lists the files under a folder, but for hidden ones and Python's bytecode. For a file it returns ".".
func filesIn(path string) (names []string, err error) {
	const most = 10_000
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{"."}, err
	}
	err = fs.WalkDir(os.DirFS(path), ".", func(name string, d fs.DirEntry, err error) error {
		switch skip := name != "." && (strings.HasPrefix(d.Name(), ".") || d.Name() == "__pycache__"); {
		case err != nil:
			return err
		case len(names) == most:
			return fmt.Errorf("it holds more than the limit of %d files; name fewer", most)
		case skip && d.IsDir():
			return fs.SkipDir
		case !skip && !d.IsDir():
			names = append(names, name)
		}
		return nil
	})
	return names, err
}

// watched names the files that were hashed, or the first few.
func (c *command) watched() string {
	const most = 5
	var names []string
	for _, path := range slices.Sorted(maps.Keys(c.files)) {
		names = append(names, filepath.Base(path))
	}
	if len(names) > most {
		names = append(names[:most-1], fmt.Sprint(len(names)-most+1, " more files"))
	}
	return input.List(names)
}

// unchanged keeps the solutions of an edited solver from being taken for those of the one that was hashed.
func (c *command) unchanged() error {
	for path, then := range c.files {
		if now, err := os.Stat(path); err != nil || now.Size() != then.Size() || !now.ModTime().Equal(then.ModTime()) {
			return fmt.Errorf("%s changed while the solver was in use; run the study again, and if the solver writes that file, name it neither in command nor in depends", path)
		}
	}
	return nil
}
