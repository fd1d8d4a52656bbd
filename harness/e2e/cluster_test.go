package e2e

import (
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
)

const sweep = "diagnostics = false\n[samples]\ncount = 40\n[[problem]]\ns = [2, 3, 4]\nmesh = 16\n"

func TestShardsMergeToTheWholeRun(t *testing.T) {
	slow(t)
	u := newUser(t)
	whole := u.run(0, sweep+bystander+strategy("greedy", ""))
	for _, shard := range []string{"1/2", "2/2", "4/4"} {
		u.rombench(0, "run", "study.toml", "--shard", shard)
	}
	first := "results/study/shard-1-of-2"
	second := "results/study/shard-2-of-2"
	u.rombench(0, "merge", second, first, "--out", "joined")
	if joined := u.load("joined"); !slices.Equal(figures(joined), figures(whole)) || len(u.load(first).Rows) != 4 ||
		joined.Planned != 6 {
		t.Errorf("joined:\n%v\nwhole:\n%v", figures(joined), figures(whole))
	}

	u.write("other.toml", "tolerance = 1e-3\n"+u.read("study.toml"))
	u.rombench(0, "run", "other.toml", "--shard", "2/2", "--out", "other")
	for args, want := range map[string]string{
		"merge --out x results/study/shard-4-of-4":          "missing shards: 1/4, 2/4, 3/4",
		"merge --out x other " + first:                      "different studies",
		"merge --out x " + first + " " + first:              "the same share",
		"merge --out x results/study/shard-4-of-4 " + first: "different --shard counts",
		"merge --out x --pool out out":                      "count twice",
		"run study.toml --shard 0/2":                        "from 1 to N",
		"run study.toml --shard 1/2 --slurm":                "remove --shard",
	} {
		_, stderr := u.rombench(2, strings.Fields(args)...)
		u.contains(stderr, want)
	}
}

func TestSweptRowsStayApart(t *testing.T) {
	slow(t)
	u := newUser(t)
	study := func(seeds string) string {
		return "dimension = [2, 3]\ntraining_seed = " + seeds + "\n" + strings.Replace(sweep, "2, 3, 4", "3, 4", 1) +
			strategy("pod", "snapshots = 6")
	}
	first := u.run(0, study("2"))
	u.write("first/results.json", u.read("out/results.json"))
	resumed := u.run(0, study("[1, 2]"), "--resume")
	errors := map[number.Value]bool{}
	for _, row := range resumed.Rows {
		errors[row.MaxError] = true
		kept := slices.IndexFunc(first.Rows, func(old record.Row) bool {
			return slices.Equal(old.OfflineSeconds, row.OfflineSeconds)
		})
		if kept >= 0 != (row.TrainingSeed == 2) || kept >= 0 && first.Rows[kept].Goal != row.Goal {
			t.Errorf("%s on %s is the old row %d", row.Strategy, row.Problem, kept)
		}
	}
	u.rombench(0, "run", "study.toml", "--shard", "1/2", "--out", "a")
	u.rombench(0, "run", "study.toml", "--shard", "2/2", "--out", "b")
	u.rombench(0, "merge", "a", "b", "--out", "joined")
	u.rombench(0, "merge", "--pool", "joined", "out", "--out", "pooled")
	if pooled := u.load("pooled"); len(errors) != 8 || !slices.Equal(figures(pooled), figures(resumed)) ||
		len(pooled.Rows[7].OfflineSeconds) != 2 {
		t.Errorf("pooled:\n%v\nresumed:\n%v", figures(pooled), figures(resumed))
	}
	stdout, _ := u.rombench(0, "compare", "first", "pooled")
	u.contains(stdout, "4 rows compared; 0 figures improved", "dimension=3 training_seed=1")
}

func TestAPluginThatFailsOnOneNodeFailsOnlyItsRows(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("study.toml", sweep+"[[strategy]]\ncommand = ['sh', '-c', "+
		"'test -e broken || exec rombench-greedy']\noptions.training = 8\n")
	u.rombench(0, "run", "study.toml", "--shard", "1/2", "--out", "first")
	u.write("broken", "")
	u.rombench(1, "run", "study.toml", "--shard", "2/2", "--out", "second")
	_, stderr := u.rombench(1, "merge", "first", "second", "--out", "joined")
	u.contains(stderr, "1 of 3 rows failed")
}

// Docker gives a container that is called localhost a second address. Here mungekey ends the script before it starts a daemon.
func TestTheTestClusterNeedsLoopbackOnlyAsItsFirstAddress(t *testing.T) {
	u := newUser(t)
	u.write("stubs/hostname", "#!/bin/sh\necho localhost\n")
	u.write("stubs/getent", "#!/bin/sh\nprintf '%s STREAM\\n' $ADDRESSES\n")
	u.write("stubs/mungekey", "#!/bin/sh\nexit 77\n")
	for addresses, status := range map[string]int{"127.0.0.1 172.17.0.2": 77, "172.17.0.2 127.0.0.1": 2} {
		u.env = append(u.env, "ADDRESSES="+addresses, "PATH="+u.path("stubs")+":"+os.Getenv("PATH"))
		u.start(checkout+"/.ci/slurm", "true").wait(status)
	}
}

