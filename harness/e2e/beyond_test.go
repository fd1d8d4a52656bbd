package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

// referenceMesh is that of the independent SciPy model. A test whose claim holds on every mesh takes anyMesh.
const referenceMesh = 32

var anyMesh = sized(16, referenceMesh)

func board(s, aMin float64, mesh int) string {
	return fmt.Sprintf("[[problem]]\ns = %g\na_min = %g\nmesh = %d\n", s, aMin, mesh)
}

func TestAdaptivePartitionsNeedFewCells(t *testing.T) {
	slow(t)
	cases := []struct {
		s, aMin          float64
		dimension, cells int
	}{{4, 0.1, 5, 3}, {4, 0.1, 4, 8}, {3, 0.01, 7, 8}}
	for _, c := range sized(cases[:1], cases) {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			row := newUser(t).run(0, board(c.s, c.aMin, anyMesh)+strategy("piecewise",
				fmt.Sprint("partition = 'adaptive', local = 'pod', dimension = ", c.dimension))).Rows[0]
			if row.Status != record.OK || row.Dimension != c.dimension || row.Cells > c.cells || row.Violations() > 0 {
				t.Errorf("%s with dimension %d on %d cells", row.Status, row.Dimension, row.Cells)
			}
		})
	}
}

func TestAnAdaptivePartitionStopsAtItsLimit(t *testing.T) {
	slow(t)
	u := newUser(t)
	for _, row := range u.run(0, tiny+strategy("piecewise", "partition = 'adaptive', local = ['taylor', 'greedy'], "+
		"dimension = 2, max_cells = 3")).Rows {
		u.contains(row.Message, "max_cells = 3")
		if row.Status != record.NotReached || row.Cells != 3 {
			t.Errorf("got %+v", row)
		}
	}
}

func TestDiagnostics(t *testing.T) {
	slow(t)
	u := newUser(t)
	polynomial := u.run(0, board(4, 0.01, referenceMesh)+strategy("taylor-adaptive", "online = 'polynomial'")).Rows[0]
	run := u.run(0, board(4, 0.01, anyMesh)+strategy("taylor-adaptive", "online = 'galerkin'")+strategy("pod", "")+
		strategy("piecewise", "partition = 'symmetric', cells = 9")+strategy("piecewise", "cells = 300"))
	galerkin := run.Rows[0]
	pod := run.Rows[1]
	symmetric := run.Rows[2]
	many := run.Rows[3]
	// An independent SciPy model has 7.6e-4 at the lowest corner.
	if d := polynomial.Diagnostics; !near.Relative(float64(d.StressError), 7.6e-4, 0.01) || d.Effectivity != nil {
		t.Errorf("polynomial: %+v", d)
	}
	for _, row := range []record.Row{galerkin, pod} {
		// The residual over the least coefficient overestimates by at most the contrast.
		if e := row.Diagnostics.Effectivity; row.Dimension > 20 || row.Dimension < row.Diagnostics.Floor ||
			!(1 <= e.Min && e.Max <= 199) {
			t.Errorf("%s: dimension %d, floor %d, %+v", row.Strategy, row.Dimension, row.Diagnostics.Floor, e)
		}
	}
	if cuts := symmetric.Partition.Directions[0]; symmetric.Cells != 9 || cuts.Lo[4] != -cuts.Hi[4] ||
		!(symmetric.Diagnostics.Log10Cells > 10) {
		t.Errorf("symmetric: %+v, %+v", cuts, symmetric.Diagnostics)
	}
	if many.Diagnostics.EmptyCells < 50 || pod.Diagnostics.Floor < 4 {
		t.Errorf("%d cells are empty, and the floor is %d", many.Diagnostics.EmptyCells, pod.Diagnostics.Floor)
	}
}

