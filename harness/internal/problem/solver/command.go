package solver

import (
	"fmt"
	"os"
	"path/filepath"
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
	for _, file := range r.Sources(t, "depends") {
		c.depends = append(c.depends, file.Path)
	}
	return c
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
	named := func(word string) string {
		if filepath.IsAbs(word) {
			return digest(word)
		}
		return digest(filepath.Join(c.dir, word))
	}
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
		parts = append(parts, digest(path))
	}
	if digests.Err == nil {
		c.hash = record.Hash(parts...)
	}
	return digests.Err
}

// unchanged keeps the solutions of an edited solver from being taken for those of the one that was hashed.
func (c *command) unchanged() error {
	for path, then := range c.files {
		if now, err := os.Stat(path); err != nil || now.Size() != then.Size() || !now.ModTime().Equal(then.ModTime()) {
			return fmt.Errorf("%s changed while the solver was in use; run the study again, and if the solver writes that file, do not name it in the command", path)
		}
	}
	return nil
}
