package slurm

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/results/record"
)

var (
	scriptFile = filepath.Join(ShardDir, "job.sh")
	numberFile = filepath.Join(ShardDir, "job.id")
	// jobFile is written before the submission, so that the job can be found however that ends.
	jobFile = filepath.Join(ShardDir, "job.json")
)

// CheckIdle refuses a folder to which the job of an earlier array is still writing.
func CheckIdle(folder *output.Folder) error {
	var job Job
	if text, err := os.ReadFile(filepath.Join(folder.Path, jobFile)); err != nil || json.Unmarshal(text, &job) != nil {
		number, _ := os.ReadFile(filepath.Join(folder.Path, numberFile)) // which is all that the first release wrote
		job = Job{ID: string(number)}
	}
	if job == (Job{}) || Check(nil) != nil {
		return nil
	}
	states, err := job.States()
	switch {
	case err != nil:
		return fmt.Errorf("cannot tell whether a job is still at work in %s: %w; "+
			"try again, or remove %s if you know that it has ended",
			folder.Path, err, filepath.Join(folder.Path, ShardDir, "job.*"))
	case Active(states):
		return input.Errorf("job %v is still at work in %s; wait for it or end it with scancel %[1]v, then go on with --resume",
			&job, folder.Path)
	}
	return nil
}

// submit starts the given tasks of count. If it returns a job, that is on its way, even with an error.
func (s *Array) submit(tasks []int, count int) (*Job, error) {
	self, hash, err := program()
	dir, other := filepath.Abs(filepath.Join(s.Folder.Path, ShardDir))
	if err = cmp.Or(err, other); err != nil {
		return nil, err
	}
	// The two variables are repeated, so that the same plugins are found even with --export=NONE.
	script := fmt.Sprintf(`#!/bin/sh
export PATH=%s ROMBENCH_PLUGINS=%s
exec %s run --submitted %s --resume --repeats %d --threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}" \
	--shard "$SLURM_ARRAY_TASK_ID/%d" --out %s/"$SLURM_ARRAY_TASK_ID" -- %s
`, Quote(os.Getenv("PATH")), Quote(os.Getenv("ROMBENCH_PLUGINS")), Quote(self), hash, s.Plan.Study.Repeats, count,
		Quote(dir), Quote(s.Plan.Study.File))
	job := NewJob()
	if err := cmp.Or(s.Folder.WriteBytes(scriptFile, []byte(script)), s.note(job)); err != nil {
		return nil, err
	}
	if err := job.Submit(script, dir, tasks, s.Options); errors.Is(err, ErrUnanswered) {
		return nil, err
	} else if err != nil {
		return nil, errors.Join(err, os.Remove(filepath.Join(s.Folder.Path, jobFile)))
	}
	return job, s.note(job)
}

// note stores what is known of the job.
func (s *Array) note(job *Job) error {
	text, _ := json.Marshal(job) // strings always encode
	if err := s.Folder.WriteBytes(jobFile, text); err != nil || job.ID == "" {
		return cmp.Or(err, os.RemoveAll(filepath.Join(s.Folder.Path, numberFile)))
	}
	return s.Folder.WriteBytes(numberFile, []byte(job.ID))
}

// program returns the path and the hash of the running rombench.
func program() (path, hash string, err error) {
	if path, err = os.Executable(); err == nil {
		hash, err = digest.File(path)
	}
	return path, hash, err
}

// AsSubmitted refuses the plan of a task unless it is the one that the array stored in
// the task's folder, and rombench has the given hash. Slurm copies only the script, so
// a task reads every other file as that is when the task starts.
func AsSubmitted(p *plan.Plan, stored *record.Run, rombench string) error {
	_, hash, err := program()
	var difference string
	switch {
	case err != nil:
		return err
	case stored.Study.Hash != p.Blank().Study.Hash:
		difference = record.Difference(stored, p.Blank())
	case hash != rombench:
		difference = "the builds of rombench differ"
	default:
		return nil
	}
	return input.Errorf("an input has changed since the job was submitted: %s; "+
		"restore it, or submit the study as it is with --resume", difference)
}
