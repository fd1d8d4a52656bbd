package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

const timeTutorial = "docs/tutorial-time.md"

// followInTime runs what is under a heading of the tutorial on time.
func (u *user) followInTime(heading string) {
	u.Helper()
	u.env = append(u.env, "ROMBENCH="+checkout, "GOFLAGS="+os.Getenv("GOFLAGS")+" -buildvcs=false")
	script := typed(timeTutorial, heading)
	if !fullSize {
		const shrink = "sed 's/^samples.count = .*/samples.count = 10/; s/^mesh = .*/mesh = 8/; /\"pod\"/q' study.toml >small\n" +
			"mv small study.toml\n"
		script = strings.Replace(script, "rombench run", shrink+"rombench run", 1)
	}
	stdout, _ := u.start("sh", "-ec", script).wait(0)
	u.contains(stdout, "ok    nesting", "ok    an equation of second order in time", "ok    a forecast after train_until")
	rows := u.load("my-stepper/results/study").Rows
	if !slices.ContainsFunc(rows, func(row record.Row) bool { return row.Plugin == "my-stepper" && row.Status == record.OK }) {
		u.Errorf("no good row of my-stepper among %+v", rows)
	}
}

func TestTheTutorialOnTimeInGo(t *testing.T) {
	slow(t)
	newUser(t).followInTime("In Go")
}

func TestTheTutorialOnTimeInPython(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withPython()
	u.followInTime("In Python")
}

// The tutorial's own model is checked without its refusal to forecast, which must be the only fault that is found.
func TestPluginCheckFindsAnAnswerThatEndsWithTheTraining(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withSDK()
	page := must(os.ReadFile(filepath.Join(checkout, timeTutorial)))
	source := string(regexp.MustCompile("(?s)```python\n(.*?)```").FindSubmatch(page)[1])
	u.write("nearest.py", strings.Replace(source, "setting.training_times < len(setting.times)", "False", 1))
	stdout, stderr := u.rombench(1, "plugin", "check", "python3", "nearest.py")
	u.contains(stdout, "ok    a data set of trajectories", "FAIL  a forecast after train_until", "(7, 8)")
	u.contains(stderr, "1 of 19 checks failed")
}
