// Package slurm submits and watches a job array through Slurm's own commands.
// It needs only sbatch, squeue and scancel, which work without accounting.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/rombench/rombench/harness/internal/input"
)

// MaxTasks is the highest index that an array may have by default.
const MaxTasks = 1000

// Job is the number of a job array.
type Job string

// call runs one of Slurm's commands. Ctrl-C does not reach it: a job that was submitted must be known, to be cancelled.
func call(name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stderr, cmd.SysProcAttr = &stderr, &syscall.SysProcAttr{Setpgid: true}
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w: %s", name, err, strings.TrimSpace(stderr.String()))
	}
	return string(output), nil
}

var ours = regexp.MustCompile(`^(-[aDM]|-W$|--(array|wrap|wait|chdir|clusters?|test-only)($|=))`)

// Check reports, as the user's to mend, that Slurm is absent or that options for sbatch cannot be passed on.
func Check(options []string) error {
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return input.Errorf("--slurm needs %s, which is not on PATH; run it on a login node of the cluster, or use --shard with another scheduler", name)
		}
	}
	if i := slices.IndexFunc(options, ours.MatchString); i >= 0 {
		return input.Errorf("the sbatch option %s conflicts with the job array that rombench makes and watches; remove it", options[i])
	}
	return nil
}

var jobNumber = regexp.MustCompile(`(?m)^\d+`)

// Submit runs a script once for each of the tasks. Their output goes to TASK.log in the folder logs, an absolute path.
func Submit(script, logs string, tasks []int, options []string) (Job, error) {
	indices := strings.ReplaceAll(strings.Trim(fmt.Sprint(tasks), "[]"), " ", ",")
	defaults := []string{"--job-name=rombench", "--nodes=1", "--ntasks=1", "--output=" + strings.ReplaceAll(logs, "%", "%%") + "/%a.log"}
	output, err := call("sbatch", slices.Concat(defaults, options, []string{"--parsable", "--array=" + indices, script})...)
	if err != nil {
		return "", input.Errorf("%v; check the options after --", err)
	}
	if number := jobNumber.FindString(output); number != "" {
		return Job(number), nil
	}
	return "", errors.New("sbatch printed no job number: " + input.Shorten(output))
}

// State is Slurm's word for how far a task is.
type State string

// Ended reports whether the task will write no more.
func (s State) Ended() bool {
	return slices.Contains([]State{"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL", "BOOT_FAIL", "DEADLINE", "PREEMPTED"}, s)
}

// States returns the state of each task that Slurm remembers. It forgets them minutes after they end.
func (j Job) States() (map[int]State, error) {
	output, err := call("squeue", "--noheader", "--array", "--states=all", "--format=%K %T", "--jobs="+string(j))
	if err != nil && !strings.Contains(err.Error(), "Invalid job id") {
		return nil, err
	}
	states := map[int]State{}
	for line := range strings.Lines(output) {
		task, state, _ := strings.Cut(strings.TrimSpace(line), " ")
		// Tasks that were cancelled before they started share one line, with a range.
		if index, err := strconv.Atoi(task); err == nil {
			states[index] = State(state)
		}
	}
	return states, nil
}

// Active reports whether any of the states is of a task that waits or runs.
func Active(states map[int]State) bool {
	for _, state := range states {
		if !state.Ended() {
			return true
		}
	}
	return false
}

// Wait calls report with the states until all tasks have ended. It asks less
// and less often, to spare the controller, and outlasts a restart of it.
func (j Job) Wait(ctx context.Context, report func(map[int]State)) error {
	const patience = 10 * time.Minute
	answered := time.Now()
	for pause := 250 * time.Millisecond; ; pause = min(pause*9/8, 15*time.Second) {
		states, err := j.States()
		switch {
		case err == nil:
			if report(states); !Active(states) {
				return nil
			}
			answered = time.Now()
		case time.Since(answered) > patience:
			return fmt.Errorf("job %s may still be running, but %w", j, err)
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}

// Cancel ends all tasks, and gives them a moment to go.
func (j Job) Cancel() error {
	if _, err := call("scancel", string(j)); err != nil {
		return fmt.Errorf("job %s may still be running: %w", j, err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	_ = j.Wait(ctx, func(map[int]State) {}) // Slurm kills what is left
	return nil
}

// Quote returns a word as the shell will read it back.
func Quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }
