package pde

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/internal/near"
)

func equationOf(in *problem.Instance) *equation.Equation {
	e, _ := in.Prepared.(interface {
		Equation() (*equation.Equation, affine.Parameters)
	}).Equation()
	return e
}

func TestOnlyWhatDoesNotSeparateIsPointwise(t *testing.T) {
	const held = "\nfixed = { boundary = '0' }"
	for keys, want := range map[string]string{
		"source = '1 + u*(1 - u)'": "1 term in the matrix and 1 in the load, " +
			"and 1 pointwise term at 20 points",
		"source = '1 + a*u*(1 - u)'": "2 terms in the matrix and 1 in the load, " +
			"and 1 pointwise term at 20 points",
		"source = 'x - (exp(a*u) - 1)/a'":  "1 term in the matrix and 1 in the load, and 1 pointwise term",
		"source = 'x - exp(a*u)/a + 1/a'":  "1 term in the matrix and 1 in the load, and 1 pointwise term",
		"source = 'step(5*x - a)'":         "1 in the load, and 1 pointwise term at 4 points, for the source of u",
		"source = 'a*step(x - 0.5) + u^2'": "1 in the load, and 1 pointwise term at 20 points",
		"source = '1 - u^3'\ninitial = 'sin(a*x)'": "1 pointwise term at 20 points, for the source of u; " +
			"the initial state is pointwise",
		"source = '1 + step(x - 0.7)*u^2'":               "1 pointwise term at 6 points",
		"source = '(" + series(12, "sin(%d*a*x)") + ")'": "0 in the load, and 1 pointwise term at 20 points",
	} {
		expectNotice(t, instance(t, rod(10, "flux = '-u_x'\n"+keys+held), ""), want)
	}
}

func TestFieldsShareTheirPointsAndTheirMaps(t *testing.T) {
	in := instance(t, `mesh = { box = [[0, 1], [0, 1]], cells = 3 }
parameters = [{ name = "a", range = [1, 2] }]
[[field]]
name = "u"
flux = ["-u_x", "-u_y"]
source = "1 - u*v"
inflow = { left = "-u^3", top = "-u^3" }
[[field]]
name = "v"
flux = ["-v_x", "-v_y"]
source = "a*u*v"
inflow = { top = "-v^3" }`, "")
	var got []float64
	for _, term := range equationOf(in).Stiffness.Pointwise {
		got = append(got, float64(term.Points()), float64(len(term.Maps)), float64(len(term.Values)))
	}
	// The terms are those of the cells, of the left side and of the top.
	expect(t, got, 0, 36, 2, 2, 6, 1, 1, 6, 2, 2)
	if in.PointwiseBytes == 0 {
		t.Error("the outline does not know the memory of the terms")
	}
}

// Each of these has the solution "exact", and the same kinds of boundary.
var nonlinearFields = map[string]string{
	"quasilinear": `define.exact = "2 + sin(a*x + y)"
define.slope = "cos(a*x + y)"
[[field]]
flux = ["-(1 + u^2)*u_x", "-(1 + u^2)*u_y"]
source = "(1 + a^2)*((1 + exact^2)*(exact - 2) - 2*exact*slope^2) + exact^3 - u^3"
inflow = { right = "(1 + exact^2)*a*slope + exact^4 - u^4" }`,
	"complex": `define.exact = "exp(i*(a*x + y))*2"
[[field]]
flux = ["-u_x", "-u_y"]
source = "(5 + a^2)*exact - abs(u)^2*u"
inflow = { right = "i*a*u*abs(u)^2/4" }`,
}

func TestNonlinearSolutionsConvergeAtTheOrderOfTheirDegree(t *testing.T) {
	for name, field := range nonlinearFields {
		for degree, norm := range map[int]string{1: "h1-semi", 2: "h1"} {
			errorWith := func(cells int) float64 {
				keys := fmt.Sprintf(`mesh = { box = [[0, 1], [0, 1]], cells = %d }
parameters = [{ name = "a", range = [0.5, 2] }]
norm = %q
outputs = [{ integral = "abs(u - exact)^2" }]
%s
name = "u"
degree = %d
fixed = { left = "exact", top = "exact", bottom = "exact" }`, cells, norm, field, degree)
				outputs, _ := solve(t, instance(t, keys, ""), 1.5)
				return math.Sqrt(outputs[0])
			}
			coarse := errorWith(6)
			fine := errorWith(12)
			if order := math.Log2(coarse / fine); !(math.Abs(order-float64(degree+1)) < 0.1 && fine < 0.01) {
				t.Errorf("%s, degree %d: the errors %g and %g show the order %g", name, degree, coarse, fine, order)
			}
		}
	}
}

