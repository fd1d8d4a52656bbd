package slurm

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/machine/process"
)

// NewJob returns a job to submit, on the clusters that the user's variables name, if any.
func NewJob() *Job {
	return &Job{Tag: "rombench-" + rand.Text(), Clusters: cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))}
}

// ErrUnanswered marks a submission that Slurm has neither confirmed nor refused.
var ErrUnanswered = errors.New("the job is not known to have arrived")

var (
	receipt = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$`)
	// After these the controller may have taken the job, or may yet.
	cutOff = regexp.MustCompile(`(?i)timed? ?out|socket|connection|zero bytes|message (send|receive)|unexpected message|signal:`)
)

// Submit runs a script once for each of the tasks, and sets the job's ID. The
// tasks' output goes to TASK.log in the folder dir, an absolute path.
func (j *Job) Submit(script, dir string, tasks []int, options []string) error {
	// The tag is the script's name, as that is the one field of a job which no option changes. Slurm keeps a copy.
	path := filepath.Join(dir, j.Tag)
	if err := os.WriteFile(path, []byte(script), 0o644); err != nil {
		return err
	}
	defer os.RemoveAll(path)
	indices := strings.ReplaceAll(strings.Trim(fmt.Sprint(tasks), "[]"), " ", ",")
	defaults := []string{
		"--job-name=rombench", "--nodes=1", "--ntasks=1", "--output=" + strings.ReplaceAll(dir, "%", "%%") + "/%a.log",
	}
	options = slices.DeleteFunc(slices.Clone(options), func(option string) bool { return option == "--quiet" || option == "-Q" })
	output, failure := j.call("sbatch", slices.Concat(defaults, options, []string{"--parsable", "--array=" + indices, path})...)
	if all := receipt.FindAllStringSubmatch(output, -1); all != nil {
		last := all[len(all)-1]
		j.ID = last[1]
		j.Clusters = cmp.Or(last[2], j.Clusters)
		if j.Clusters != "" {
			// A job in the local queue is asked for without its cluster's name, which would need accounting.
			if local := (Job{Tag: j.Tag}); local.find() == nil && local.ID != "" {
				*j = local
			}
		}
		return nil
	}
	if failure != nil && !cutOff.MatchString(failure.Error()) {
		_ = j.find()
		if j.ID != "" { // sbatch's own words say more than squeue's
			return nil
		}
		return input.Errorf("%v; check the options after --, and your SBATCH_ variables", failure)
	}
	return j.await(cmp.Or(failure, errors.New("sbatch printed no job number")))
}

// await looks for a job whose submission was cut off.
func (j *Job) await(failure error) error {
	const tries, patience = 5, 10 * time.Minute
	watch := process.StartStopwatch()
	for absent := 0; absent < tries && watch.Elapsed() < patience; time.Sleep(2 * time.Second) {
		err := j.find()
		if j.ID != "" {
			return nil
		} else if err == nil {
			absent++
		}
	}
	return fmt.Errorf("%w; %w, so go on with --resume, which submits it only if it has not", failure, ErrUnanswered)
}

// find sets the job's ID and cluster, if Slurm remembers a job with its tag.
func (j *Job) find() error {
	ours := regexp.MustCompile(`(?m)^(\d+) .*` + regexp.QuoteMeta(j.Tag))
	for cluster := range strings.SplitSeq(j.Clusters, ",") {
		there := Job{Tag: j.Tag, Clusters: cluster}
		output, err := there.call("squeue", "--noheader", "--all", "--states=all", "--format=%F %o",
			fmt.Sprint("--user=", os.Getuid()))
		if err != nil {
			return err
		}
		if match := ours.FindStringSubmatch(output); match != nil {
			j.ID = match[1]
			j.Clusters = cluster
			break
		}
	}
	return nil
}
