package matrices

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
)

// The files have five unknowns on a line, and two points between some of them.
var pointwiseFiles = map[string]string{
	"K.txt":  "2 -1 0 0 0\n-1 2 -1 0 0\n0 -1 2 -1 0\n0 0 -1 2 -1\n0 0 0 -1 2\n",
	"f.txt":  "1 2 3 4 5\n",
	"C.txt":  "0.5 0.5 0 0 0\n0 0 0 -1 1\n",
	"B.txt":  "1 0\n2 0\n0 0\n0 -1\n0 1\n",
	"s.txt":  "0.25\n-0.75\n",
	"z.txt":  "1+2i\n3\n",
	"Cz.txt": "0.5 2i 0 0 0\n0 0 0 -1 1\n",
	"P.txt":  "1e30 -1 0 0 0\n-1 2 -1 0 0\n0 -1 2 -1 0\n0 0 -1 2 -1\n0 0 0 -1 2\n",
	"Pf.txt": "3e30 2 3 4 5\n",
	"D.txt":  "1 0 0 0 0\n-1 2 -1 0 0\n0 -1 2 -1 0\n0 0 -1 2 -1\n0 0 0 -1 2\n",
	"H.mtx":  "%%MatrixMarket matrix coordinate real general\n90000000 5 1\n1 1 1\n",
}

