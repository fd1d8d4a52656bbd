package e2e

import (
	"fmt"
	"testing"
)

// stokesChannel is a flow from left to right between walls, with a kink in the middle. It takes the range of the viscosity.
const stokesChannel = `
[[problem]]
kind = "pde"
name = "channel %[1]g to %[2]g"
mesh = { box = [[0, 2], [0, 1]], cells = [4, 3] }
parameters = [
  { name = "nu", range = [%[1]g, %[2]g], spacing = "log" },
  { name = "height", range = [0.5, 1.5] },
  { name = "slope", range = [-0.5, 0.5] },
]
deform = ["x", "height*y + slope*max(x - 1, 0)"]

[[problem.field]]
name = "u"
degree = 2
flux = ["p - nu*u_x", "-nu*u_y"]
fixed = { left = "4*y*(height - y)", bottom = "0", top = "0" }

[[problem.field]]
name = "v"
degree = 2
flux = ["-nu*v_x", "p - nu*v_y"]
fixed = { left = "0", bottom = "0", top = "0" }

[[problem.field]]
name = "p"
source = "u_x + v_y"
`

// rubberBlock is clamped on the left and sheared on the right. Its Poisson's ratio is within 0.01 to 1e-7 of a half.
const rubberBlock = `
[[problem]]
kind = "pde"
name = "rubber"
mesh = { box = [[0, 1], [0, 1]], cells = [3, 3] }
parameters = [
  { name = "mu", range = [1e5, 1e7], spacing = "log" },
  { name = "gap", range = [1e-7, 1e-2], spacing = "log" },
  { name = "length", range = [0.5, 3] },
]
define = { lambda = "mu*(0.5 - gap)/gap", shear = "mu*(u_y + v_x)" }
deform = ["length*x", "y"]

[[problem.field]]
name = "u"
degree = 2
flux = ["p - 2*mu*u_x", "-shear"]
fixed = { left = "0" }

[[problem.field]]
name = "v"
degree = 2
flux = ["-shear", "p - 2*mu*v_y"]
fixed = { left = "0" }
inflow = { right = "1000" }

[[problem.field]]
name = "p"
source = "u_x + v_y + p/lambda"
`

func TestTypedSaddlePointsReduceWithTheDefaults(t *testing.T) {
	slow(t)
	u := newUser(t)
	study := "error = \"relative\"\ntolerance = 1e-3\nsamples.count = 50\n" + rubberBlock
	for _, viscosity := range [][2]float64{{1e-6, 2e-6}, {1e6, 2e6}} {
		study += fmt.Sprintf(stokesChannel, viscosity[0], viscosity[1])
	}
	rows := u.run(0, study+strategy("pod", "")+strategy("greedy", "")).Rows
	if len(rows) != 6 {
		t.Fatalf("got %d rows", len(rows))
	}
	for _, row := range rows {
		if row.Status != "ok" || row.Dimension > 30 {
			t.Errorf("%s on %s is %s with %d vectors", row.Strategy, row.Problem, row.Status, row.Dimension)
		}
	}
}