func TestAFalseBoundIsMarked(t *testing.T) {
	u := newUser(t)
	u.run(0, tiny+unruly("false-bound"))
	u.contains(u.read("out/table.md"), "BOUND VIOLATED", "VIOLATED at 40")
}

func TestGreedyKeepsItsBoundNearRounding(t *testing.T) {
	slow(t)
	row := newUser(t).run(0, "tolerance = 1e-11\n"+tiny+strategy("greedy", sized("training = 32", ""))).Rows[0]
	if e := row.Diagnostics.Effectivity; row.Status != record.OK || e.Violations > 0 || !(e.Min > 0.99) {
		t.Errorf("%s with dimension %d: %+v", row.Status, row.Dimension, e)
	}
}

// With a coefficient near 1, the square of the error is the limit of the integral of u less its value on the mesh.
func TestTheDiscretisationErrorIsEstimated(t *testing.T) {
	slow(t)
	u := newUser(t)
	for _, keys := range []string{"mesh = 16", "mesh = 64", "mesh = 16\ndegree = 2"} {
		run := u.run(0, "samples.count = 2\ndiagnostics = false\n[[problem]]\na_min = 0.9999999999\n"+keys+"\n"+bystander)
		exact := math.Sqrt(0.035144253738788 - u.outputs("study.toml")[0])
		if got := float64(run.Problems[0].Discretisation); !near.Relative(got, exact, 0.1) {
			t.Errorf("%q: estimated %g, exact %g", keys, got, exact)
		}
	}
}

func (u *user) estimation() (e record.Estimation) {
	if err := json.Unmarshal([]byte(u.read("out/estimate.json")), &e); err != nil {
		u.Fatal(err)
	}
	return e
}

func TestCellsBeatASingleSpaceInStateEstimation(t *testing.T) {
	slow(t)
	for _, seed := range sized([]int{515}, []int{515, 2}) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			u := newUser(t)
			problem := board(4, 0.1, referenceMesh)
			u.write("study.toml", fmt.Sprintln("estimate.seed =", seed)+problem+bystander+strategy("piecewise", "cells = 8"))
			stdout, _ := u.rombench(0, "estimate", "study.toml", "--out", "out")
			u.contains(stdout+u.read("out/estimate.html"), "mu is infinite", "<svg")
			single := number.Value(math.Inf(1))
			cells := number.Missing()
			for _, row := range u.estimation().Rows {
				if row.Cells == 1 {
					single = min(single, row.MaxError)
				} else {
					cells = row.MaxError // at last, that of the model that meets the tolerance
				}
				for k, mu := range row.Mu {
					if mu.Known() != (row.Dimension <= 20) || mu < 1 ||
						mu.Known() && !(row.TrueCellError[k] <= mu*row.Epsilon[k]) {
						t.Errorf("%s, dimension %d, cell %d: error %g, mu %g, epsilon %g",
							row.Strategy, row.Dimension, k, row.TrueCellError[k], mu, row.Epsilon[k])
					}
				}
			}
			t.Logf("one space %.3g, eight cells %.3g", single, cells)
			if !(10*cells <= single) {
				t.Fail()
			}
		})
	}
}

func TestNoiseReachesTheRecovery(t *testing.T) {
	slow(t)
	u := newUser(t)
	var errors []number.Value
	for _, noise := range []string{"0", "0.01", "0.02"} {
		u.write("study.toml", "estimate.noise = "+noise+"\n"+tiny+strategy("greedy", "")+unruly("crash"))
		u.rombench(1, "estimate", "study.toml", "--out", "out")
		rows := u.estimation().Rows
		errors = append(errors, rows[2].RMSError)
		if !strings.Contains(rows[len(rows)-1].Message, "out of ideas") {
			t.Errorf("got %+v", rows[len(rows)-1])
		}
	}
	if !(errors[1] >= 10*errors[0]) || !near.Absolute(float64(errors[2]/errors[1]), 2, 0.1) {
		t.Errorf("the errors are %v", errors)
	}
}
