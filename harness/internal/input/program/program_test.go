package program

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/rombench/rombench/harness/internal/digest"
)

func write(t *testing.T, dir, name, text string) {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
}

func fingerprint(t *testing.T, c Command) *Fingerprint {
	t.Helper()
	f, err := c.Fingerprint()
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestTheHashFollowsWhatACommandReads(t *testing.T) {
	for _, c := range []struct {
		args, depends []string
		edited        string
		seen          bool
	}{
		{[]string{"mesh"}, nil, "mesh", true},
		{[]string{"--mesh=mesh"}, nil, "mesh", true},
		{[]string{"-c", `python3 'solve.py' "$0" "$1"`}, nil, "solve.py", true},
		{[]string{"-m", "solve"}, nil, "solve.py", true},
		{[]string{"-um", "solve"}, nil, "solve.py", true},
		{[]string{"-msolve"}, nil, "solve.py", true},
		{[]string{"-c", "exec python3 -m solve"}, nil, "solve.py", true},
		{[]string{"-m", "pack"}, nil, "pack/__main__.py", true},
		{[]string{"-m", "pack.main"}, nil, "pack/inner/helper.py", true},
		{[]string{"-m", "pack"}, nil, "pack/output.log", false},
		{[]string{"solve"}, nil, "solve.py", false},
		{nil, []string{"case"}, "shared/steps", true},
		{nil, []string{"case/link"}, "shared/steps", true},
		{nil, []string{"case"}, "case/__pycache__/a.pyc", false},
		{nil, []string{"case"}, "results/log", false},
	} {
		dir := t.TempDir()
		for _, name := range []string{"run", "case/a", "shared/b", c.edited} {
			write(t, dir, name, "one")
		}
		// The last two links make a circle, and lead back to the study.
		for link, target := range map[string]string{"case/link": "../shared", "shared/circle": "../case", "case/up": ".."} {
			if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
				t.Fatal(err)
			}
		}
		command := Command{Path: filepath.Join(dir, "run"), Args: c.args, Dir: dir, Depends: c.depends}
		before := fingerprint(t, command)
		write(t, dir, c.edited, "another")
		if differs := fingerprint(t, command).Hash != before.Hash; differs != c.seen || (before.Changed() != "") != c.seen {
			t.Errorf("%+v: the hash differs: %t; changed: %q", c, differs, before.Changed())
		}
	}
}

func TestThePlainHashIsThatOfStoredRows(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "run", "text")
	command := Command{Path: filepath.Join(dir, "run"), Dir: dir}
	sum, err := digest.File(command.Path)
	if got := fingerprint(t, command).Plain; err != nil || got != sum {
		t.Errorf("got %s and %v", got, err)
	}
	command.Args = []string{"--file=run", "run"}
	if got := fingerprint(t, command).Plain; got != digest.Of(sum, "--file=run", sum) {
		t.Errorf("got %s", got)
	}
}
