package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// ShardDir is the subfolder of a run on a cluster that has the job's script, and a folder and a log for each shard.
const ShardDir = "shards"

// An Array runs a plan as a Slurm job array, with a task for each problem.
type Array struct {
	Plan    *plan.Plan
	Folder  *output.Folder
	Options []string // for sbatch
	Display progress.Display
}

// Stored returns all the rows that a folder has, merged or still in shards, as one record.
// A shard is never the older: a local run sets the shards aside, and an array rewrites them all.
func Stored(folder *output.Folder) (*record.Run, error) {
	all := &record.Run{}
	for task, dir := 1, "."; ; task++ {
		if folder.Has(filepath.Join(dir, record.File)) {
			run, err := record.Load(filepath.Join(folder.Path, dir))
			if err != nil {
				return nil, err
			}
			all.Replace(run.Own())
		}
		dir = taskDir(task)
		if !folder.Has(dir) {
			return all, nil
		}
	}
}

// taskDir returns the folder of a task, within that of the run.
func taskDir(task int) string { return filepath.Join(ShardDir, strconv.Itoa(task)) }

// Execute submits the shards that lack rows after those of old, waits for them, and returns all shards.
// If it returns an error with them, they are as far as they came.
func (s *Array) Execute(ctx context.Context, old *record.Run) ([]record.Part, error) {
	count := min(len(s.Plan.Problems), MaxTasks)
	parts := make([]record.Part, count)
	var tasks []int
	for i := range parts {
		parts[i].Dir = filepath.Join(s.Folder.Path, taskDir(i+1))
		parts[i].Run, _ = s.Plan.Share(record.Shard{Index: i + 1, Count: count}).Resume(old)
		// Only a task may solve, and so find out whether rows from another rombench are still on the same truth.
		unverified := slices.ContainsFunc(parts[i].Problems, func(p record.Problem) bool { return p.SignedElsewhere() })
		if len(parts[i].Rows) < parts[i].Planned || unverified {
			tasks = append(tasks, i+1)
		}
		if err := record.Save(s.Folder, filepath.Join(taskDir(i+1), record.File), parts[i].Run); err != nil {
			return nil, err
		}
	}
	// The rows of shards that a longer study left are now in the others.
	for task := count + 1; s.Folder.Has(taskDir(task)); task++ {
		if err := os.RemoveAll(filepath.Join(s.Folder.Path, taskDir(task))); err != nil {
			return nil, err
		}
	}
	if tasks == nil {
		return parts, nil
	}
	job, err := s.submit(tasks, count)
	if job == nil {
		return nil, err
	}
	s.Display.Printf("submitted job %s: %d of %d shards", job, len(tasks), count)
	w := &watch{Array: s, parts: parts, states: map[int]State{}}
	if err == nil {
		err = w.wait(ctx, job)
	}
	if err != nil && !errors.Is(err, ErrOutOfReach) {
		s.Display.Printf("cancelling job %s", job)
		err = errors.Join(err, job.Cancel())
	}
	return parts, cmp.Or(err, w.collect(tasks))
}

// A watch follows the tasks of a job through their records.
type watch struct {
	*Array
	parts  []record.Part
	states map[int]State
}

func (w *watch) rows() (done int) {
	for _, part := range w.parts {
		done += len(part.Rows)
	}
	return done
}

func (w *watch) wait(ctx context.Context, job *Job) error {
	planned := w.Plan.Blank().Planned
	bar := w.Display.Bar("job "+job.ID, planned)
	shown := 0
	defer bar.Done()
	return job.Wait(ctx, func(states map[int]State) {
		for i := range w.parts {
			state, known := states[i+1]
			if known && (state != w.states[i+1] || state == "RUNNING") {
				_ = w.reload(i) // collect reports a record that stays unreadable
			}
			if known && state != w.states[i+1] && state != "PENDING" && state != "COMPLETING" {
				w.Display.Logf("[%d/%d] shard %d: %s", w.rows(), planned, i+1, strings.ToLower(string(state)))
			}
			w.states[i+1] = cmp.Or(state, w.states[i+1])
		}
		bar.Add(w.rows() - shown)
		shown = w.rows()
	})
}

func (w *watch) reload(i int) error {
	run, err := record.Load(w.parts[i].Dir)
	if err == nil {
		w.parts[i].Run = run
	}
	return err
}

// collect reads what the tasks left, and reports those that did not finish.
func (w *watch) collect(tasks []int) error {
	var unfinished []string
	var cause string
	for _, task := range tasks {
		if err := w.reload(task - 1); err != nil {
			return err
		}
		if part := w.parts[task-1]; len(part.Rows) < part.Planned {
			unfinished = append(unfinished, fmt.Sprintf("%v (%s)",
				part.Shard, strings.ToLower(string(cmp.Or(w.states[task], "ended")))))
			cause = cmp.Or(cause, w.complaint(task))
		}
	}
	if unfinished == nil {
		return nil
	}
	return fmt.Errorf("unfinished shards: %s; read their logs in %s, and go on with --resume%s",
		input.List(unfinished), filepath.Join(w.Folder.Path, ShardDir), cause)
}

// complaint returns a line with the error that a task ended on, or "".
func (w *watch) complaint(task int) string {
	log, _ := os.ReadFile(filepath.Join(w.Folder.Path, taskDir(task)+".log"))
	for line := range strings.Lines(string(log)) {
		if text, ok := strings.CutPrefix(line, "rombench: "); ok {
			return fmt.Sprintf("\nshard %d: %s", task, strings.TrimSpace(text))
		}
	}
	return ""
}