func clusterUser(t *testing.T) *user {
	u := newUser(t)
	configuration := os.Getenv("ROMBENCH_TEST_SLURM")
	need(t, configuration != "", "the Slurm that .ci/slurm starts")
	u.env = append(u.env, "SLURM_CONF="+configuration)
	return u
}

// queued lists the tasks of the last job in a folder that wait or run.
func (u *user) queued(out string) []string {
	stdout, _ := u.start("squeue", "--noheader", "--array", "--format=%i", "--jobs="+u.read(out+"/shards/job.id")).wait(0)
	return strings.Fields(stdout)
}

func TestSlurmGivesWhatALocalRunGives(t *testing.T) {
	u := clusterUser(t)
	local := u.run(0, sweep+paperStrategies)
	const study, out = "it's $(a) study.toml", "100%a `out`"
	u.write(study, u.read("study.toml"))
	stdout, _ := u.rombench(0, "run", study, "--slurm", "--out", out, "--", "--cpus-per-task=3", "--comment=two words")
	if remote := u.load(out); !slices.Equal(figures(remote), figures(local)) || remote.Machine.Threads != 3 ||
		remote.Machine.Node == "" {
		t.Errorf("on %v:\n%v\nlocal:\n%v", remote.Machine, figures(remote), figures(local))
	}
	u.contains(stdout+u.read(out+"/shards/3.log"), "piecewise", "This is shard 3/3")

	_, stderr := u.rombench(2, "run", "study.toml", "--slurm", "--out", "refused", "--", "--partition=nowhere")
	u.contains(stderr, "nvalid partition")
}

// stalling is a plugin that hangs in task 2 of an array, as long as there is a file called stall.
func (u *user) stalling() string {
	u.write("stall", "")
	u.write("plugin", "[ -e stall ] && [ \"$SLURM_ARRAY_TASK_ID\" = 2 ] && touch stalled && sleep 600\nexec rombench-greedy\n")
	return "[[strategy]]\ncommand = ['sh', 'plugin']\n"
}

func TestSlurmResumesAfterATaskIsKilled(t *testing.T) {
	u := clusterUser(t)
	local := u.run(0, sweep+bystander+u.stalling())
	j := u.start("rombench", "run", "study.toml", "--slurm", "--out", "far")
	u.eventually("task 2 stalls", u.has("stalled"))
	u.start("scancel", u.read("far/shards/job.id")+"_2").wait(0)
	stdout, stderr := j.wait(1)
	u.contains(stdout+stderr, "4 of 6 rows", "unfinished shards: 2/3 (cancelled)")
	partial := u.load("far")

	_ = os.Remove(u.path("stall"))
	_, stderr = u.rombench(0, "run", "study.toml", "--slurm", "--out", "far", "--resume")
	u.contains(stderr, "1 of 3 shards")
	if resumed := u.load("far"); !slices.Equal(figures(resumed), figures(local)) ||
		!slices.Equal(resumed.Rows[0].OfflineSeconds, partial.Rows[0].OfflineSeconds) {
		t.Errorf("resumed:\n%v\nlocal:\n%v", figures(resumed), figures(local))
	}
	if _, stderr = u.rombench(0, "run", "study.toml", "--slurm", "--out", "far", "--resume"); strings.Contains(stderr,
		"submitted") {
		t.Errorf("nothing was missing, yet: %s", stderr)
	}
}

func TestSlurmJobEndsWithCtrlCButOutlastsAKill(t *testing.T) {
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGKILL: -1} {
		t.Run(signal.String(), func(t *testing.T) {
			u := clusterUser(t)
			u.write("study.toml", sweep+u.stalling())
			j := u.start("rombench", "run", "study.toml", "--slurm", "--out", "far")
			u.eventually("task 2 stalls", u.has("stalled"))
			_ = j.cmd.Process.Signal(signal)
			stdout, _ := j.wait(status)
			if signal == syscall.SIGINT {
				u.contains(stdout, "This run is partial")
			} else {
				_, stderr := u.rombench(2, "run", "study.toml", "--slurm", "--out", "far", "--resume")
				u.contains(stderr, "still at work")
				u.start("scancel", u.read("far/shards/job.id")).wait(0)
			}
			u.eventually("the job is gone", func() bool { return len(u.queued("far")) == 0 })
		})
	}
}

func TestASweepCanBeFinishedLocally(t *testing.T) {
	u := clusterUser(t)
	u.run(0, sweep+bystander, "--slurm")
	_ = os.Remove(u.path("out/results.json")) // as if the terminal had been lost before the merge
	first := u.load("out/shards/1").Rows[0]
	local := u.run(0, sweep+bystander+strategy("greedy", ""), "--resume")
	again := u.run(0, sweep+bystander+strategy("greedy", ""), "--resume", "--slurm")
	if !slices.Equal(local.Rows[0].OfflineSeconds, first.OfflineSeconds) ||
		!slices.Equal(again.Rows[1].OfflineSeconds, local.Rows[1].OfflineSeconds) {
		t.Error("a row was not kept")
	}
}
