package e2e

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

var (
	checkout = must(filepath.Abs("../.."))
	scratch  string // lasts for all tests
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestMain(m *testing.M) {
	// Many tests mostly wait, for a timeout or a queue, so more run at once than there are processors. The flag
	// still overrides this.
	_ = flag.Set("test.parallel", strconv.Itoa(runtime.GOMAXPROCS(0)+2))
	scratch = must(os.MkdirTemp("", "rombench-e2e"))
	defer os.RemoveAll(scratch)
	m.Run()
}

// sources lists the checkout's files. Looking at them also tells go test's cache
// that these tests depend on code which they build but do not import.
var sources = sync.OnceValue(func() (files []string) {
	_ = filepath.WalkDir(checkout, func(path string, d fs.DirEntry, err error) error {
		name := must(filepath.Rel(checkout, path))
		if d.IsDir() && slices.Contains([]string{".git", "bin", "results", ".ci/tools"}, name) {
			return fs.SkipDir
		}
		// In a linked worktree .git is a file, and a copy of it would lead a test's git to the real repository.
		if _, err := os.Stat(path); err == nil && !d.IsDir() && d.Name() != ".git" {
			files = append(files, name)
		}
		return err
	})
	return files
})

// builtWith reports whether the tests were compiled with a flag.
func builtWith(name string) bool {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: name, Value: "true"})
}

// lastingFolder returns a folder for the commands that stays between runs of the tests, so that Go links only those
// that have changed. It holds none whose source has gone.
func lastingFolder(name string) string {
	dir := filepath.Join(checkout, "bin", name)
	if os.MkdirAll(dir, 0o755) != nil { // The checkout may be read-only.
		return filepath.Join(scratch, name)
	}
	for _, command := range must(os.ReadDir(dir)) {
		isItsSource := func(file string) bool { return strings.HasSuffix(file, "/"+command.Name()+"/main.go") }
		if !slices.ContainsFunc(sources(), isItsSource) {
			_ = os.Remove(filepath.Join(dir, command.Name()))
		}
	}
	return dir
}

// binDir builds the commands, with the race detector if the tests have it.
var binDir = sync.OnceValue(func() string {
	sources()
	name := "e2e"
	args := []string{"build", "-buildvcs=false", "-ldflags=-s"}
	if builtWith("-race") {
		name = "e2e-race"
		args = append(args, "-race")
	}
	dir := lastingFolder(name)
	args = append(args, "-o", dir+"/")
	build := exec.Command("go",
		slices.Concat(args, []string{"./..."}, must(filepath.Glob(checkout+"/harness/e2e/testdata/*")))...)
	build.Dir = checkout
	if output, err := build.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, output))
	}
	return dir
})

// A user has an empty folder, and rombench on the PATH.
type user struct {
	*testing.T
	dir string
	env []string
}

func newUser(t *testing.T) *user {
	t.Helper()
	t.Parallel()
	env := append(os.Environ(), "ROMBENCH_PLUGINS=", "COLUMNS=", "PATH="+binDir()+":"+os.Getenv("PATH"))
	if !fullSize {
		// The tests keep every processor busy between them, so a second thread would only spin. --threads overrides this.
		env = append(env, "GOMAXPROCS=1")
	}
	return &user{t, t.TempDir(), env}
}

func (u *user) path(name string) string { return filepath.Join(u.dir, name) }

func (u *user) write(name, text string) {
	u.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(u.path(name)), 0o755), os.WriteFile(u.path(name), []byte(text),
		0o755)); err != nil {
		u.Fatal(err)
	}
}

func (u *user) read(name string) string {
	u.Helper()
	data, err := os.ReadFile(u.path(name))
	if err != nil {
		u.Fatal(err)
	}
	return string(data)
}

func (u *user) load(dir string) *record.Run {
	u.Helper()
	run, err := record.Load(u.path(dir))
	if err != nil {
		u.Fatal(err)
	}
	return run
}

// A job is a command that has been started.
type job struct {
	*user
	cmd            *exec.Cmd
	stdout, stderr bytes.Buffer
}

func (u *user) start(program string, args ...string) *job {
	u.Helper()
	if program == "rombench" {
		program = filepath.Join(binDir(), program)
	}
	j := &job{user: u, cmd: exec.CommandContext(u.Context(), program, args...)}
	j.cmd.Dir, j.cmd.Env, j.cmd.Stdout, j.cmd.Stderr = u.dir, u.env, &j.stdout, &j.stderr
	if err := j.cmd.Start(); err != nil {
		u.Fatal(err)
	}
	return j
}

// wait demands an exit status, and returns the two streams.
func (j *job) wait(status int) (stdout, stderr string) {
	j.Helper()
	_ = j.cmd.Wait()
	if got := j.cmd.ProcessState.ExitCode(); got != status || strings.Contains(j.stderr.String(), "DATA RACE") {
		j.Fatalf("%v: exit status %d, want %d\n%s\n%s", j.cmd.Args, got, status, &j.stdout, &j.stderr)
	}
	return j.stdout.String(), j.stderr.String()
}

func (u *user) rombench(status int, args ...string) (stdout, stderr string) {
	u.Helper()
	return u.start("rombench", args...).wait(status)
}

// run runs a study into the folder "out", and returns its record.
func (u *user) run(status int, study string, flags ...string) *record.Run {
	u.Helper()
	u.write("study.toml", study)
	u.rombench(status, append([]string{"run", "study.toml", "--out", "out"}, flags...)...)
	return u.load("out")
}

func (u *user) contains(text string, parts ...string) {
	u.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			u.Errorf("missing %q in:\n%s", part, text[:min(len(text), 4000)])
		}
	}
}

// need skips the test for want of something optional. In CI, where all is installed, it fails instead.
func need(t *testing.T, have bool, what string) {
	t.Helper()
	if !have && os.Getenv("ROMBENCH_TEST_NO_SKIP") != "" {
		t.Fatalf("this test needs %s", what)
	} else if !have {
		t.Skipf("this test needs %s", what)
	}
}

// slow leaves a test that takes a second or more out of go test -short.
func slow(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("this test is slow")
	}
}

// fullSize is set in CI. Without it, tests that confirm a result on many cases or on a large one assert the same
// on fewer or smaller ones, and commands have one thread unless a test asks for more.
var fullSize = os.Getenv("ROMBENCH_TEST_FULL") != ""

// sized chooses between the two forms of a test's input.
func sized[T any](small, full T) T {
	if fullSize {
		return full
	}
	return small
}

func strategy(plugin, options string) string {
	return fmt.Sprintf("[[strategy]]\nplugin = %q\noptions = { %s }\n", plugin, options)
}

// tiny is a study without strategies that takes no time.
const tiny = "[samples]\ncount = 40\n[[problem]]\ns = 4\nmesh = 16\n"

var paperStrategies = strategy("taylor-apriori", "") + strategy("taylor-adaptive", "") + strategy("greedy", "") +
	strategy("piecewise", "")

// figures returns what must not depend on the machine or on how a study was run.
func figures(run *record.Run) (lines []string) {
	for _, r := range run.Rows {
		lines = append(lines, fmt.Sprintln(r.Problem, r.Strategy, r.Status, r.Dimension, r.Cells, r.TruthSolves, r.MaxError,
			r.RMSError))
	}
	return lines
}
