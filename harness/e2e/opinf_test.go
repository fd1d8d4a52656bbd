package e2e

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestOpinfForecastsALinearSystemFromOneTrajectory(t *testing.T) {
	slow(t)
	u := newUser(t)
	// Two damped rotations, seen in 9 unknowns, make a system of dimension 4.
	var times, states strings.Builder
	for k := range 60 {
		time := float64(k+1) / 4
		fmt.Fprintln(&times, time)
		var state []string
		for x := range 9 {
			slow := math.Exp(-time/20) * math.Sin(float64(x)-time)
			fast := math.Exp(-time/5) * math.Sin(2*float64(x)+3*time)
			state = append(state, fmt.Sprint(slow+fast))
		}
		fmt.Fprintln(&states, strings.Join(state, ","))
	}
	u.write("times.csv", times.String())
	u.write("states.csv", states.String())
	const problem = `[[problem]]
kind = "snapshots"
solutions = "states.csv"
times = "times.csv"
train_until = 5
`
	rows := u.run(0, "tolerance = 1e-6\nerror = 'relative'\n"+problem+strategy("opinf", "")+strategy("pod-rbf", "")).Rows
	if opinf := rows[0]; !opinf.Scored() || opinf.Dimension != 4 || !(opinf.MaxError < 1e-11) {
		t.Errorf("opinf is %s at dimension %d, with the error %g: %s", opinf.Status, opinf.Dimension, opinf.MaxError, opinf.Message)
	}
	u.contains(string(rows[1].Status)+rows[1].Message, "not-applicable", "cannot forecast")
}
