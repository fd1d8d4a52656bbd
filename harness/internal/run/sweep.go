package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/run/slurm"
)

// ShardDir is the subfolder of a run on a cluster that has the job's script, and a folder and a log for each shard.
const ShardDir = "shards"

var (
	scriptFile = filepath.Join(ShardDir, "job.sh")
	jobFile    = filepath.Join(ShardDir, "job.id")
)

// A Sweep runs a plan as a Slurm job array, with a task for each problem.
type Sweep struct {
	*Plan
	Folder  *record.Folder
	Options []string // for sbatch
	Display *progress.Display
}

// CheckIdle refuses a folder to which the job of an earlier sweep is still writing.
func CheckIdle(folder *record.Folder) error {
	number, err := os.ReadFile(filepath.Join(folder.Path, jobFile))
	if err != nil || slurm.Check(nil) != nil {
		return nil
	}
	states, err := slurm.Job(number).States()
	if slurm.Active(states) {
		return input.Errorf("job %s is still at work in %s; wait for it or end it with scancel %[1]s, then go on with --resume", number, folder.Path)
	}
	return err
}

// Stored returns all the rows that a folder has, merged or still in shards, as one record.
// A shard is never the older: a local run sets the shards aside, and a sweep rewrites them all.
func Stored(folder *record.Folder) (*record.Run, error) {
	all := &record.Run{}
	for task, dir := 1, "."; ; task++ {
		if folder.Has(filepath.Join(dir, record.File)) {
			run, err := record.Load(filepath.Join(folder.Path, dir))
			if err != nil {
				return nil, err
			}
			all.Replace(run)
		}
		if dir = taskDir(task); !folder.Has(dir) {
			return all, nil
		}
	}
}

// taskDir returns the folder of a task, within that of the run.
func taskDir(task int) string { return filepath.Join(ShardDir, strconv.Itoa(task)) }

// Execute submits the shards that lack rows after those of old, waits for them, and returns all shards.
// If it returns an error with them, they are as far as they came.
func (s *Sweep) Execute(ctx context.Context, old *record.Run) ([]record.Part, error) {
	count := min(len(s.problems), slurm.MaxTasks)
	parts := make([]record.Part, count)
	var tasks []int
	for i := range parts {
		parts[i].Dir = filepath.Join(s.Folder.Path, taskDir(i+1))
		if parts[i].Run, _ = s.share(record.Shard{Index: i + 1, Count: count}).Resume(old); len(parts[i].Rows) < parts[i].Planned {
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
	if err != nil {
		return nil, err
	}
	s.Display.Printf("submitted job %s: %d of %d shards", job, len(tasks), count)
	w := &watch{Sweep: s, parts: parts, states: map[int]slurm.State{}}
	if err = s.Folder.WriteBytes(jobFile, []byte(job)); err == nil {
		err = w.wait(ctx, job)
	}
	if err != nil {
		s.Display.Printf("cancelling job %s", job)
		err = errors.Join(err, job.Cancel())
	}
	return parts, cmp.Or(err, w.collect(tasks))
}

// share returns the part of a whole plan that a shard has.
func (p *Plan) share(shard record.Shard) *Plan {
	part := *p
	part.shard, part.problems = shard, nil
	for i, pr := range p.problems {
		if shard.Has(i) {
			part.problems = append(part.problems, pr)
		}
	}
	return &part
}

func (s *Sweep) submit(tasks []int, count int) (slurm.Job, error) {
	self, err := os.Executable()
	dir, other := filepath.Abs(filepath.Join(s.Folder.Path, ShardDir))
	if err = cmp.Or(err, other); err != nil {
		return "", err
	}
	// The two variables are repeated, so that the same plugins are found even with --export=NONE.
	script := fmt.Sprintf(`#!/bin/sh
export PATH=%s ROMBENCH_PLUGINS=%s
exec %s run --resume --repeats %d --threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}" \
	--shard "$SLURM_ARRAY_TASK_ID/%d" --out %s/"$SLURM_ARRAY_TASK_ID" -- %s
`, slurm.Quote(os.Getenv("PATH")), slurm.Quote(os.Getenv("ROMBENCH_PLUGINS")), slurm.Quote(self), s.study.Repeats, count, slurm.Quote(dir), slurm.Quote(s.study.File))
	if err := s.Folder.WriteBytes(scriptFile, []byte(script)); err != nil {
		return "", err
	}
	return slurm.Submit(filepath.Join(dir, filepath.Base(scriptFile)), dir, tasks, s.Options)
}

// A watch follows the tasks of a job through their records.
type watch struct {
	*Sweep
	parts  []record.Part
	states map[int]slurm.State
}

func (w *watch) rows() (done int) {
	for _, part := range w.parts {
		done += len(part.Rows)
	}
	return done
}

func (w *watch) wait(ctx context.Context, job slurm.Job) error {
	planned := w.Blank().Planned
	bar, shown := w.Display.Bar("job "+string(job), planned), 0
	defer bar.Done()
	return job.Wait(ctx, func(states map[int]slurm.State) {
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
	for _, task := range tasks {
		if err := w.reload(task - 1); err != nil {
			return err
		}
		if part := w.parts[task-1]; len(part.Rows) < part.Planned {
			unfinished = append(unfinished, fmt.Sprintf("%v (%s)", part.Shard, strings.ToLower(string(cmp.Or(w.states[task], "ended")))))
		}
	}
	if unfinished == nil {
		return nil
	}
	return fmt.Errorf("unfinished shards: %s; read their logs in %s, and go on with --resume", input.List(unfinished), filepath.Join(w.Folder.Path, ShardDir))
}
