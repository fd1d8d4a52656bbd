package pde

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem"
)

// lastOutputs returns the outputs at y and the last stored time, and the norm of that state.
func lastOutputs(t *testing.T, keys string, y ...float64) (outputs []float64, norm float64) {
	t.Helper()
	return lastOutputsOf(t, instance(t, keys, ""), y...)
}

func lastOutputsOf(t *testing.T, in *problem.Instance, y ...float64) (outputs []float64, norm float64) {
	t.Helper()
	solver, err := in.Open(t.Context(), problem.Workplace{})
	if err != nil {
		t.Fatal(err)
	}
	space := solver.Space()
	u := dense.New(1, space.Length())
	if _, err := solver.Snapshots(t.Context(), u, [][]float64{y}); err != nil {
		t.Fatal(err)
	}
	states := space.States(u...)
	last := len(states) - 1
	return space.Outputs.At(space.Times.Points([][]float64{y}), states)[last], space.Inner.Norms(states)[last]
}

// Each of these has the solution "exact", which the elements hold, so that all the error is that of the steps.
const (
	manufactured = `mesh = { box = [[0, 1], [0, 1]], cells = 3 }
parameters = [{ name = "w", range = [1, 3] }]
outputs = [{ integral = "abs(u - exact)^2" }]
define.shape = "1 + x^2 + x*y"
`
	diffusion = `define.exact = "(2 + sin(w*t))*shape"
[[field]]
name = "u"
degree = 2
rate = "1 + t*x"
flux = ["-(1 + t)*u_x", "-(1 + t)*u_y"]
source = "(1 + t*x)*w*cos(w*t)*shape - 2*(1 + t)*(2 + sin(w*t))"
initial = "exact"
fixed = { left = "exact", top = "exact", bottom = "exact" }
inflow = { right = "(1 + t)*(2 + sin(w*t))*(2 + y) + exact - u" }`
	dampedWave = `define.exact = "(2 + sin(w*t))*shape"
[[field]]
name = "u"
degree = 2
acceleration = "2 + t"
rate = "4"
flux = ["-u_x/10", "-u_y/10"]
source = "(4*w*cos(w*t) - (2 + t)*w^2*sin(w*t))*shape - (2 + sin(w*t))/5"
initial = "exact"
initial_rate = "w*shape"
fixed = { boundary = "exact" }`
	schroedinger = `define.exact = "exp(i*w*t)*shape"
[[field]]
name = "u"
degree = 2
rate = "1 + i"
flux = ["-u_x", "-u_y"]
source = "(i - 1)*w*exact - 2*exp(i*w*t)"
initial = "exact"
fixed = { boundary = "exact" }`
)

func TestTheSchemesConvergeAtTheirOrder(t *testing.T) {
	for name, field := range map[string]string{"diffusion": diffusion, "wave": dampedWave, "complex": schroedinger} {
		for scheme, order := range map[string]float64{"backward-euler": 1, "trapezoidal": 2} {
			for _, norm := range []string{"h1", "h1-semi"} {
				t.Run(name+" "+scheme+" "+norm, func(t *testing.T) {
					errorWith := func(steps int) float64 {
						keys := fmt.Sprintf("time = { end = 1, steps = %d, every = %[1]d, scheme = %q }\nnorm = %q\n",
							steps, scheme, norm)
						outputs, _ := lastOutputs(t, keys+manufactured+field, 2)
						return math.Sqrt(outputs[0])
					}
					coarse := errorWith(100)
					fine := errorWith(200)
					if found := math.Log2(coarse / fine); !(math.Abs(found-order) < 0.05 && fine < 0.02) {
						t.Errorf("the errors %g and %g show the order %g", coarse, fine, found)
					}
				})
			}
		}
	}
}

// A rod that is insulated all round, and needs neither parameters nor a load.
const insulated = `mesh = { box = [0, 1], cells = 4 }
time = { end = 50, steps = 50, every = 10 }
outputs = [{ value = "u", at = [0.25] }, { integral = "t*u" }]
# more
[[field]]
name = "u"
rate = "1"
flux = "-u_x"
initial = "x"
# last`

func TestAProblemWithTimeNeedsNoParameters(t *testing.T) {
	outputs, _ := lastOutputs(t, insulated, 0)
	expect(t, outputs, 1e-12, 0.5, 25)
	in := instance(t, strings.Replace(insulated, "# more", "train_until = 30", 1), "")
	expect(t, in.Times.Stored, 0, 10, 20, 30, 40, 50)
	if in.Names != nil || !slices.Equal(in.Domain.Lo, in.Domain.Hi) || in.Times.Training != 3 {
		t.Errorf("got %+v", in.Outline)
	}
}

