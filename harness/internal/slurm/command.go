package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/machine/process"
)

// call runs one of Slurm's commands. Ctrl-C does not reach it: a job that was submitted must be known, to be cancelled.
func call(name string, args ...string) (string, error) {
	ctx, cancel := process.WithTimeout(context.Background(), 2*time.Minute, errors.New("timed out"))
	defer cancel()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = environment()
	cmd.Stderr = &stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.WaitDelay = time.Second
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w: %s", name, cmp.Or(context.Cause(ctx), err), strings.TrimSpace(stderr.String()))
	}
	return string(output), nil
}

var (
	// These filter what squeue lists and scancel ends, describe a job that the user is in, or undo what Submit asks for.
	meddling = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|SLURM_|SLURMD_|SBATCH_(WAIT|ARRAY_INX|CLUSTERS|OUTPUT|ERROR|TEST_ONLY)=)`)
	// These say how to reach the cluster, or which processors to ask for.
	needed = regexp.MustCompile(`^SLURM_(CONF|CONF_SERVER|JWT|SACK_\w+|HINT)=`)
)

// environment returns the user's variables but for those that could lose a job.
func environment() []string {
	return slices.DeleteFunc(os.Environ(), func(v string) bool { return meddling.MatchString(v) && !needed.MatchString(v) })
}

// ours matches the options that rombench must set or leave unset. sbatch takes any unambiguous start of a long one.
var ours = regexp.MustCompile(`^(-[HOQsv]*[aDMW]|--(ar(r|ra|ray)?|wr(a|ap)?|wait|chd(i|ir)?|clusters?|tes[a-z-]*)($|=))`)

// Check reports, as the user's to mend, that Slurm is absent or that options for sbatch cannot be passed on.
func Check(options []string) error {
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(name); err != nil {
			return input.Errorf("--slurm needs %s, which is not on PATH; run it on a login node of the cluster, "+
				"or use --shard with another scheduler", name)
		}
	}
	if i := slices.IndexFunc(options, ours.MatchString); i >= 0 {
		return input.Errorf("the sbatch option %s conflicts with the job array that rombench makes and watches; remove it",
			options[i])
	}
	return nil
}

// Quote returns a word as the shell will read it back.
func Quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }
