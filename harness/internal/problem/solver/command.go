package solver

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/program"
	"github.com/rombench/rombench/harness/internal/machine/process"
)

// A command is the user's program, with the files that decide what it computes. It runs in the study's folder.
type command struct {
	input.Place
	program.Command
	words       []string
	fingerprint *program.Fingerprint // resolve sets it, with Path and Args
}

func readCommand(r *document.Reader, t *document.Value) command {
	var c command
	for _, v := range r.Each(t, "command") {
		if r.Is(v, document.Text) {
			c.words = append(c.words, v.Text)
			c.Place = t.Field("command").Place
		}
	}
	if c.words == nil {
		r.Fail(t, `a solver needs command = ["PROGRAM", ...], such as ["python3", "solve.py"]`)
	}
	c.Dir = r.Dir
	c.Depends = program.ReadDepends(r, t)
	return c
}

// resolve finds the program, and takes its fingerprint.
func (c *command) resolve() (err error) {
	if c.fingerprint != nil {
		return nil
	}
	if c.Path, err = process.Locate(c.words[0], c.Dir); err != nil {
		return c.Errorf("%v", err)
	}
	c.Args = c.words[1:]
	fingerprint, err := c.Fingerprint()
	if err != nil {
		return c.Errorf("%v", err)
	}
	c.fingerprint = fingerprint
	return nil
}

// portableWords returns the words with the paths that lie in the study's folder made relative to it,
// so that the folder can be moved.
func (c *command) portableWords() []string {
	dir, _ := filepath.Abs(c.Dir) // without a working directory nothing else works either
	words := slices.Clone(c.words)
	for i, word := range words {
		if within, err := filepath.Rel(dir, word); err == nil && filepath.IsLocal(within) {
			words[i] = within
		} else if c.fingerprint.Files[filepath.Join(c.Dir, word)] != nil {
			words[i] = filepath.Clean(word)
		}
	}
	return words
}

// watched names the files that were hashed, or the first few.
func (c *command) watched() string {
	const most = 5
	var names []string
	for _, path := range slices.Sorted(maps.Keys(c.fingerprint.Files)) {
		names = append(names, filepath.Base(path))
	}
	if len(names) > most {
		names = append(names[:most-1], fmt.Sprint(len(names)-most+1, " more files"))
	}
	return input.List(names)
}

// unchanged keeps the solutions of an edited solver from being taken for those of the one that was hashed.
func (c *command) unchanged() error {
	if path := c.fingerprint.Changed(); path != "" {
		return fmt.Errorf("%s changed while the solver was in use; run the study again, "+
			"and if the solver writes that file, name it neither in command nor in depends", path)
	}
	return nil
}
