package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// TestMain is the solver too, if it is given a script.
func TestMain(m *testing.M) {
	if len(os.Args) == 5 && os.Args[1] == "solve" {
		os.Exit(solve(string(must(os.ReadFile(os.Args[2]))), os.Args[3], os.Args[4]))
	}
	runtime.GOMAXPROCS(2)
	m.Run()
}

// solve gives u = (y, y², 1), and notes its calls and solves in files. The words of the script make it go wrong at y = 5.
func solve(script, in, out string) int {
	does := func(word string) bool { return strings.Contains(script, word) }
	note := func(name string, v float64) {
		file := must(os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644))
		defer file.Close()
		fmt.Fprintln(file, v)
	}
	words := strings.Fields(string(must(os.ReadFile(in))))[1:]
	file := must(os.Create(out))
	rows := [][]float64{}
	note("calls", float64(len(words)))
	if does("stream") {
		_ = arrays.StartNPY(file, len(words), 3)
	}
	if does("start") {
		time.Sleep(time.Second)
	}
	if _, times, states := strings.Cut(script, "states "); states {
		_ = os.WriteFile(filepath.Join(filepath.Dir(out), secondsFile), []byte(strings.Repeat(times+"\n", len(words))), 0o644)
	}
	if does("child") {
		child := exec.Command("sleep", "600")
		child.Stdout = os.Stdout
		_ = child.Start()
	}
	status := 0
	for _, word := range words {
		y := must(strconv.ParseFloat(word, 64))
		u := []float64{y, y * y, 1}
		fmt.Println("working at", y)
		switch bad := y == 5; {
		case does("slow"):
			time.Sleep(30 * time.Millisecond)
		case bad && does("crash"):
			return 3
		case bad && does("hang"):
			note("hanging", float64(os.Getpid()))
			time.Sleep(time.Hour)
		case bad && does("omit"):
			status = 1
			continue
		case bad && does("skip"):
			continue
		case bad && does("missing"):
			_ = os.Remove(out)
		case bad && does("nan"):
			u[1] = math.NaN()
		case bad && does("longer"):
			u = append(u, 0)
		case bad && does("double"):
			u = append(u, 7, 8, 9)
		case bad && does("edit"):
			_ = os.WriteFile(os.Args[2], []byte("other"), 0o644)
		}
		note("solved", y)
		rows = append(rows, u)
		if does("stream") {
			_ = arrays.WriteRows(file, [][]float64{u})
			time.Sleep(25 * time.Millisecond)
		}
	}
	for _, u := range rows {
		if !does("stream") {
			fmt.Fprintln(file, strings.Trim(fmt.Sprint(u), "[]"))
		}
	}
	return status
}

// A bench is a folder with a solver.
type bench struct {
	*testing.T
	dir, keys string
	timed     bool
}

func newBench(t *testing.T, script, keys string) *bench {
	t.Parallel()
	b := &bench{T: t, dir: t.TempDir(), keys: keys}
	b.write("script", script)
	return b
}

func (b *bench) write(name, text string) {
	path := filepath.Join(b.dir, name)
	if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		b.Fatal(err)
	}
}

func (b *bench) notes(name string) (numbers []float64) {
	text, _ := os.ReadFile(filepath.Join(b.dir, name))
	for word := range strings.FieldsSeq(string(text)) {
		numbers = append(numbers, must(strconv.ParseFloat(word, 64)))
	}
	return slices.Sorted(slices.Values(numbers))
}

func span(from, to float64) (points [][]float64) {
	for y := from; y <= to; y++ {
		points = append(points, []float64{y})
	}
	return points
}

// open opens the problem afresh, with the test samples 1 to last.
func (b *bench) open(ctx context.Context, last float64) (truth.Truth, error) {
	// The script for the shell keeps the large test binary from being hashed.
	b.write("solver", "#!/bin/sh\nexec '"+must(os.Executable())+"' solve \"$@\"\n")
	r := &document.Reader{Dir: b.dir}
	text := "command = ['sh', 'solver', 'script']\nparameters = [{ name = 'y', range = [0, 100] }]\n" + b.keys
	spec := must(read(r, must(document.Parse("study", text))), r.Err)[0]
	prepared, err := spec.Definition.Prepare(problem.Request{Spec: spec})
	if err != nil {
		return nil, err
	}
	return prepared.Open(ctx, problem.Workplace{
		Folder: b.dir,
		Points: span(1, last),
		Timed:  b.timed,
		Logf:   b.Logf,
	})
}

func (b *bench) snapshots(t truth.Truth, points [][]float64) time.Duration {
	u := dense.New(len(points), 3)
	_, err := t.Snapshots(b.Context(), u, points)
	for i, y := range points {
		if err != nil || !slices.Equal(u[i], []float64{y[0], y[0] * y[0], 1}) {
			b.Errorf("at %v, got %v and %v", y, u[i], err)
		}
	}
	return time.Duration(len(points)) * t.(truth.Priced).Charge()
}

