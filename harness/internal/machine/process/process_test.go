package process

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

func newGroup(t *testing.T) *Group {
	t.Helper()
	g, err := NewGroup("the solver", t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(g.Close)
	return g
}

func shell(script string) *exec.Cmd { return exec.Command("/bin/sh", "-c", script) }

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func TestRunSaysHowTheProgramEnded(t *testing.T) {
	for script, want := range map[string]string{
		"true": "<nil>", "exit 3": "the solver exited with status 3", "kill -9 $$": "the solver was killed by signal 9 (killed)",
	} {
		if err := newGroup(t).Run(t.Context(), shell(script), math.MaxUint64); fmt.Sprint(err) != want {
			t.Errorf("%s: got %v", script, err)
		}
	}
	late := errors.New("too late")
	ctx, cancel := WithTimeout(t.Context(), time.Millisecond, late)
	defer cancel()
	if err := newGroup(t).Run(ctx, shell("sleep 600"), math.MaxUint64); !errors.Is(err, late) {
		t.Errorf("got %v", err)
	}
}

func TestCloseEndsOrphansAndDescendantsThatLeftTheGroup(t *testing.T) {
	g := newGroup(t)
	r, w, _ := os.Pipe()
	defer r.Close()
	cmd := exec.Command("bash", "-c", "(sleep 600 &); set -m; sleep 600 & echo; wait")
	cmd.Stdout = w
	if err := errors.Join(g.Start(cmd), w.Close(), r.SetReadDeadline(time.Now().Add(time.Minute))); err != nil {
		t.Fatal(err)
	}
	_, _ = r.Read(make([]byte, 1))
	g.Close()
	if _, err := r.Read(make([]byte, 1)); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("a process still holds the pipe")
	}
	if _, err := os.Stat(g.dir); err == nil {
		t.Error("the folder is still there")
	}
}

func TestSharedPagesCountOnce(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	if runtime.GOOS != "linux" {
		t.Skip("this test needs Linux")
	}
	// Each of six forks of a shell either shares a string of 20 MB, or makes its own.
	const hoard = `x=$(head -c 20000000 /dev/zero | tr '\0' x);`
	pool := func(parent, child string) error {
		return newGroup(t).Run(t.Context(), shell(parent+"for i in 1 2 3 4 5 6; do ("+child+") & done; wait"), 100<<20)
	}
	if err := pool(hoard, "sleep 1; :"); err != nil {
		t.Errorf("shared: %v", err)
	}
	if err := pool("", hoard+"sleep 60; :"); err == nil || !strings.Contains(err.Error(), "above the memory_limit of 100 MiB") {
		t.Errorf("private: %v", err)
	}
}

// Each child works until the test has seen its time counted, so no figure depends on how busy the machine is.
func TestProcessorTimeCountsLivingAndReapedChildren(t *testing.T) {
	const (
		work     = 200 * time.Millisecond
		rounding = 20 * time.Millisecond // a reaped child's user and system time are each cut to hundredths
	)
	g := newGroup(t)
	cmd := shell("for turn in 1 2; do (while :; do :; done) & echo $!; wait; done")
	announced, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := g.Start(cmd); err != nil {
		t.Fatal(err)
	}
	nextChild := func() (pid int) {
		if _, err := fmt.Fscan(announced, &pid); err != nil {
			t.Fatal(err)
		}
		return pid
	}

	first := nextChild()
	eventually(t, "the first child has worked", func() bool { return processorTime([]int{first}) >= work })
	if total := g.ProcessorTime(); total < work {
		t.Errorf("with a living child that has worked for %v, the group has %v", work, total)
	}
	if err := syscall.Kill(first, syscall.SIGKILL); err != nil {
		t.Fatal(err)
	}

	second := nextChild() // The shell has reaped the first by now.
	eventually(t, "the second child has worked", func() bool { return processorTime([]int{second}) >= work })
	reaped := processorTime([]int{cmd.Process.Pid})
	if reaped < work-rounding {
		t.Errorf("after reaping a child that worked for %v, the shell has %v", work, reaped)
	}
	total := g.ProcessorTime()
	parts := processorTime([]int{cmd.Process.Pid, second})
	if total < reaped+work || total > parts {
		t.Errorf("the group has %v, the shell %v, and the shell with its living child %v", total, reaped, parts)
	}
}

func TestASuspensionCountsForNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	ctx, cancel := WithTimeout(t.Context(), 1500*time.Millisecond, nil)
	defer cancel()
	start := time.Now()
	watch := StartStopwatch()
	calls := 0
	err := Undisturbed(ctx, func() error {
		calls++
		if calls > 1 {
			return nil
		}
		return shell("kill -STOP $PPID; sleep 1.6; kill -CONT $PPID").Run()
	})
	if err != nil || calls != 2 || !watch.Suspended() || time.Since(start)-watch.Elapsed() < 1400*time.Millisecond ||
		ctx.Err() != nil {
		t.Errorf("%d calls, %v awake of %v, errors %v and %v", calls, watch.Elapsed(), time.Since(start), err, ctx.Err())
	}
}

func TestAFreezeWithoutASignalIsASuspension(t *testing.T) {
	p := &pulse{last: time.Now().Add(-time.Minute), worked: OwnTime()}
	if got := p.read(); got != (reading{beat, 1}) {
		t.Errorf("got %+v", got)
	}
}

func TestNoTimeIsKeptFromAJobThatIsSuspendedAgainAndAgain(t *testing.T) {
	err := Undisturbed(t.Context(), func() error {
		watch := StartStopwatch()
		_ = syscall.Kill(os.Getpid(), syscall.SIGCONT)
		eventually(t, "the signal arrives", watch.Suspended)
		return nil
	})
	if err == nil {
		t.Error("no error")
	}
}
