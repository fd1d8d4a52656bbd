package e2e

import (
	"testing"

	"github.com/rombench/rombench/internal/near"
)

func TestPodInTimeHasTheErrorsOfPyMOR(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withPyMOR()
	rows := u.example("pymor/stepping.toml", "mesh = 10", "dimension = 40", "max_snapshots = 12", "tolerance = 0.5",
		"repeats = 1", "samples.count = 10")
	theirs, ours := rows[0], rows[1]
	if !near.Relative(float64(ours.MaxError), float64(theirs.MaxError), 0.02) ||
		!near.Relative(float64(ours.RMSError), float64(theirs.RMSError), 0.02) {
		t.Errorf("pod has the errors %g and %g, and pyMOR %g and %g", ours.MaxError, ours.RMSError, theirs.MaxError, theirs.RMSError)
	}
}