func (b *bench) solvedOnce(last float64) {
	b.Helper()
	if got := b.notes("solved"); !slices.Equal(got, slices.Concat(span(1, last)...)) {
		b.Errorf("solved %v", got)
	}
}

func (b *bench) fails(err error, parts ...string) {
	b.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			b.Errorf("missing %q in: %v", part, err)
		}
	}
}

func (b *bench) entries() []string {
	return must(filepath.Glob(b.dir + "/rombench-cache/*/*" + entrySuffix))
}

func TestConcurrentCallersShareBatchesAndSolveNothingTwice(t *testing.T) {
	b := newBench(t, "", "batch = 20")
	opened := must(b.open(t.Context(), 2))
	var callers sync.WaitGroup
	for k := range 30 {
		callers.Go(func() { b.snapshots(opened, span(float64(2*k+1), float64(2*k+4))) })
	}
	callers.Wait()
	b.solvedOnce(62)
	if slices.Max(b.notes("calls")) > 20 {
		t.Errorf("the calls had %v points", b.notes("calls"))
	}
}

func TestWhatWaitsIsGatheredIntoEqualBatches(t *testing.T) {
	started, proceed := make(chan int, 10), make(chan bool)
	q := &queue{size: func() int { return 7 }, tasks: map[string]*task{}, slots: make([]*batch, 2)}
	q.solve = func(_ context.Context, _ int, points [][]float64) error {
		started <- len(points)
		<-proceed
		return nil
	}
	var callers sync.WaitGroup
	for k := range 4 {
		callers.Go(func() { _ = q.await(t.Context(), span(float64(4*k), float64(4*k+3))) })
	}
	for q.asked.Load() < 16 {
		runtime.Gosched()
	}
	sizes := []int{<-started, <-started}
	for range 2 {
		proceed <- true
		sizes = append(sizes, <-started)
	}
	close(proceed)
	callers.Wait()
	if !slices.Equal(sizes, []int{2, 2, 7, 5}) {
		t.Errorf("the batches had %v points", sizes)
	}
}

func TestAFaultNamesItsPointAndKeepsWhatWasSolved(t *testing.T) {
	for script, want := range map[string]string{
		"crash": "exited with status 3", "stream crash": "exited with status 3", "skip": "cannot be read",
		"stream skip": "truncated",
		"missing":     "is missing", "nan": "value 2 of the solution is NaN", "stream nan": "NaN",
		"longer":      "changed to 4, from 3",
		"stream omit": "exited with status 1", "stream longer": "8 bytes longer", "stream double": "24 bytes longer",
	} {
		t.Run(script, func(t *testing.T) {
			b := newBench(t, script, "batch = 6")
			_, err := b.open(t.Context(), 12)
			b.fails(err, "at y = 5, ", want, "working at 5", "logs/solver-")
			calls := len(b.notes("calls"))
			opened := must(b.open(t.Context(), 4))
			b.snapshots(opened, span(1, 4))
			b.snapshots(opened, span(7, 12))
			if len(b.notes("calls")) != calls {
				t.Error("what had been solved was solved again")
			}
			b.snapshots(opened, span(6, 6))
			_, err = opened.Snapshots(t.Context(), dense.New(1, 3), span(5, 5))
			b.fails(err, "at y = 5, ")
		})
	}
}

func TestAFaultFailsOnlyThoseWhoAskedForItsPoint(t *testing.T) {
	b := newBench(t, "crash", "batch = 1")
	opened := must(b.open(t.Context(), 1))
	var callers sync.WaitGroup
	callers.Go(func() { b.snapshots(opened, span(6, 15)) })
	callers.Go(func() { b.snapshots(opened, span(16, 25)) })
	_, err := opened.Snapshots(t.Context(), dense.New(1, 3), span(5, 5))
	callers.Wait()
	b.fails(err, "at y = 5, ")
}

func TestATimeoutEndsTheSolverAndKeepsItsRows(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	b := newBench(t, "stream hang", "batch = 6\ntimeout = '3s'")
	_, err := b.open(t.Context(), 12)
	b.fails(err, "at y = 5 and 1 more", "timed out after 3s")
	b.snapshots(must(b.open(t.Context(), 4)), span(1, 4))
	if want := []float64{1, 2, 3, 4, 4, 7, 8, 9, 10, 11, 12}; !slices.Equal(b.notes("solved"), want) {
		t.Errorf("solved %v, and only the witness should be solved again", b.notes("solved"))
	}
	if len(b.entries()) != 10 || syscall.Kill(int(b.notes("hanging")[0]), 0) == nil {
		t.Errorf("%d solutions are kept, or the solver lives on", len(b.entries()))
	}
}