func pointwiseFolder(t *testing.T) string {
	dir := t.TempDir()
	for name, text := range pointwiseFiles {
		must(0, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

const (
	withMu  = "parameters = [{ name = 'mu', range = [1, 2] }]\n"
	onALine = withMu + "terms = [{ matrix = 'K.txt' }]\nrhs = 'f.txt'\n"
)

// trajectoryAt returns the states at one point of the parameters.
func trajectoryAt(t *testing.T, in *problem.Instance, y ...float64) [][]float64 {
	solver := must(in.Open(t.Context(), problem.Workplace{}))
	u := dense.New(1, solver.Space().Length())
	must(solver.Snapshots(t.Context(), u, [][]float64{y}))
	return solver.Space().States(u[0])
}

// laplace returns entry i of K·u.
func laplace(u []float64, i int) float64 {
	padded := slices.Concat([]float64{0}, u, []float64{0})
	return 2*u[i] - padded[i] - padded[i+2]
}

func TestTheTruthSolvesThePointwiseEquationAsItIsStated(t *testing.T) {
	const mu = 1.5
	faces := func(u []float64, i int) float64 {
		flux := func(a, s float64) float64 { return a*a*a/2 - mu*s }
		return []float64{1, 2, 0, 0, 0}[i]*flux((u[0]+u[1])/2, 0.25) + []float64{0, 0, 0, -1, 1}[i]*flux(u[4]-u[3], -0.75)
	}
	for name, c := range map[string]struct {
		keys     string
		points   int
		residual func(u []float64, i int, f float64) float64
	}{
		"the defaults": {
			onALine + "pointwise = [{ value = 'mu*u^3' }]", 5,
			func(u []float64, i int, f float64) float64 { return laplace(u, i) + mu*u[i]*u[i]*u[i] - f },
		},
		"rectangles": {
			onALine + "pointwise = [{ value = 'a^3/2 - mu*s', inputs = { a = 'C.txt' }, data = { s = 's.txt' }, into = 'B.txt' }]", 2,
			func(u []float64, i int, f float64) float64 { return laplace(u, i) + faces(u, i) - f },
		},
		"several values, with shared parts": {
			onALine + "define = { cube = 'a*square', square = 'a^2', half = 0.5 }\npointwise = [{ value = ['half*cube', '-mu*s'], " +
				"inputs = { a = 'C.txt' }, data = { s = 's.txt' }, into = ['B.txt', 'B.txt'] }]", 2,
			func(u []float64, i int, f float64) float64 { return laplace(u, i) + faces(u, i) - f },
		},
		"a load on points of its own": {
			onALine + "pointwise = [{ value = 'exp(mu*s)', data = { s = 's.txt' }, into = 'B.txt' }]", 2,
			func(u []float64, i int, f float64) float64 {
				first, second := math.Exp(mu*0.25), math.Exp(mu*-0.75)
				return laplace(u, i) + []float64{first, 2 * first, 0, -second, second}[i] - f
			},
		},
		"a scale, which is for the terms alone": {
			onALine + "scale = 3\npointwise = [{ value = 'u^3' }]", 5,
			func(u []float64, i int, f float64) float64 { return 3*laplace(u, i) + u[i]*u[i]*u[i] - f },
		},
		"no terms and no load": {
			withMu + "pointwise = [{ value = 'exp(mu*u) - s', data = { s = 'f.txt' } }]", 5,
			func(u []float64, i int, f float64) float64 { return u[i] - math.Log(f)/mu },
		},
		"a parameter named t": {
			"parameters = [{ name = 't', range = [1, 2] }]\nrhs = 'f.txt'\npointwise = [{ value = 't*u' }]", 5,
			func(u []float64, i int, f float64) float64 { return mu*u[i] - f },
		},
		"a first guess, which picks the negative root": {
			withMu + "rhs = 'f.txt'\ninitial = [{ vector = 'f.txt', coefficient = '-mu' }]\npointwise = [{ value = 'mu*u^2' }]", 5,
			func(u []float64, i int, f float64) float64 { return u[i] + math.Sqrt(f/mu) },
		},
		"a penalty": {
			withMu + "terms = [{ matrix = 'P.txt' }]\nrhs = 'Pf.txt'\ninner = 'P.txt'\npointwise = [{ value = 'mu*u^3' }]", 5,
			func(u []float64, i int, f float64) float64 {
				if i == 0 {
					return u[0] - 3
				}
				return laplace(u, i) + mu*u[i]*u[i]*u[i] - f
			},
		},
	} {
		in, err := open(pointwiseFolder(t), c.keys)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if stated, _ := equationOf(in); stated.Points() != c.points {
			t.Errorf("%s: there are %d points", name, stated.Points())
		}
		if weight := must(in.Assemble()).Inner.At(0, 0); !(weight <= 2) {
			t.Errorf("%s: the first unknown has the weight %v in the norm", name, weight)
		}
		u := trajectoryAt(t, in, mu)[0]
		for i := range u {
			if r := c.residual(u, i, float64(i+1)); !(math.Abs(r) < 1e-9) {
				t.Errorf("%s: row %d has the residual %v at %v", name, i, r, u)
			}
		}
	}
}

func TestPointwiseTermsInTime(t *testing.T) {
	in := must(open(pointwiseFolder(t), withMu+`time = { end = 1, steps = 4 }
rate = [{ identity = true }]
define = { growth = "mu*t" }
rhs = [{ vector = "f.txt", coefficient = "growth" }]
pointwise = [{ value = "growth*u^2" }]`))
	const mu, h = 1.5, 0.25
	before := make([]float64, 5)
	for step, u := range trajectoryAt(t, in, mu) {
		growth := mu * h * float64(step+1)
		for i := range u {
			if r := (u[i]-before[i])/h + growth*(u[i]*u[i]-float64(i+1)); !(math.Abs(r) < 1e-9) {
				t.Errorf("row %d of step %d has the residual %v", i, step+1, r)
			}
		}
		before = u
	}
}

func TestAClearedRowThatAPointwiseTermReachesGetsANotice(t *testing.T) {
	for matrix, want := range map[string]bool{"D.txt": true, "K.txt": false} {
		in := must(open(pointwiseFolder(t), strings.Replace(onALine, "K.txt", matrix, 1)+"pointwise = [{ value = 'mu*u^3' }]"))
		if strings.Contains(fmt.Sprint(in.Notices), "rows of 1 unknown, but a pointwise term adds") != want {
			t.Errorf("%s gives the notices %q", matrix, in.Notices)
		}
	}
}

func TestFaultsOfPointwiseTerms(t *testing.T) {
	dir := pointwiseFolder(t)
	const rectangles = ", inputs = { a = 'C.txt' }, into = 'B.txt'"
	for _, c := range []struct{ entry, more, want string }{
		{"value = 'b^2'" + rectangles, "", `study.toml:4: value "b^2", column 1: unknown name "b"`},
		{"value = 'u'" + rectangles, "", `unknown name "u"`},
		{"value = 'u*t'", "", `unknown name "t"`},
		{"value = 'g' }, { value = 'a'" + rectangles, "define.g = 'a'", `:4: value "g": in line 5, the definition of g "a"`},
		{"value = 'u'", "define.idle = 'u +'", `:5: the definition of idle "u +"`},
		{"value = 'g'", "define = { g = 'h', h = '2*g' }", "g is defined by itself (g uses h uses g)"},
		{"value = 'mu', inputs = { mu = 'K.txt' }", "", ":4: mu is already a parameter"},
		{"value = 'a', data = { a = 's.txt' }" + rectangles, "", "a is already an input"},
		{"value = 'u', data = { u = 'f.txt' }", "", "u is already the one input"},
		{"value = 'u'", "define.u = 1", "the one input is u, but that is already defined"},
		{"value = 'u', data = { pi = 'f.txt' }", "", "pi is a constant"},
		{"value = 'u', inputs = 'K.txt'", "", "inputs is a table of names"},
		{"into = 'B.txt'", "", "needs a value"},
		{"value = ['a', 'a']" + rectangles, "", "value has 2 formulas, and into names 1 file"},
		{"value = 'a', inputs = { a = 'B.txt' }, into = 'B.txt'", "", "a column for each of the 5 unknowns; save its transpose"},
		{"value = 'a', inputs = { a = 'C.txt' }", "", "a row for each of the 5 points that the identity"},
		{"value = 'u', into = 'B.txt'", "", "a column for each of the 5 points that the default input u has"},
		{"value = 'a*s', data = { s = 'f.txt' }" + rectangles, "", "1 × 5, which does not match the 2 points"},
		{"value = 'a', inputs = { a = 'H.mtx' }, into = 'B.txt'", "", "the header claims 90000000 points"},
		{"value = 'i*u'", "", `:4: value "i*u" is complex`},
		{"value = 'a*s', data = { s = 'z.txt' }" + rectangles, "", "z.txt: the vector is complex"},
		{"value = 'a', inputs = { a = 'Cz.txt' }, into = 'B.txt'", "", "Cz.txt: the matrix is complex"},
		{"value = 'u'", "general = true\noutputs = [{ vector = 'f.txt', coefficient = 'i' }]", "must be real"},
		{"value = 'a*sqrt(mu*s)', data = { s = 's.txt' }" + rectangles, "", "not finite at point 2 of 2, for the sample y = [1."},
	} {
		_, err := open(dir, onALine+"pointwise = [{ "+c.entry+" }]\n"+c.more)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.entry, err, c.want)
		}
	}
	for keys, want := range map[string]string{
		withMu + "pointwise = [{ value = 'a'" + rectangles + " }]": "the row of unknown 3 (counted from 1) is empty",
		withMu + "pointwise = [{ value = 'u - mu' }]":              "nothing shows how many unknowns",
		"rhs = 'f.txt'\npointwise = [{ value = 'u' }]":             "neither parameters nor time",
	} {
		if _, err := open(dir, keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheHashKnowsAPointwiseTermButNotItsNames(t *testing.T) {
	dir := pointwiseFolder(t)
	hash := func(keys string) string { return must(must(open(dir, onALine+keys)).Definition.Hash()) }
	hashes := []string{hash("")}
	for _, entry := range []string{
		"value = 'u^3'", "value = 'u^2'", "value = 'u^3', into = 'K.txt'", "value = 'u^3', inputs = { u = 'K.txt' }",
		"value = 'u^3*s', data = { s = 'f.txt' }", "value = 'u^3*s', data = { s = 'Pf.txt' }",
	} {
		h := hash("pointwise = [{ " + entry + " }]")
		if slices.Contains(hashes, h) {
			t.Errorf("%s has the hash of another problem", entry)
		}
		hashes = append(hashes, h)
	}
	if hash("define.g = 'a^3'\npointwise = [{ value = 'g', inputs = { a = 'K.txt' } }]") != hashes[4] {
		t.Error("names change the hash")
	}
}

func TestSharedPartsAreNotWrittenOut(t *testing.T) {
	keys := onALine + "define.g0 = 'u*mu'\n"
	for k := range 60 {
		keys += fmt.Sprintf("define.g%d = '(g%d + g%[2]d)/2'\n", k+1, k)
	}
	in := must(open(pointwiseFolder(t), keys+"pointwise = [{ value = 'g60' }]"))
	must(in.Definition.Hash())
	if u := trajectoryAt(t, in, 2)[0]; !scalar.EqualWithinRel(laplace(u, 2)+2*u[2], 3, 1e-9) {
		t.Errorf("got %v", u)
	}
	keys = strings.Replace(keys, "'u*mu'", "'mu'", 1) + "outputs = [{ vector = 'f.txt', coefficient = 'g60' }]"
	if _, err := open(pointwiseFolder(t), keys); err == nil || !strings.Contains(err.Error(), "limit of 100000 operations") {
		t.Errorf("a huge coefficient gives %v", err)
	}
}

func TestTheDamBreakKeepsItsMassAndAgreesWithNumPy(t *testing.T) {
	r := &document.Reader{Dir: "../../../../examples/shallow-water"}
	study := must(document.Parse("study.toml", string(must(os.ReadFile(filepath.Join(r.Dir, "study.toml"))))))
	specs := read(r, r.Tables(study, "problem")[0])
	in := must(problem.New(must(specs, r.Err)[0], problem.Samples{Count: 1}, true))
	if stated, _ := equationOf(in); stated.Points() != 101 {
		t.Errorf("the 101 faces are %d points", stated.Points())
	}
	states := trajectoryAt(t, in, 2.25, 0.9)
	outputs := must(in.Assemble()).Outputs
	for k, u := range states {
		if mass := dense.Dot(outputs[0], u); !scalar.EqualWithinRel(mass, 5*(2.25+0.9), 1e-12) {
			t.Errorf("state %d has the mass %v", k, mass)
		}
	}
	// These come from a computation with ghost cells and a damped fixed-point iteration, which used none of the files.
	// They are the depth at the right wall after each quarter of the time, and the norms of h and q at the end.
	want := []float64{
		0.9000000002665872, 0.9003112496053398, 1.5004391083079651, 2.2178904010181646, 15.905287334635755, 20.56770158643754,
	}
	var got []float64
	for k := 4; k < len(states); k += 5 {
		got = append(got, dense.Dot(outputs[1], states[k]))
	}
	for field := range slices.Chunk(states[len(states)-1], 100) {
		got = append(got, math.Sqrt(dense.Dot(field, field)))
	}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return scalar.EqualWithinRel(a, b, 1e-8) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}
