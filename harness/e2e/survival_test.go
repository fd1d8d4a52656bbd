package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// eventually waits for a condition, far longer than it should ever take.
func (u *user) eventually(what string, holds func() bool) {
	u.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			u.Fatalf("gave up waiting until %s", what)
		}
	}
}

func (u *user) has(name string) func() bool {
	return func() bool { _, err := os.Stat(u.path(name)); return err == nil }
}

// hung waits until an unruly plugin hangs, and returns its processes and its socket's folder.
func (u *user) hung() (pids [2]int, sockets string) {
	u.Helper()
	u.eventually("the plugin hangs", u.has("pids"))
	must(fmt.Sscan(u.read("pids"), &pids[0], &pids[1], &sockets))
	return pids, sockets
}

func alive(pid int) bool {
	state, err := exec.Command("ps", "-o", "state=", "-p", fmt.Sprint(pid)).Output()
	return err == nil && !strings.HasPrefix(string(state), "Z")
}

func TestNothingOutlivesTheHarnessAndResumeFinishesTheRun(t *testing.T) {
	slow(t)
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 130, syscall.SIGKILL: -1} {
		t.Run(signal.String(), func(t *testing.T) {
			u := newUser(t)
			_, err := exec.LookPath("ps")
			need(t, err == nil, "ps")
			study := tiny + bystander + unruly("hang-once")
			u.write("study.toml", study)
			j := u.start("rombench", "run", "study.toml", "--out", "out")
			pids, sockets := u.hung()
			if !alive(pids[0]) || !alive(pids[1]) || must(os.Stat(sockets)).Mode().Perm() != 0o700 {
				t.Error("the plugin is not running, or its sockets are not private")
			}
			_, stderr := u.rombench(2, "run", "study.toml", "--out", "out")
			u.contains(stderr, "another rombench")

			_ = j.cmd.Process.Signal(signal)
			stdout, _ := j.wait(status)
			if signal != syscall.SIGKILL {
				u.contains(stdout+u.read("out/table.md"), "1 of 2 rows", "taylor-adaptive")
			}
			u.eventually("the plugin, its child and its sockets are gone", func() bool {
				_, err := os.Stat(sockets)
				return !alive(pids[0]) && !alive(pids[1]) && err != nil
			})
			saved := u.load("out").Rows
			if rows := u.run(0, study, "--resume").Rows; len(saved) != 1 || len(rows) != 2 ||
				!slices.Equal(rows[0].OfflineSeconds, saved[0].OfflineSeconds) {
				t.Errorf("saved %+v\nresumed %+v", saved, rows)
			}
		})
	}
}

func TestResumeRedoesOnlyWhatChanged(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("wrapper", "#!/bin/sh\nexit 1\n")
	wrapped := "[[strategy]]\nplugin = 'wrapped'\ncommand = ['sh', 'wrapper']\n"
	previous := u.run(1, tiny+bystander+strategy("piecewise", "cells = 3")+wrapped)
	expect := func(study string, want ...string) {
		t.Helper()
		run := u.run(0, study, "--resume")
		var redone []string
		for _, row := range run.Rows {
			if !slices.ContainsFunc(previous.Rows, func(old record.Row) bool {
				return slices.Equal(old.OfflineSeconds, row.OfflineSeconds)
			}) {
				redone = append(redone, row.Strategy)
			}
		}
		previous = run
		if !slices.Equal(redone, want) {
			t.Errorf("redone %q, want %q", redone, want)
		}
	}
	u.write("wrapper", "exec rombench-greedy\n")
	expect(tiny+bystander+strategy("piecewise", "cells = 3")+wrapped, "wrapped")
	expect("timeout = '5m'\n" + tiny + "name = 'renamed'\n" + wrapped + strategy("piecewise", "cells = 3.0") + bystander)
	u.write("wrapper", "exec rombench-taylor-apriori\n")
	expect(tiny+wrapped+strategy("piecewise", "cells = [3, 4]"), "wrapped", "piecewise cells=4")
	expect(strings.Replace(tiny, "40", "41", 1)+wrapped, "wrapped")
	expect(strings.Replace(tiny, "40", "41", 1)+"a_min = 0.2\n"+wrapped, "wrapped")
	if kept := u.load("out/earlier-1"); len(kept.Rows) != 3 {
		t.Errorf("the rows that were dropped are not kept: %+v", kept.Rows)
	}
}

func TestANewRunSetsTheOldOneAside(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.run(0, tiny+bystander)
	first := u.read("out/results.json")
	u.write("out/notes.txt", "mine")
	_, stderr := u.rombench(0, "run", "study.toml", "--out", "out")
	u.contains(stderr, "out/earlier-1")
	if u.read("out/earlier-1/results.json") != first || u.read("out/notes.txt") != "mine" {
		t.Error("something was lost")
	}
}

func TestAFullDisk(t *testing.T) {
	slow(t)
	u := newUser(t)
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("this test needs /dev/full")
	}
	u.run(0, tiny+bystander)
	before := u.read("out/results.json")
	if err := os.Symlink("/dev/full", u.path("out/.results.json.partial")); err != nil {
		t.Fatal(err)
	}
	u.write("study.toml", tiny+bystander+strategy("greedy", ""))
	_, stderr := u.rombench(1, "run", "study.toml", "--out", "out", "--resume")
	u.contains(stderr, "the disk is full", "results.json")
	if u.read("out/results.json") != before {
		t.Error("the record was damaged")
	}
}

func TestAnyTMPDIR(t *testing.T) {
	slow(t)
	for _, name := range []string{strings.Repeat("t", 130), "#", "%zz", "?", "|"} {
		t.Run(name[:1], func(t *testing.T) {
			u := newUser(t)
			dir := must(os.MkdirTemp("/tmp", name)) //nolint:usetesting // the test's own folder has a long name
			defer os.RemoveAll(dir)
			u.env = append(u.env, "TMPDIR="+dir)
			if row := u.run(0, tiny+bystander).Rows[0]; row.Status != record.OK {
				t.Errorf("got %+v", row)
			}
		})
	}
}

// The job is suspended in the first build, for longer than the timeout.
func TestASuspendedRowIsMeasuredAgain(t *testing.T) {
	slow(t)
	const timeout = 8 * time.Second
	u := newUser(t)
	u.write("study.toml", fmt.Sprintf("timeout = '%v'\n", timeout)+tiny+unruly("wait-once"))
	j := u.start("rombench", "run", "study.toml", "--out", "out")
	u.eventually("the build has begun", u.has("waiting"))
	_ = j.cmd.Process.Signal(syscall.SIGSTOP)
	time.Sleep(timeout + time.Second)
	u.write("go-on", "")
	_ = j.cmd.Process.Signal(syscall.SIGCONT)
	j.wait(0)
	if times := u.load("out").Rows[0].OfflineSeconds; len(times) != 1 || times[0] > timeout.Seconds() {
		t.Errorf("the offline times are %v", times)
	}
}

func TestResumeSaysWhenItMixesThreadCounts(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.run(0, tiny+bystander, "--threads", "1")
	for _, c := range []struct {
		more, threads string
		mixes         bool
	}{{"", "2", false}, {"greedy", "1", false}, {"pod", "2", true}} {
		if c.more != "" {
			u.write("study.toml", u.read("study.toml")+strategy(c.more, ""))
		}
		if _, stderr := u.rombench(0, "run", "study.toml", "--out", "out", "--resume", "--threads",
			c.threads); strings.Contains(stderr, "mixes times") != c.mixes {
			t.Errorf("%+v: %s", c, stderr)
		}
	}
}
