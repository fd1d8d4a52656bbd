package row

import (
	"io"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/study"
)

// A row has one timeout, so a step gets none of what the earlier ones have spent.
func TestStepsShareTheTimeout(t *testing.T) {
	const timeout = time.Hour
	sleep, err := exec.LookPath("sleep")
	if err != nil {
		t.Fatal(err)
	}
	setup := Setup{
		Job:   &Job{Command: host.Command{Path: sleep, Args: []string{"20"}}},
		Bench: &bench.Bench{Study: &study.Study{Timeout: timeout}, Problem: &problem.Instance{}},
		Log:   &host.Log{Sink: io.Discard},
	}
	setup.Bench.Folds = []bench.Fold{{Bench: setup.Bench}}
	for step, err := range map[string]error{
		"build":         Build(t.Context(), setup, Searched{spent: timeout}, func(Built) error { return nil }),
		"second search": searchAlone(t.Context(), setup, timeout).Err,
	} {
		if err == nil || !strings.Contains(err.Error(), TimeoutError(timeout).Error()) {
			t.Errorf("%s: got %v, want the timeout", step, err)
		}
	}
}
