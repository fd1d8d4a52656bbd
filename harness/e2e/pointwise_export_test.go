package e2e

import (
	"os"
	"testing"
)

// The deformation gives formulas with many shared parts, and the parameters have the names that export likes to give.
const bentPlate = `kind = "pde"
mesh = { box = [[0, 1], [0, 1]], cells = 3 }
parameters = [{ name = "u1", range = [0.1, 0.3] }, { name = "t", range = [1, 2] }]
deform = ["x*(1 + u1*y^2)", "y*(1 + u1*sin(pi*x))"]
outputs = [{ value = "u", at = [0.5, 0.5] }]
[[problem.field]]
name = "u"
flux = ["-(1 + u^2)*u_x", "-(1 + u^2)*u_y"]
source = "1/(t + x) - log(u)"
initial = "t"
inflow = { top = "1 - u^4" }
fixed = { left = "1" }`

func TestPointwiseTermsExportedAndReadBack(t *testing.T) {
	for name, keys := range map[string]string{
		"burgers": "kind = 'burgers'\nmesh = 16\ntime = { end = 10, steps = 20, scheme = 'trapezoidal' }",
		"plate":   bentPlate,
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			u.exportAndReadBack(keys, 1e-9)
		})
	}
}

func TestExportNamesWhatItsKeysCannotState(t *testing.T) {
	u := newUser(t)
	u.write("study.toml", `[[problem]]
kind = "pde"
mesh = { box = [0, 1], cells = 4 }
parameters = [{ name = "a", range = [1, 2] }]
time = { end = 1, steps = 2 }
field = [{ name = "u", rate = "1/(a + x)", flux = "-u_x", source = "1" }]`)
	_, stderr := u.rombench(2, "export", "study.toml", "--out", "exported")
	u.contains(stderr, "study.toml:1", "its rate does not separate")
	if _, err := os.Stat(u.path("exported/matrices")); err == nil {
		t.Error("files were written")
	}
}