// The elements hold these solutions at every time, and nothing in them separates.
var nonlinearMotions = map[string]string{
	"rate": `rate = "1/(w + x)"
source = "speed/(w + x) + exact^3 - u^3 + exact*slope - u*u_x"`,
	"acceleration": `acceleration = "1/(w + x + t)"
initial_rate = "speed"
source = "w^2*(2 - exact)/(w + x + t) + exact^3 - u^3"`,
}

func TestNonlinearMotionsConvergeAtTheOrderOfTheirScheme(t *testing.T) {
	for name, field := range nonlinearMotions {
		for scheme, order := range map[string]float64{"backward-euler": 1, "trapezoidal": 2} {
			errorWith := func(steps int) float64 {
				// At the ends, "end" is "exact" in a form that does not separate.
				outputs, _ := lastOutputs(t, fmt.Sprintf(`time = { end = 1, steps = %d, every = %[1]d, scheme = %q }
mesh = { box = [0, 1], cells = 4 }
parameters = [{ name = "w", range = [1, 3] }]
outputs = [{ integral = "(u - exact)^2" }]
[define]
slope = "cos(w*t)"
exact = "2 + sin(w*t) + x*slope"
speed = "w*(cos(w*t) - x*sin(w*t))"
end = "log(exp(exact + w*x)) - w*x"
[[field]]
name = "u"
flux = "-u_x"
initial = "end"
fixed = { boundary = "end" }
%s`, steps, scheme, field), 2)
				return math.Sqrt(outputs[0])
			}
			steps := int(800 / (order * order * order))
			coarse := errorWith(steps)
			fine := errorWith(2 * steps)
			if found := math.Log2(coarse / fine); !(math.Abs(found-order) < 0.05 && fine < 0.01) {
				t.Errorf("%s, %s: the errors %g and %g show the order %g", name, scheme, coarse, fine, found)
			}
		}
	}
}

// quadrilaterals is the unit square in n × n cells, with the boundaries "top" and "left". Move places each vertex.
func quadrilaterals(n int, move func(x, y float64) (float64, float64)) string {
	var nodes, elements []string
	vertex := func(i, j int) int { return 1 + i + j*(n+1) }
	add := func(shape, group int, vertices ...int) {
		list := strings.Trim(fmt.Sprint(vertices), "[]")
		elements = append(elements, fmt.Sprintf("%d %d 2 %d %[3]d %s", len(elements)+1, shape, group, list))
	}
	for j := range n + 1 {
		for i := range n + 1 {
			x, y := move(float64(i)/float64(n), float64(j)/float64(n))
			nodes = append(nodes, fmt.Sprint(vertex(i, j), x, y, 0))
			if i < n && j < n {
				add(3, 1, vertex(i, j), vertex(i+1, j), vertex(i+1, j+1), vertex(i, j+1))
			}
			if j == n && i < n {
				add(1, 2, vertex(i, j), vertex(i+1, j))
			}
			if i == 0 && j < n {
				add(1, 3, vertex(i, j), vertex(i, j+1))
			}
		}
	}
	return fmt.Sprintf("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"+
		"$PhysicalNames\n3\n2 1 \"body\"\n1 2 \"top\"\n1 3 \"left\"\n$EndPhysicalNames\n"+
		"$Nodes\n%d\n%s\n$EndNodes\n$Elements\n%d\n%s\n$EndElements\n",
		len(nodes), strings.Join(nodes, "\n"), len(elements), strings.Join(elements, "\n"))
}

// The map is bilinear, so the moved elements are those of a mesh with moved vertices.
func TestAGeneralDeformAgreesWithTheBodyMeshedDirectly(t *testing.T) {
	const a = 0.7
	const keys = `mesh = "body.msh"
parameters = [{ name = "a", range = [0, 1] }]
outputs = [{ integral = "u" }, { integral = "u_x*u", over = "top" }]
%s
[[field]]
name = "u"
degree = 2
flux = ["-u_x", "-(1 + x*y)*u_y"]
source = "y - u^3"
fixed = { left = "y^2" }
inflow = { top = "x - u" }
%s`
	const deform = `deform = ["x + a*x*y/2", "y*(1 + a*x)"]`
	moved := quadrilaterals(3, func(x, y float64) (float64, float64) { return x + a*x*y/2, y * (1 + a*x) })
	for time, inertia := range map[string]string{
		"": "",
		"time = { end = 1, steps = 5, scheme = 'trapezoidal' }": "rate = '1 + y'\nacceleration = '2'\ninitial = 'y^2 + sin(x)'",
	} {
		want, _ := lastOutputsOf(t, instance(t, fmt.Sprintf(keys, time, inertia), moved), a)
		got, _ := lastOutputsOf(t, instance(t, fmt.Sprintf(keys, time+"\n"+deform, inertia), quadrilaterals(3, unmoved)), a)
		expect(t, got, 1e-10, want...)
	}
}