func TestCancellingEndsTheSolver(t *testing.T) {
	b := newBench(t, "hang", "batch = 1")
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		for ctx.Err() == nil && b.notes("hanging") == nil {
			time.Sleep(10 * time.Millisecond)
		}
	}()
	_, err := b.open(ctx, 5)
	b.fails(err, "canceled")
	if syscall.Kill(int(b.notes("hanging")[0]), 0) == nil {
		t.Error("the solver lives on")
	}
}

func TestTheCacheFollowsTheSolversFiles(t *testing.T) {
	b := newBench(t, "", "depends = ['mesh', 'case']")
	b.write("mesh", "coarse")
	b.write("case/system/steps", "10")
	for _, step := range []struct {
		file, text string
		solves     int
	}{{"unrelated", "", 2}, {"unrelated", "other", 2}, {"mesh", "fine", 4}, {"script", "other", 6}, {"script", "", 6},
		{"case/.swap", "", 6}, {"case/system/steps", "20", 8}} {
		b.write(step.file, step.text)
		must(b.open(t.Context(), 2))
		if len(b.notes("solved")) != step.solves {
			t.Errorf("after %+v there were %d solves", step, len(b.notes("solved")))
		}
	}
	r := &document.Reader{Dir: b.dir}
	readCommand(r, must(document.Parse("study", "command = ['sh']\ndepends = '.'")))
	b.fails(r.Err, "holds the study")
}

func TestASolverThatIsEditedMeanwhileIsRefused(t *testing.T) {
	b := newBench(t, "edit", "batch = 5")
	_, err := b.open(t.Context(), 10)
	b.fails(err, "script changed")
}

func TestADamagedEntryIsSolvedAgain(t *testing.T) {
	b := newBench(t, "", "")
	must(b.open(t.Context(), 3))
	for k, path := range b.entries()[:2] {
		data := must(os.ReadFile(path))
		data[20] ^= byte(k)
		_ = os.WriteFile(path, data[:len(data)-8*(1-k)], 0o644)
	}
	b.snapshots(must(b.open(t.Context(), 3)), span(1, 3))
	if len(b.notes("solved")) != 5 {
		t.Errorf("solved %v", b.notes("solved"))
	}
}

func TestTheRowsOfAKilledCallAreSalvagedUnlessTheyAreShifted(t *testing.T) {
	for name, c := range map[string]struct {
		rows   [][]float64
		solved []float64
	}{
		"sound":         {[][]float64{{1, 1, 1}, {2, 4, 1}, {3, 9, 1}, {4, 16, 1}}, []float64{1, 4, 5, 6}},
		"half a row":    {[][]float64{{1, 1, 1}, {2, 4, 1}, {3, 9, 1}, {4}}, []float64{1, 3, 4, 5, 6}},
		"skipped point": {[][]float64{{1, 1, 1}, {3, 9, 1}, {4, 16, 1}, {5, 25, 1}}, []float64{1, 2, 3, 4, 5, 6}},
		"longer row":    {[][]float64{{1, 1, 1}, {2, 4, 1, 7}, {3, 9, 1}, {4, 16, 1}}, []float64{1, 2, 3, 4, 5, 6}},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, "", "")
			must(b.open(t.Context(), 1))
			left := must(filepath.Rel(b.dir, filepath.Dir(b.entries()[0]))) + "/" + callPrefix + id([]float64{1})
			var rows strings.Builder
			_ = cmp.Or(arrays.StartNPY(&rows, 6, 3), arrays.WriteRows(&rows, c.rows))
			b.write(left+"/"+pointsFile, "y\n1\n2\n3\n4\n5\n6\n")
			b.write(left+"/"+solutionsFile, rows.String())
			b.snapshots(must(b.open(t.Context(), 6)), span(1, 6))
			if _, err := os.Stat(filepath.Join(b.dir, left)); err == nil || !slices.Equal(b.notes("solved"), c.solved) {
				t.Errorf("solved %v, or the folder is left", b.notes("solved"))
			}
		})
	}
}

func TestANormOfAnotherSizeStopsTheSolvesAndLosesNone(t *testing.T) {
	b := newBench(t, "", "batch = 2\ninner = 'mass.mtx'")
	b.write("mass.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1\n2 2 1\n")
	_, err := b.open(t.Context(), 10)
	b.fails(err, "mass.mtx: the order is 2", "have 3 values")
	b.solvedOnce(4)
	b.write("mass.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 4\n1 1 2\n2 2 2\n3 3 2\n2 1 1\n")
	norm := truth.Shown(must(b.open(t.Context(), 10))).Inner.Norms([][]float64{{1, 1, 1}})[0]
	b.solvedOnce(10)
	if !near.Absolute(norm*norm, 8, 1e-14) {
		t.Errorf("the norm is %v", norm)
	}
}
