package e2e

import (
	"fmt"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

func TestNotesAgreeWithTheirRows(t *testing.T) {
	slow(t)
	u := newUser(t)
	rows := u.run(0, "tolerance = 1e-6\nsamples.count = 20\n[[problem]]\ns = 1\nmesh = 8\n"+
		strategy("pod-rbf", "snapshots = 12")+strategy("quadratic", "snapshots = 12, validation = 5")).Rows
	rbf, quadratic := rows[0], rows[1]
	largest := rbf.Curve[len(rbf.Curve)-1].Dimension
	if rbf.Status != record.NotReached || rbf.Dimension >= largest {
		t.Fatalf("pod-rbf is %s with %d of %d vectors", rbf.Status, rbf.Dimension, largest)
	}
	u.contains(rbf.Message, "above the tolerance at 20 of 20 samples", fmt.Sprintf("Of its largest model, with %d vectors", largest))
	if quadratic.Snapshots != 17 {
		t.Errorf("quadratic took %v snapshots", quadratic.Snapshots)
	}
	u.contains(quadratic.Message, "to 12 snapshots", "5 more snapshots")
}
