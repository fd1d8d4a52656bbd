package e2e

import (
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/internal/near"
)

const typedSquare = `samples = { count = 3 }
[[problem]]
kind = "pde"
mesh = { box = [[0, 1], [0, 1]], cells = [4, 3] }
parameters = [{ name = "k", range = [1, 3] }, { name = "g", range = [1, 2] }]
`

const heat = `[[problem.field]]
name = "u"
flux = ["-k*u_x", "-u_y"]
source = "1"
`

// Each problem has the outputs that its export keeps, counted from 1, and a word of the notice on the others.
var exportedProblems = map[string]struct {
	keys   string
	kept   []int
	notice string
}{
	"elliptic": {
		`outputs = [{ integral = "g*u + k" }, { value = "u", at = [0.4, 0.3] }]
` + heat + `fixed = { left = "0" }
inflow = { right = "-g*u" }`, []int{1, 2}, "",
	},
	"boundary values": {
		`outputs = [{ integral = "u^2" }, { integral = "k*u_x", over = "left" }]
` + heat + `fixed = { left = "g*y", top = "100" }`, []int{2}, "output 1 is not",
	},
	"stiff Robin": {
		`outputs = [{ integral = "u" }]
` + heat + `inflow = { left = "1e7*(g - u)" }`, []int{1}, "",
	},
	"no outputs":       {heat + `fixed = { left = "g" }`, nil, "default"},
	"nonlinear output": {`outputs = [{ integral = "u^2" }]` + "\n" + heat + `fixed = { left = "g" }`, nil, "default"},
	"complex": {
		`outputs = [{ integral = "exp(i*g)*u + i" }]
` + heat + `fixed = { left = "i*g" }
inflow = { right = "i*k*u" }`, []int{1}, "",
	},
	"Stokes": {
		`deform = ["g*x", "y"]
outputs = [{ integral = "p", over = "left" }]
[[problem.field]]
name = "u"
degree = 2
flux = ["p - k*u_x", "-k*u_y"]
fixed = { left = "y*(1 - y)", top = "0", bottom = "0" }
[[problem.field]]
name = "v"
degree = 2
flux = ["-k*v_x", "p - k*v_y"]
fixed = { left = "0", top = "0", bottom = "0" }
[[problem.field]]
name = "p"
source = "u_x + v_y"`, []int{1}, "",
	},
}

// truthColumns returns the numbers of truth.csv in a folder, by the name of their column.
func (u *user) truthColumns(dir string) map[string][]float64 {
	lines := must(csv.NewReader(strings.NewReader(u.read(dir + "/truth.csv"))).ReadAll())
	columns := map[string][]float64{}
	for _, line := range lines[1:] {
		for j, name := range lines[0] {
			if name != "problem" {
				columns[name] = append(columns[name], must(strconv.ParseFloat(line[j], 64)))
			}
		}
	}
	return columns
}

func TestATypedProblemIsExported(t *testing.T) {
	for name, c := range exportedProblems {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			u.write("study.toml", typedSquare+c.keys)
			_, stderr := u.rombench(0, "export", "study.toml", "--out", "exported")
			u.contains(stderr, c.notice)
			u.rombench(0, "truth", "study.toml", "--fields", "--out", "typed")
			u.rombench(0, "truth", "exported/study.toml", "--fields", "--out", "read")

			compare := func(what string, got, want []float64) {
				if !slices.EqualFunc(got, want, func(a, b float64) bool { return near.Absolute(a, b, 1e-9) }) {
					t.Errorf("%s: got %v, want %v", what, got, want)
				}
			}
			solutions := func(dir string) []float64 {
				file := arrays.Source{Path: u.path(dir + "/fields/1/solutions.npy")}
				return slices.Concat(must(arrays.Read(file)).Dense()...)
			}
			compare("solutions", solutions("read"), solutions("typed"))
			typed, read := u.truthColumns("typed"), u.truthColumns("read")
			compare("norms", read["norm"], typed["norm"])
			for k, original := range c.kept {
				now, was := "output_"+strconv.Itoa(k+1), "output_"+strconv.Itoa(original)
				if len(read[now]) != 3 {
					t.Errorf("%s is missing", now)
				}
				compare(now, read[now], typed[was])
				compare(now+"_im", read[now+"_im"], typed[was+"_im"])
			}
		})
	}
}