func TestEachKeyOfTimeChangesTheHash(t *testing.T) {
	hashes := map[string]bool{}
	for _, change := range [][2]string{
		{}, {"end = 50", "end = 60"}, {"steps = 50", "steps = 100"}, {"every = 10", "every = 5"},
		{"every = 10", "every = 10, scheme = 'trapezoidal'"}, {"# more", "train_until = 30"}, {`rate = "1"`, `rate = "2"`},
		{`rate =`, `acceleration =`}, {`"x"`, `"2*x"`}, {`rate =`, "initial_rate = 1\nacceleration ="},
	} {
		hash, err := instance(t, strings.Replace(insulated, change[0], change[1], 1), "").Definition.Hash()
		if err != nil || hashes[hash] {
			t.Errorf("%q gives an earlier hash, or %v", change, err)
		}
		hashes[hash] = true
	}
}

func TestPicturesTakeTheTime(t *testing.T) {
	in := instance(t, strings.Replace(insulated, "# more", `picture = "1000*t + 234"`, 1), "")
	var vtk strings.Builder
	in.Prepared.(problem.Painter).WriteVTK(&vtk, [][]float64{{0, 7}}, dense.New(1, in.Unknowns))
	if !strings.Contains(vtk.String(), "7234") {
		t.Errorf("got %s", vtk.String())
	}
}

func TestMistakesWithTimeGetTheirLineAndTheirCure(t *testing.T) {
	const rate, steps = `rate = "1"`, `steps = 50, every = 10`
	for _, c := range []struct {
		changes []string
		line    int
		want    string
	}{
		{[]string{`every = 10`, `every = 9`}, 2, "every = 9 does not divide steps = 50, so the last state would not be stored"},
		{[]string{`every = 10`, `every = 100`}, 2, "try every = 50"},
		{[]string{steps, `steps = 1e8`}, 2, "is too large"},
		{[]string{steps, `steps = 1e6`}, 2, "the limit is 100000; store fewer, as with every = 10"},
		{[]string{steps, `steps = 2.5`}, 2, "must be a whole number"},
		{[]string{steps, `every = 10`}, 2, "time needs its end and its number of steps"},
		{[]string{`{ end = 50, ` + steps + ` }`, `50`}, 2, "time needs its end and its number of steps"},
		{[]string{`end = 50`, `end = 0`}, 2, "must be above 0"},
		{[]string{`every = 10`, `scheme = "trapezoid"`}, 2, `did you mean "trapezoidal"`},
		{[]string{`# more`, `train_until = 5`}, 4, "outside the stored times, which go from 10 to 50"},
		{[]string{`# more`, `train_until = 51`}, 4, "outside the stored times"},
		{[]string{`# more`, `parameters = [{ name = "t", range = [1, 2] }]`}, 4, "t is the time in this problem"},
		{[]string{`# more`, `deform = "(1 + t)*x"`}, 4, "must keep its shape"},
		{[]string{`# more`, `norm = "t*u^2"`}, 4, "uses a parameter, t or i"},
		{[]string{`# last`, `train_until = 20`}, 10, "move it above"},
		{[]string{`# last`, `initial_rate = "1"`}, 10, "field u has no acceleration"},
		{[]string{`# last`, `source = "sqrt(40 - t)"`}, 10, "is not finite at a sample, t = 50"},
		{[]string{`# last`, `source = "1/t"`, `every = 10`, `scheme = "trapezoidal"`}, 10, "is not finite at the start"},
		{[]string{`# last`, `fixed = { left = "1/t" }`}, 10, "at t = 0, a fixed value of u or its rate is not finite"},
		{[]string{rate, `rate = "u"`}, 7, "uses a field"},
		{[]string{rate, `rate = "0"`}, 2, "no field has a derivative in time"},
		{[]string{rate, `rate = "step(x - 2)"`}, 2, "the rate and the acceleration are zero"},
		{[]string{rate, `rate = "step(x - 0.5)"`, `"-u_x"`, `"0"`}, 5, "the matrix of a step is singular"},
		{[]string{`"x"`, `"u_x"`}, 9, "uses a field"},
		{[]string{`"x"`, `"0"`}, 5, "the load and the initial state are zero"},
		{[]string{`# more`, `norm = "h1-semi"`, `# last`, `fixed = { left = "1 + step(t - 9)" }`}, 4, "with a kink or a jump"},
	} {
		t.Run(c.want, func(t *testing.T) {
			expectRefusal(t, strings.NewReplacer(c.changes...).Replace(insulated), c.line, c.want)
		})
	}
}
