package pde

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input"
)

// Each case changes this study, whose lines the errors must name.
const sound = `mesh = "body.msh"
parameters = [{ name = "mu", range = [0.5, 2] }]
define = { k = { near = "1", far = "mu" } }
outputs = [{ integral = "u", over = "out" }]
# more
[[field]]
name = "u"
flux = ["-k*u_x", "-k*u_y"]
source = "1"
fixed = { in = "0" }
inflow = { out = "-u" }
# last`

func expectRefusal(t *testing.T, keys string, line int, want string) {
	t.Helper()
	_, err := prepare(t, keys, twoRegions(2, unmoved))
	fault, ok := errors.AsType[*input.Error](err)
	if !ok || fault.File != "study.toml" || fault.Line != line || !strings.Contains(fault.Message, want) {
		t.Errorf("got %v\nwant study.toml:%d: ...%s...", err, line, want)
	}
}

func TestMistakesGetTheirLineAndTheirCure(t *testing.T) {
	instance(t, sound, twoRegions(2, unmoved))
	const file, flux, source = `"body.msh"`, `["-k*u_x", "-k*u_y"]`, `source = "1"`
	doubling := `define = { k = "1", a0 = "x"`
	for k := range 40 {
		doubling += fmt.Sprintf(`, a%d = "sin(a%d) + cos(a%[2]d)"`, k+1, k)
	}
	for _, c := range []struct {
		changes []string // pairs of what is replaced, and by what
		line    int
		want    string
	}{
		{[]string{`in = "0"`, `inn = "0"`}, 10, `did you mean "in"? (valid: in, out, wall, boundary)`},
		{[]string{`out = "-u"`, `far = "-u"`}, 11, `"far" has dimension 2, so it is no boundary`},
		{[]string{`far =`, `fur =`}, 3, `unknown region "fur"; did you mean "far"? (valid: near, far)`},
		{[]string{`over = "out"`, `over = "top"`}, 4, `unknown region or boundary "top"`},
		{[]string{`, far = "mu"`, ``}, 3, "k has no value in region far"},
		{[]string{flux, `["-k*u_x"]`}, 8, "the flux of u has length 1, but the mesh has the coordinates x, y"},
		{[]string{`name = "mu"`, `name = "x"`}, 2, "x is already a coordinate"},
		{[]string{`name = "mu"`, `name = "pi"`}, 2, "pi is a constant"},
		{[]string{`name = "u"`, `name = "mu"`}, 6, "mu is already a parameter"},
		{[]string{`name = "u"`, ``}, 6, "a name has up to 64 letters"},
		{[]string{`{ k =`, `{ u_x = "1", k =`}, 3, "u_x is already a derivative of a field"},
		{[]string{`{ k =`, `{ a = "b", b = "2*k", k =`, `"mu" }`, `"a" }`}, 3, "a uses b uses k uses a"},
		{[]string{source, `source = "v"`}, 9, `unknown name "v"`},
		{[]string{source, `source = "u_z"`}, 9, "uses u_z, but the mesh has the coordinates x, y"},
		{[]string{source, `source = "t"`}, 9, "uses the time t"},
		{[]string{source, `source = ["1"]`}, 9, "must be a formula in quotes"},
		{[]string{source, `source = "log(x - 1)"`}, 9, "is not finite at the point"},
		{[]string{source, `source = "1/0"`}, 9, "is not finite"},
		{[]string{source, `source = "sqrt(mu - 1.5)"`}, 9, "is not finite at the middle of the box"},
		{[]string{source, `source = "0"`}, 6, "the load is zero"},
		{
			[]string{
				source, `source = "a40"`, `define = { k = { near = "1", far = "mu" }`, doubling,
			}, 3, "limit of 100000 operations",
		},
		{[]string{`in = "0"`, `in = "u_x"`}, 10, "uses a field"},
		{[]string{`in = "0"`, `in = "1/y"`}, 10, "is not finite at the point [0 0]"},
		{[]string{`{ in = "0" }`, `"0"`}, 10, "must be a table of boundaries"},
		{[]string{`fixed = { in = "0" }`, ``, `"-u"`, `"1"`}, 6, "nothing pins field u"},
		{[]string{`near = "1"`, `near = "0"`}, 6, "the equations do not determine u near"},
		{[]string{`integral = "u", over = "out"`, `value = "u", at = [3, 0]`}, 4, "is outside the mesh"},
		{[]string{`integral = "u", over = "out"`, `value = "u", at = [1]`}, 4, "at has length 1"},
		{[]string{`integral = "u"`, `value = "u"`}, 4, "an output is an integral or a value at a point"},
		{[]string{`# more`, `deform = ["x", "(mu - 1)*y"]`}, 5, "turns it inside out, at the corner y = [0.5]"},
		{[]string{`# more`, `deform = ["x - mu*x^2/6", "y"]`}, 5, "turns it inside out, at the corner y = [2]"},
		{[]string{`# more`, `deform = ["x", "k*y"]`}, 5, "tears the body at [1 "},
		{[]string{`# more`, `deform = ["x + mu*step(x - 0.3)", "y"]`}, 5, "has a kink or a jump inside the element"},
		{[]string{`# more`, `deform = ["x"]`}, 5, "deform has length 1"},
		{[]string{`# more`, `norm = "h2"`}, 5, `a norm is "h1", "h1-semi", "l2", or`},
		{[]string{`# more`, `norm = "k*u^2"`}, 5, "uses a parameter"},
		{[]string{`# more`, `norm = "u^2 + u"`}, 5, "is not quadratic"},
		{[]string{`# more`, `norm = "u^2 - u_x^2"`}, 5, "its square is not positive"},
		{[]string{`# more`, `norm = "step(x - 1)*u^2"`}, 5, "its square is not positive"},
		{[]string{`# more`, `norm = "h1-semi"`, `fixed = { in = "0" }`, ``}, 5, "a constant u would have the size 0"},
		{[]string{`# more`, `picture = "u"`}, 5, "uses a field"},
		{[]string{`# more`, `time = { end = 1, steps = 10 }`}, 5, "no field has a derivative in time"},
		{[]string{`# more`, `train_until = 1`}, 5, "train_until needs a problem with time"},
		{[]string{`# last`, `rate = "1"`}, 12, "rate needs a problem with time"},
		{[]string{`# last`, `initial = "1"`}, 12, "initial needs a problem with time"},
		{[]string{source, `source = "u^3"`}, 6, "the load is zero"},
		{[]string{source, `source = "u^3 + w"`}, 9, `unknown name "w"`},
		{[]string{source, `source = "u^2*log(x - 1)"`}, 9, "is not finite at the point [0."},
		{[]string{source, `source = "1 + u^2*sqrt(mu - x)"`}, 9, "of the mesh, for the sample y = ["},
		{[]string{`in = "0"`, `in = "log(mu*y - 0.1)"`}, 10, "is not finite at the point [0 0] of the mesh, for the sample"},
		{[]string{`fixed = { in = "0" }`, ``, `"-u"`, `"1"`, source, `source = "u_x^2"`}, 6, "nothing pins field u"},
		{[]string{`# more`, `deform = ["x + sin(3*mu*x)/3", "y"]`}, 5, "turns it inside out, at "},
		{[]string{`# last`, `norm = "l2"`}, 12, "move it above the first [[problem.field]]"},
		{[]string{`# last`, `degree = 3`}, 12, "the most is 2"},
		{[]string{`# last`, "[[field]]\nname = 'p'"}, 12, "field p has no equation"},
		{[]string{`# last`, "[[field]]\nname = 'p'\nsource = 'x'"}, 12, "field p has no equation"},
		{[]string{file, `{ box = [[0, 1], [0, 1]], cells = 4 }`}, 3, "the mesh has no regions"},
		{[]string{file, `{ box = [[0, 1], [1, 1]], cells = 4 }`}, 1, "with LOW below HIGH"},
		{[]string{file, `{ box = [[0, 1], [0, 1]], cells = [4] }`}, 1, "cells has length 1, but the box has 2 axes"},
		{[]string{file, `{ box = [[0, 1], [0, 1]], cells = [4, 0] }`}, 1, "the least is 1"},
		{[]string{file, `{ box = [[0, 1], [0, 1]], cells = [4, 2.5] }`}, 1, "must be a whole number"},
		{[]string{file, `{ box = [[0, 1], [0, 1]], cells = 1e6 }`}, 1, "use a coarser mesh"},
		{[]string{file, `64`}, 1, "a mesh is a file, or a box with its cells"},
		{[]string{file, `"none.msh"`}, 1, "there is no file"},
	} {
		t.Run(c.want, func(t *testing.T) {
			expectRefusal(t, strings.NewReplacer(c.changes...).Replace(sound), c.line, c.want)
		})
	}
}

func TestAPressureThatNothingPinsIsRefused(t *testing.T) {
	enclosed := strings.Replace(stokes, `in = "y*(H - y)", wall = "0"`, `boundary = "y*(H - y)"`, 1)
	expectRefusal(t, enclosed, 16, "nothing pins field p")
}

func TestATruncatedMeshIsRefused(t *testing.T) {
	mesh := twoRegions(2, unmoved)
	_, err := prepare(t, sound, mesh[:len(mesh)-60])
	if fault, ok := errors.AsType[*input.Error](err); !ok || !strings.HasSuffix(fault.File, "body.msh") {
		t.Errorf("got %v", err)
	}
}