func TestTheTruthIsTheSameUnderTheSeminorm(t *testing.T) {
	const wall = `mesh = { box = [[0, 1], [0, 1]], cells = 4 }
parameters = [{ name = "a", range = [1, 2] }]
outputs = [{ integral = "u" }, { integral = "u_x^2 + u_y^2" }]
[[field]]
name = "u"
flux = ["-u*u_x/300", "-u*u_y/300"]
source = "1000*exp(-600/u)"
initial = "300"
inflow = { right = "1e-8*(280^4 - u^4)" }
fixed = { left = "%s" }`
	for _, value := range []string{"300 + a*y", "300 + 10*cos(a*y + y^a)"} {
		keys := fmt.Sprintf(wall, value)
		want, _ := solve(t, instance(t, keys, ""), 1.5)
		got, norm := solve(t, instance(t, "norm = 'h1-semi'\n"+keys, ""), 1.5)
		expect(t, append(got, norm*norm), 1e-9, want[0], want[1], want[1])
	}
}

func TestTheFirstGuessChoosesAmongSolutions(t *testing.T) {
	hashes := map[string]bool{}
	for guess, want := range map[string]float64{"1": math.Sqrt(1.5), "-2 + sin(a*x)": -math.Sqrt(1.5)} {
		in := instance(t, "outputs = [{ integral = 'u' }]\n"+rod(4, "flux = '-u_x'\nsource = 'a - u^2'\ninitial = '"+guess+"'"),
			"")
		outputs, _ := solve(t, in, 1.5)
		expect(t, outputs, 1e-10, want)
		hash, _ := in.Definition.Hash()
		hashes[hash] = true
	}
	if len(hashes) != 2 {
		t.Error("the hash does not know the guess")
	}
}

func TestAFailedSolveNamesItsFormulaOrItsField(t *testing.T) {
	for keys, want := range map[string]string{
		"flux = '-u_x'\nsource = 'log(u + x - 0.2)'": `study.toml:6: the source of u "log(u + x - 0.2)" is not finite at the ` +
			`point [0.105662]`,
		"flux = '-u_x'\nsource = 'a + sqrt(u)'":    `"a + sqrt(u)" has no finite derivative at the point [0.`,
		"flux = '-u^2*u_x'\nsource = 'a'":          "study.toml:3: the equations do not determine u near [",
		"flux = '-u_x'\nsource = '100*a*exp(u^2)'": "at y = [1.5]: ",
	} {
		solver, err := instance(t, rod(2, keys+"\nfixed = { left = '0' }"), "").Open(t.Context(), problem.Workplace{})
		if err != nil {
			t.Fatal(err)
		}
		_, err = solver.Snapshots(t.Context(), dense.New(1, 2), [][]float64{{1.5}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant ...%s...", err, want)
		}
	}
}

// The values are those of Botella and Peyret (1998), at the Reynolds number 100.
func TestTheDrivenCavityHasItsPublishedVelocities(t *testing.T) {
	if testing.Short() {
		t.Skip("the mesh has 2500 unknowns")
	}
	outputs, _ := solve(t, instance(t, `mesh = { box = [[0, 1], [0, 1]], cells = 16 }
parameters = [{ name = "Re", range = [50, 150] }]
outputs = [{ value = "u", at = [0.5, 0.4581] }, { value = "v", at = [0.2370, 0.5] }]
[[field]]
name = "u"
degree = 2
flux = ["p - u_x/Re", "-u_y/Re"]
source = "-(u*u_x + v*u_y)"
fixed = { top = "1", left = "0", right = "0", bottom = "0" }
[[field]]
name = "v"
degree = 2
flux = ["-v_x/Re", "p - v_y/Re"]
source = "-(u*v_x + v*v_y)"
fixed = { boundary = "0" }
[[field]]
name = "p"
source = "u_x + v_y"
fixed = { origin = "0" }`, ""), 100)
	if !near.Relative(outputs[0], -0.21404, 0.01) || !near.Relative(outputs[1], 0.17957, 0.01) {
		t.Errorf("got %v", outputs)
	}
}

func TestTheExampleOfNonlinearProblemsHasItsNotice(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/nonlinear.md")
	if err != nil {
		t.Fatal(err)
	}
	_, keys, _ := strings.Cut(string(page), "[[problem]]")
	keys, _, _ = strings.Cut(keys, "[[strategy]]")
	in := instance(t, strings.ReplaceAll(keys, "problem.field", "field"), "")
	if !strings.Contains(string(page), "pde: "+in.Notices[0]+"\n") {
		t.Errorf("the page does not show the notice %q", in.Notices[0])
	}
}
