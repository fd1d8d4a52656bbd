package pde

import (
	"math"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem"
)

func TestTheSeminormTakesFixedValuesThatAreNotZero(t *testing.T) {
	in := instance(t, `mesh = { box = [[0, 1], [0, 1]], cells = 6 }
parameters = [{ name = "k", range = [1, 3] }, { name = "T", range = [200, 4000] }]
norm = "h1-semi"
define.exact = "T + k*x^2 + y"
outputs = [{ value = "u", at = [0.5, 0.5] }, { integral = "(u - exact)^2" }]
[[field]]
name = "u"
degree = 2
flux = ["-u_x", "-u_y"]
source = "exact - u - 2*k"
fixed = { boundary = "exact" }`, "")
	outputs, norm := solve(t, in, 3, 3217)
	expect(t, append(outputs, norm), 1e-12, 3218.25, 0, math.Sqrt(13))

	var vtk strings.Builder
	in.Prepared.(problem.Painter).WriteVTK(&vtk, [][]float64{{3, 3217}}, dense.New(1, in.Unknowns))
	if !strings.Contains(vtk.String(), "3217") {
		t.Error("the file lacks the value from which the field is counted")
	}
}

func TestAWallThatIsSwitchedOnIsSteppedAlikeInEveryNorm(t *testing.T) {
	const wall = `mesh = { box = [0, 1], cells = 8 }
time = { end = 0.2, steps = 10, scheme = "trapezoidal" }
outputs = [{ integral = "u" }, { integral = "u_x^2" }]
[[field]]
name = "u"
rate = "1"
flux = "-u_x"
initial = "290"
fixed = { left = "300 + 20*step(t - 0.1)", right = "300" }`
	want, _ := lastOutputs(t, wall, 0)
	got, norm := lastOutputs(t, "norm = 'h1-semi'\n"+wall, 0)
	expect(t, append(got, norm*norm), 1e-11, want[0], want[1], want[1])
}
