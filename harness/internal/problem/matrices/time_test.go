package matrices

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem"
)

// openWith checks a study whose files are the given real matrices, each under its name.
func openWith(t *testing.T, text string, files map[string]grid) (*problem.Instance, error) {
	dir := t.TempDir()
	for name, g := range files {
		body := fmt.Appendf(nil, "%%%%MatrixMarket matrix array real general\n%d %d\n", nodes, len(g[0]))
		for j := range g[0] {
			for i := range g {
				body = fmt.Appendln(body, real(g[i][j]))
			}
		}
		must(0, os.WriteFile(filepath.Join(dir, name+".mtx"), body, 0o644))
	}
	return open(dir, text)
}

func (g grid) real() *mat.Dense {
	m := mat.NewDense(nodes, len(g[0]), nil)
	m.Apply(func(i, j int, _ float64) float64 { return real(g[i][j]) }, m)
	return m
}

// backwardEuler takes ten steps to t = 1 of E u' + A u = (1 + t) f, with dense matrices and no mending.
func backwardEuler(e, a, f, start grid) []float64 {
	const h = 0.1
	step := e.times(1 / h).plus(a)
	// Rows of one size keep the elimination accurate beside a penalty.
	balanced := func(g grid) *mat.Dense {
		return g.with(func(i, _ int, v complex128) complex128 { return v / step[i][i] }).real()
	}
	u := start.real()
	for k := 1.0; k <= 10; k++ {
		var right mat.Dense
		right.Mul(balanced(e.times(1/h)), u)
		right.Add(&right, balanced(f.times(complex(1+k*h, 0))))
		must(0, u.Solve(balanced(step), &right))
	}
	return u.RawMatrix().Data
}

const evolvingStudy = `time = { end = 1, steps = 10, every = 10 }
rate = [{ matrix = "E.mtx" }]
terms = [{ matrix = "A.mtx" }]
rhs = [{ vector = "f.mtx", coefficient = "1 + t" }]
initial = "u0.mtx"
`

var (
	stiffness = left.plus(right)
	mass      = identity.times(2).plus(stiffness.times(-0.125))
)

func lastState(t *testing.T, in *problem.Instance) []float64 {
	solver := must(in.Open(t.Context(), problem.Workplace{}))
	u := dense.New(1, solver.Space().Length())
	must(solver.Snapshots(t.Context(), u, [][]float64{in.Domain.Centre()}))
	return u[0][len(u[0])-in.Unknowns:]
}

func TestMendingChangesNoTrajectory(t *testing.T) {
	const p = 1e30
	heldRows := stiffness.cleared().plus(pin)
	inside := source.cleared()
	for name, c := range map[string]struct {
		e, a, f, start grid
		notice         string
	}{
		"no boundary":        {mass, stiffness, source, source, "the norm is that of the rate"},
		"cleared in both":    {mass.cleared().plus(pin), heldRows, inside, inside, ""},
		"emptied in E":       {mass.cleared(), heldRows, inside.plus(values), source, ""},
		"emptied in A":       {mass.cleared().plus(pin), stiffness.cleared(), inside, source, ""},
		"empty in both":      {mass.cleared(), heldRows, inside, source, ""},
		"values in both":     {mass.cleared().plus(pin), heldRows, inside.plus(values), source, "keep a derivative in time"},
		"cleared in A alone": {mass, heldRows, inside, source, "keep a derivative in time"},
		"penalty in A":       {mass, stiffness.plus(pin.times(p)), source.plus(values.times(p)), source, "pinned"},
		"penalty in E":       {mass.plus(pin.times(p)), stiffness, source, source, "pinned"},
		"penalty in both":    {mass.plus(pin.times(p)), stiffness.plus(pin.times(p)), source, inside, "pinned"},
		"weak penalty":       {mass, stiffness.plus(pin.times(1e7)), source.plus(values.times(1e7)), source, "too weakly"},
	} {
		t.Run(name, func(t *testing.T) {
			keys := evolvingStudy
			if name == "cleared in A alone" {
				keys += "general = true"
			}
			in := must(openWith(t, keys, map[string]grid{"E": c.e, "A": c.a, "f": c.f, "u0": c.start}))
			got := lastState(t, in)
			want := backwardEuler(c.e, c.a, c.f, c.start)
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-11 }) {
				t.Errorf("got %v, want %v", got, want)
			}
			if notices := strings.Join(in.Notices, "\n"); !strings.Contains(notices, c.notice) || c.notice == "" && notices != "" {
				t.Errorf("got the notices %q", notices)
			}
			if size := must(in.Assemble()).Inner.Norms([][]float64{got})[0]; !(size < 100) {
				t.Errorf("the norm is %g, so a penalty is in it", size)
			}
		})
	}
}

func TestScaleLeavesTheRateAlone(t *testing.T) {
	a := stiffness.cleared().plus(pin).times(100)
	files := map[string]grid{"E": mass.cleared(), "A": a.times(-1), "f": source.cleared(), "u0": source}
	_, err := openWith(t, evolvingStudy, files)
	refused(t, err, "E u' - A u = f, set scale = -1")
	got := lastState(t, must(openWith(t, evolvingStudy+"scale = -1", files)))
	want := backwardEuler(mass.cleared(), a, source.cleared(), source)
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-13 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The trapezoidal rule is exact for a mass that nothing holds, under a constant force.
func TestABodyFallsWithoutAStiffness(t *testing.T) {
	in := must(openWith(t, `time = { end = 3, steps = 4, scheme = "trapezoidal" }
acceleration = [{ identity = true, range = [1, 3] }]
rhs = "f.mtx"
initial_rate = [{ vector = "f.mtx", coefficient = "5 + t" }]`, map[string]grid{"f": source}))
	for i, got := range lastState(t, in) {
		if want := (5*3 + 0.5*9/2) * source[i][0]; !near(complex(got, 0), want) {
			t.Errorf("unknown %d is %v, want %v", i, got, want)
		}
	}
}

func TestMistakesWithTimeGetTheirCure(t *testing.T) {
	files := map[string]grid{"E": mass, "A": stiffness, "f": source, "u0": source, "zero": mass.times(0), "W": wind}
	const time, rate = "time = { end = 1, steps = 10, every = 10 }", `rate = [{ matrix = "E.mtx" }]`
	for want, changes := range map[string][]string{
		"study.toml:2…rate needs a problem with time":          {time, ""},
		"study.toml:5…initial needs a problem with time":       {time, "", rate, ""},
		"study.toml:1…the equation has no derivative in time":  {rate, ""},
		"study.toml:1…the rate and the acceleration are zero":  {"E.mtx", "zero.mtx"},
		"study.toml:5…the problem has no acceleration":         {"initial", "initial_rate"},
		"study.toml:1…does not divide":                         {"every = 10", "every = 3"},
		"study.toml:5…t is the time in this problem":           {`initial = "u0.mtx"`, "parameters = [{ name = 't', range = [1, 2] }]"},
		"study.toml:4…not finite at a sample, t = 1":           {"1 + t", "1/(1 - t)"},
		"at t = 0.5, the matrix of a step is singular":         {"E.mtx", "A.mtx"},
		"the matrix of a step is singular: nothing determines": {`"A.mtx" }]`, "'E.mtx', coefficient = -10 }]\ngeneral = true"},
		"W.mtx…not symmetric":                                  {"A.mtx", "W.mtx"},
	} {
		_, err := openWith(t, strings.NewReplacer(changes...).Replace(evolvingStudy), files)
		refused(t, err, want)
	}
}
