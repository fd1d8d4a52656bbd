// Package slurm submits and watches a job array through Slurm's own commands.
// It needs only sbatch, squeue and scancel, which work without accounting.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rombench/rombench/harness/internal/machine/process"
)

// MaxTasks is the highest index that an array may have by default.
const MaxTasks = 1000

// Job is a job array. It is known by its tag until Slurm has told its number.
type Job struct {
	Tag      string `json:"tag"`
	ID       string `json:"id,omitempty"`
	Clusters string `json:"clusters,omitempty"` // where it is or may go; "" for the local one
}

// String names the job as scancel takes it.
func (j *Job) String() string {
	if j.Clusters != "" {
		return j.ID + " --clusters=" + j.Clusters
	}
	return j.ID
}

func (j *Job) call(name string, args ...string) (string, error) {
	if j.Clusters != "" {
		args = slices.Insert(args, 0, "--clusters="+j.Clusters)
	}
	return call(name, args...)
}

// State is Slurm's word for how far a task is.
type State string

// Ended reports whether the task will write no more.
func (s State) Ended() bool {
	return slices.Contains([]State{
		"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL", "BOOT_FAIL", "DEADLINE", "PREEMPTED",
	}, s)
}

// States returns the state of each task that Slurm remembers. It forgets them minutes after they end.
func (j *Job) States() (map[int]State, error) {
	if j.ID == "" {
		err := j.find()
		if j.ID == "" {
			return nil, err
		}
	}
	output, err := j.call("squeue", "--noheader", "--all", "--array", "--states=all", "--format=%K %T", "--jobs="+j.ID)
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

// ErrOutOfReach marks a job of which Slurm has long given no news.
var ErrOutOfReach = errors.New("may still be running")

// Wait calls report with the states until all tasks have ended. It asks less
// and less often, to spare the controller, and outlasts a restart of it.
func (j *Job) Wait(ctx context.Context, report func(map[int]State)) error {
	const patience = 10 * time.Minute
	silent := process.StartStopwatch()
	for pause := 250 * time.Millisecond; ; pause = min(pause*9/8, 15*time.Second) {
		states, err := j.States()
		switch {
		case err == nil:
			report(states)
			if !Active(states) {
				return nil
			}
			silent = process.StartStopwatch()
		case silent.Elapsed() > patience:
			return fmt.Errorf("job %v %w, but %w; collect it later with --resume", j, ErrOutOfReach, err)
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(pause):
		}
	}
}

// Cancel ends all tasks, and gives them a moment to go.
func (j *Job) Cancel() error {
	if _, err := j.call("scancel", j.ID); err != nil {
		return fmt.Errorf("job %v %w: %w", j, ErrOutOfReach, err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	_ = j.Wait(ctx, func(map[int]State) {}) // Slurm kills what is left
	return nil
}
