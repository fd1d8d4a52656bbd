package solver

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rombench/rombench/harness/internal/digest"
)

// folderOf returns the folder for a command whose program is ./run, and marks it as a run would.
func (b *bench) folderOf(args ...string) folder {
	d := &definition{names: []string{"y"}, command: command{words: append([]string{"./run"}, args...)}}
	d.command.Dir = b.dir
	if err := d.findFolder(); err != nil {
		b.Fatal(err)
	}
	d.mark()
	return d.folder
}

// writeFirstFormat makes a folder with one entry, for a command whose arguments were hashed as the given parts.
func (b *bench) writeFirstFormat(args []string, parts ...string) string {
	hash := digest.Of(append([]string{b.digest("run")}, parts...)...)
	dir := filepath.Join("rombench-cache", digest.Of(hash, "y"))
	b.write(dir+"/entry"+entrySuffix, "")
	b.write(dir+"/"+aboutFile, fmt.Sprintf("rombench keeps here the solutions of %q, for the parameters",
		append([]string{"./run"}, args...)))
	return filepath.Join(b.dir, dir)
}

func (b *bench) digest(name string) string { return must(digest.File(filepath.Join(b.dir, name))) }

func newFolderBench(t *testing.T) *bench {
	b := newBench(t, "", "")
	if err := os.WriteFile(filepath.Join(b.dir, "run"), []byte("#!/bin/sh\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"coarse/case", "fine/case", "solve.py"} {
		b.write(name, "equal")
	}
	return b
}

func TestFilesOfEqualContentHaveFoldersOfTheirOwn(t *testing.T) {
	b := newFolderBench(t)
	coarse := b.folderOf("coarse/case")
	if coarse.path == b.folderOf("fine/case").path || coarse.notices != nil {
		t.Errorf("got %+v", coarse)
	}
	for _, spelling := range []string{"./coarse/case", filepath.Join(b.dir, "coarse/case")} {
		if b.folderOf(spelling).path != coarse.path {
			t.Errorf("%s has another folder", spelling)
		}
	}
}

func TestAFolderOfTheFirstFormatGoesToItsOwnCommandWithANotice(t *testing.T) {
	b := newFolderBench(t)
	old := b.writeFirstFormat([]string{"coarse/case"}, b.digest("coarse/case"))
	for range 2 {
		if other := b.folderOf("fine/case"); other.path == old {
			t.Error("another command has it")
		}
		own := b.folderOf("coarse/case")
		if own.path != old || len(own.notices) != 1 || !strings.Contains(own.notices[0], old) {
			t.Errorf("got %+v", own)
		}
	}
}

func TestAFolderOfTheFirstFormatIsLeftWhenTheModuleIsEdited(t *testing.T) {
	b := newFolderBench(t)
	args := []string{"-m", "solve"}
	old := b.writeFirstFormat(args, "-m", "", "", "solve", "", "")
	later := time.Now().Add(time.Hour)
	if err := os.Chtimes(filepath.Join(b.dir, "solve.py"), later, later); err != nil {
		t.Fatal(err)
	}
	if got := b.folderOf(args...); got.path == old || !strings.Contains(fmt.Sprint(got.notices), "solve.py is newer") {
		t.Errorf("got %+v", got)
	}
	if err := os.Remove(filepath.Join(old, aboutFile)); err != nil || b.folderOf(args...).path != old {
		t.Errorf("the cure of the notice does not help: %v", err)
	}
	b.write("solve.py", "edited")
	if got := b.folderOf(args...); got.path == old {
		t.Errorf("got %+v", got)
	}
}
