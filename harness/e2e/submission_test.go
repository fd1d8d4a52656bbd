package e2e

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

var oneTask = "diagnostics = false\n" + tiny + bystander

// wrap puts a script in front of one of Slurm's commands, which it finds in $real. Each call adds a line to NAME.calls.
func (u *user) wrap(name, script string) {
	u.write("wrappers/"+name, fmt.Sprintf("#!/bin/sh\nreal=%s\necho \"$*\" >>%s.calls\n%s\n",
		must(exec.LookPath(name)), name, script))
	u.env = append(u.env, "PATH="+u.path("wrappers")+":"+binDir()+":"+os.Getenv("PATH"))
}

const timedOut = "echo 'sbatch: error: Batch job submission failed: Socket timed out on send/recv operation' >&2; exit 1"

// A name of a cluster needs accounting, which the test's Slurm lacks. This stands for a remote one, by answering
// only to its name.
const remote = `[ "$1" = --clusters=far ] || exit 0; shift; echo 'CLUSTER: far'; exec $real "$@"`

func TestSlurmJobIsNeverLost(t *testing.T) {
	for name, c := range map[string]struct{ env, options, sbatch, squeue string }{
		"squeue's filters": {env: "SQUEUE_PARTITION=other SQUEUE_USERS=nobody SQUEUE_NAMES=x SQUEUE_FORMAT2=name"},
		"within a job":     {env: "SLURM_CPUS_PER_TASK=7 SLURM_JOB_ID=1 SBATCH_ARRAY_INX=5 SBATCH_OUTPUT=x SBATCH_ERROR=x"},
		"quiet":            {options: "--quiet"},
		"abbreviated":      {options: "--qui --job-name=mine"},
		"banner":           {sbatch: `echo '2 nodes are down'; $real "$@"; echo '17 jobs are ahead'`},
		"local suffix":     {sbatch: `echo "$($real "$@");rombench"`},
		"remote suffix":    {sbatch: `echo "$($real "$@");far"`, squeue: remote},
		"late": {sbatch: `for last; do :; done; cp "$last" copy; (sleep 3; cp copy "$last"; ` +
			`$real "$@") >/dev/null 2>&1 & ` + timedOut},
		"remote timeout": {env: "SLURM_CLUSTERS=near,far", sbatch: `shift; $real "$@" >/dev/null; ` + timedOut, squeue: remote},
	} {
		t.Run(name, func(t *testing.T) {
			u := clusterUser(t)
			u.env = append(u.env, strings.Fields(c.env)...)
			u.wrap("sbatch", cmp.Or(c.sbatch, `exec $real "$@"`))
			u.wrap("squeue", cmp.Or(c.squeue, `exec $real "$@"`))
			u.write("study.toml", oneTask)
			u.rombench(0, strings.Fields("run study.toml --out out --slurm -- "+c.options)...)
			if run := u.load("out"); len(run.Rows) != 1 || run.Machine.Threads != 1 ||
				strings.Count(u.read("sbatch.calls"), "\n") != 1 {
				t.Errorf("%d rows on %v, after:\n%s", len(run.Rows), run.Machine, u.read("sbatch.calls"))
			}
			u.contains(u.read("out/shards/1.log"), "results are in")
		})
	}
}

// held starts a sweep whose job waits to be released, and returns its number.
func (u *user) held(study string) (*job, string) {
	u.write("study.toml", study)
	j := u.start("rombench", "run", "study.toml", "--out", "out", "--slurm", "--", "--hold")
	u.eventually("the job is submitted", u.has("out/shards/job.id"))
	return j, u.read("out/shards/job.id")
}

func TestSlurmJobIsCancelledWhateverTheVariables(t *testing.T) {
	u := clusterUser(t)
	u.env = append(u.env, "SBATCH_WAIT=1", "SCANCEL_PARTITION=other")
	j, _ := u.held(oneTask)
	_ = j.cmd.Process.Signal(syscall.SIGINT)
	j.wait(130)
	if len(u.queued("out")) > 0 {
		t.Error("the job is still there")
	}
}

func TestSlurmJobIsNotSubmittedTwiceThoughItsNumberWasLost(t *testing.T) {
	u := clusterUser(t)
	u.wrap("sbatch", `$real "$@" >number; kill -KILL $PPID`)
	u.write("study.toml", oneTask)
	u.rombench(-1, "run", "study.toml", "--out", "out", "--slurm", "--", "--hold")
	number := strings.TrimSpace(u.read("number"))
	_, stderr := u.rombench(2, "run", "study.toml", "--out", "out", "--slurm", "--resume")
	u.contains(stderr, "job "+number+" is still at work")

	u.start("scontrol", "release", number).wait(0)
	u.write("out/shards/job.id", number)
	u.eventually("the job has ended", func() bool { return len(u.queued("out")) == 0 })
	if run := u.run(0, oneTask, "--slurm", "--resume"); len(run.Rows) != 1 || strings.Count(u.read("sbatch.calls"), "\n") != 1 {
		t.Errorf("%d rows, after:\n%s", len(run.Rows), u.read("sbatch.calls"))
	}
}

func TestSlurmTaskRunsTheStudyAsItWasSubmitted(t *testing.T) {
	u := clusterUser(t)
	j, number := u.held(oneTask)
	u.write("study.toml", "tolerance = 'half typed")
	u.start("scontrol", "release", number).wait(0)
	j.wait(0)
	if u.load("out").Study.Source != oneTask {
		t.Error("the study has changed")
	}
}

func TestSlurmTaskRefusesAChangedPlugin(t *testing.T) {
	u := clusterUser(t)
	u.write("plugin", "exec rombench-greedy\n")
	j, number := u.held(tiny + "[[strategy]]\ncommand = ['sh', 'plugin']\n")
	u.write("plugin", "exec rombench-greedy # edited\n")
	u.start("scontrol", "release", number).wait(0)
	_, stderr := j.wait(1)
	u.contains(stderr, "has changed since the job was submitted", "plugin greedy")
	if len(u.load("out").Rows) > 0 {
		t.Error("a row was measured")
	}
}
