package pde

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
)

// twoRegions is the rectangle [0, 2] × [0, 1] in triangles. The region "near" has x < 1, and "far" the rest.
// The boundaries "in" and "out" are at its ends, and "wall" is the other two sides. Move places each vertex.
func twoRegions(n int, move func(x, y float64) (float64, float64)) string {
	var nodes, elements []string
	vertex := func(i, j int) int { return 1 + i + j*(2*n+1) }
	add := func(shape, group int, vertices ...int) {
		list := strings.Trim(fmt.Sprint(vertices), "[]")
		elements = append(elements, fmt.Sprintf("%d %d 2 %d %[3]d %s", len(elements)+1, shape, group, list))
	}
	for j := range n + 1 {
		for i := range 2*n + 1 {
			x, y := move(float64(i)/float64(n), float64(j)/float64(n))
			nodes = append(nodes, fmt.Sprint(vertex(i, j), x, y, 0))
			if i < 2*n && j < n {
				add(2, 1+i/n, vertex(i, j), vertex(i+1, j), vertex(i+1, j+1))
				add(2, 1+i/n, vertex(i, j), vertex(i+1, j+1), vertex(i, j+1))
			}
			if i%(2*n) == 0 && j < n {
				add(1, 3+i/(2*n), vertex(i, j), vertex(i, j+1))
			}
			if j%n == 0 && i < 2*n {
				add(1, 5, vertex(i, j), vertex(i+1, j))
			}
		}
	}
	return fmt.Sprintf("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"+
		"$PhysicalNames\n5\n2 1 \"near\"\n2 2 \"far\"\n1 3 \"in\"\n1 4 \"out\"\n1 5 \"wall\"\n$EndPhysicalNames\n"+
		"$Nodes\n%d\n%s\n$EndNodes\n$Elements\n%d\n%s\n$EndElements\n",
		len(nodes), strings.Join(nodes, "\n"), len(elements), strings.Join(elements, "\n"))
}

func unmoved(x, y float64) (float64, float64) { return x, y }

// readSpec reads the keys of a problem, beside which "body.msh" holds the given mesh.
func readSpec(t testing.TB, keys, mesh string) (problem.Spec, error) {
	t.Helper()
	r := &document.Reader{Dir: t.TempDir()}
	if err := os.WriteFile(filepath.Join(r.Dir, "body.msh"), []byte(mesh), 0o600); err != nil {
		t.Fatal(err)
	}
	table, err := document.Parse("study.toml", keys)
	if err != nil {
		t.Fatal(err)
	}
	table.Line = 1
	specs := Kind.Read(r, table)
	if r.Err != nil {
		return problem.Spec{}, r.Err
	}
	return specs[0], nil
}

func prepare(t testing.TB, keys, mesh string) (*problem.Instance, error) {
	t.Helper()
	spec, err := readSpec(t, keys, mesh)
	if err != nil {
		return nil, err
	}
	return problem.New(spec, problem.Samples{Count: 3, Seed: 1}, true)
}

func instance(t testing.TB, keys, mesh string) *problem.Instance {
	t.Helper()
	in, err := prepare(t, keys, mesh)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// solve returns the outputs at y, and the norm of the solution.
func solve(t *testing.T, in *problem.Instance, y ...float64) (outputs []float64, norm float64) {
	t.Helper()
	solver, err := in.Open(t.Context(), problem.Workplace{})
	if err != nil {
		t.Fatal(err)
	}
	points := [][]float64{y}
	u := dense.New(1, in.Unknowns)
	if _, err := solver.Snapshots(t.Context(), u, points); err != nil {
		t.Fatal(err)
	}
	return solver.Space().Outputs.At(points, u)[0], solver.Space().Inner.Norms(u)[0]
}

func expect(t *testing.T, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func expectNotice(t *testing.T, in *problem.Instance, want string) {
	t.Helper()
	if !strings.Contains(in.Notices[0], want) {
		t.Errorf("the notice is %q, want %q", in.Notices[0], want)
	}
}

func system(t testing.TB, in *problem.Instance) *fem.Problem {
	t.Helper()
	p, err := in.Assemble()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// The solution is sin(x + a)·exp(y), with its own values on two sides, its flux on one, and a Robin condition on the last.
func TestAManufacturedSolutionConvergesAtTheOrderOfItsDegree(t *testing.T) {
	const keys = `
mesh = { box = [[0, 1], [0, 1]], cells = [%d, %[1]d] }
parameters = [{ name = "a", range = [0, 1] }, { name = "k", range = [1, 3] }]
define = { error = "u - exact", exact = "sin(x + a)*exp(y)", slope = "cos(x + a)*exp(y)", c = "k + x" }
outputs = [{ integral = "error^2" }]
[[field]]
name = "u"
degree = %d
flux = ["-c*u_x", "-c*u_y"]
source = "-slope"
fixed = { left = "exact", bottom = "exact" }
inflow = { right = "c*slope", top = "c*exact - k*error" }`
	for degree := 1; degree <= 2; degree++ {
		coarse, _ := solve(t, instance(t, fmt.Sprintf(keys, 8, degree), ""), 0.3, 2.5)
		fine, _ := solve(t, instance(t, fmt.Sprintf(keys, 16, degree), ""), 0.3, 2.5)
		expect(t, []float64{math.Log2(coarse[0]/fine[0]) / 2}, 0.03, float64(degree+1))
	}
}

func TestAThermalBlockIsEllipticWithEachTermOnItsBlock(t *testing.T) {
	in := instance(t, `
mesh = { box = [[0, 1], [0, 1]], cells = 8 }
parameters = [{ name = "a", range = [0.1, 1] }, { name = "b", range = [0.1, 1] }, { name = "c", range = [0.1, 1] }]
define = { right = "step(x - 0.5)", upper = "step(y - 0.5)", k = "a*(1 - right) + right*(b*upper + c*(1 - upper))" }
norm = "h1-semi"
[[field]]
name = "u"
flux = ["-k*u_x", "-k*u_y"]
source = 1
fixed = { boundary = 0 }`, "")
	expectNotice(t, in, `3 terms in the matrix and 1 in the load; the problem is elliptic`)
	p := system(t, in)
	var rows []float64
	for _, term := range p.Matrices() {
		rows = append(rows, float64(len(term.Compressed().Rows)))
	}
	expect(t, rows, 0, 0, 4*7, 4*4, 4*4)
	expect(t, []float64{p.InnerLo, p.InnerHi}, 0.05, 0.55, 0.55)
	if _, ok := in.Prepared.(problem.Prober); !ok || in.Unknowns != 49 {
		t.Errorf("it takes sensors: %v; it has %d unknowns", ok, in.Unknowns)
	}
}

// In a rod of two materials, with a unit flux through it, u(1) is the sum of the resistances.
func TestAQuotientOfAStepSeparates(t *testing.T) {
	in := instance(t, `
mesh = { box = [0, 1], cells = 4 }
parameters = [{ name = "mu", range = [0, 9] }]
outputs = [{ value = "u", at = 1 }, { value = "mu*u_x + x", at = 0.9 }, { value = "u^2", at = 0.25 }, { integral = "u", over = "right" }]
[[field]]
name = "u"
flux = "-u_x/(1 + mu*step(x - 0.5))"
fixed = { left = "0" }
inflow = { right = "1" }`, "")
	expectNotice(t, in, "2 terms in the matrix")
	outputs, _ := solve(t, in, 3)
	expect(t, outputs, 1e-12, 2.5, 12.9, 0.0625, 2.5)
}

func TestTheLaterFixedValueWinsAndTheNormHasTheWholeField(t *testing.T) {
	in := instance(t, `
mesh = { box = [[0, 1], [0, 1]], cells = 3 }
parameters = [{ name = "g", range = [-1, 3] }]
outputs = [{ value = "u", at = [0, 0] }, { value = "u", at = [0.5, 0.5] }]
[[field]]
name = "u"
flux = ["-u_x", "-u_y"]
fixed = { origin = "7", left = "0", boundary = "g*(1 + x)" }`, "")
	outputs, norm := solve(t, in, 2)
	expect(t, append(outputs, norm*norm), 1e-12, 2, 3, 4*(1+7.0/3))
	if !system(t, in).General.Definite {
		t.Error("the fixed values have spoilt a definite problem")
	}
}

func TestADeformedMeshGivesWhatTheSameBodyGivesMeshedDirectly(t *testing.T) {
	const keys = `
mesh = "body.msh"
parameters = [{ name = "L", range = [0.5, 3] }, { name = "s", range = [-0.5, 0.5] }, { name = "Bi", range = [0.1, 1] }]
define = { k = { near = "1 + Bi", far = "2" }, X = { near = "x", far = "1 + L*(x - 1)" } }
%s
outputs = [
  { integral = "u" }, { integral = "x*u_y + 1", over = "far" }, { integral = "u^2 + y", over = "wall" },
  { integral = "u", over = "4" }, { value = "u_x + y", at = %s },
]
[[field]]
name = "u"
degree = 2
flux = ["-k*u_x", "-k*u_y + u/3"]
source = "x*y"
fixed = { in = "y^2" }
inflow = { wall = "-Bi*u", out = "1 + y" }`
	const length, shear = 2.2, 0.4
	move := func(x, y float64) (float64, float64) {
		return min(x, 1) + length*max(x-1, 0), y + shear*max(x-1, 0)
	}
	x, y := move(1.4, 0.3)
	direct := instance(t, fmt.Sprintf(keys, "", fmt.Sprintf("[%v, %v]", x, y)), twoRegions(3, move))
	want, _ := solve(t, direct, length, shear, 0.7)
	for _, deform := range []string{
		`deform = ["X", "y + s*max(x - 1, 0)"]`,
		`deform = ["x + (L - 1)*(x - 1)*step(x - 1)", "y + s*(abs(x - 1) + x - 1)/2"]`,
	} {
		got, _ := solve(t, instance(t, fmt.Sprintf(keys, deform, "[1.4, 0.3]"), twoRegions(3, unmoved)), length, shear, 0.7)
		expect(t, got, 1e-10, want...)
	}
}

func TestATurnedAndStretchedCubeHasItsVolumeAndItsArea(t *testing.T) {
	in := instance(t, `
mesh = { box = [[0, 1], [0, 1], [0, 1]], cells = 2 }
parameters = [{ name = "a", range = [0, 3] }, { name = "s", range = [1, 2] }]
deform = ["cos(a)*x - sin(a)*s*y", "sin(a)*x + cos(a)*s*y", "s^2*z"]
outputs = [{ integral = "1" }, { integral = "1", over = "boundary" }, { value = "u_y", at = [0.3, 0.4, 0.6] }]
[[field]]
name = "u"
flux = ["-u_x", "-u_y", "-u_z"]
fixed = { boundary = "x + 5*y - z" }`, "")
	outputs, _ := solve(t, in, 2, 1.5)
	expect(t, outputs, 1e-12, 3.375, 2*(1.5+2.25+3.375), 5)
}

func TestAStepMovesWithTheBody(t *testing.T) {
	in := instance(t, `
mesh = { box = [0, 1], cells = 4 }
parameters = [{ name = "c", range = [0.2, 0.8] }]
deform = "2*c*min(x, 0.5) + 2*(1 - c)*max(x - 0.5, 0)"
outputs = { value = "u", at = 1 }
[[field]]
name = "u"
flux = "-(1 + 9*step(x - c))*u_x"
fixed = { left = "0" }
inflow = { right = "1" }`, "")
	outputs, _ := solve(t, in, 0.3)
	expect(t, outputs, 1e-12, 0.37)
}

// A bar under a unit tension has the strain 1/E along it, and -ν/E across.
func TestElasticityHasOneTermForEachOfLamesConstants(t *testing.T) {
	in := instance(t, `
mesh = { box = [[0, 2], [0, 1], [0, 1]], cells = [2, 2, 2] }
parameters = [{ name = "E", range = [1, 10] }, { name = "nu", range = [0.1, 0.45] }]
outputs = [{ value = "u", at = [2, 1, 1] }, { value = "v", at = [2, 1, 1] }, { integral = "w", over = "back" }]
[define]
mu = "E/(2*(1 + nu))"
lambda = "E*nu/((1 + nu)*(1 - 2*nu))"
p = "lambda*(u_x + v_y + w_z)"
[[field]]
name = "u"
flux = ["-p - 2*mu*u_x", "-mu*(u_y + v_x)", "-mu*(u_z + w_x)"]
fixed = { left = "0" }
inflow = { right = "1" }
[[field]]
name = "v"
flux = ["-mu*(u_y + v_x)", "-p - 2*mu*v_y", "-mu*(v_z + w_y)"]
fixed = { bottom = "0" }
[[field]]
name = "w"
flux = ["-mu*(u_z + w_x)", "-mu*(v_z + w_y)", "-p - 2*mu*w_z"]
fixed = { front = "0" }`, "")
	expectNotice(t, in, `2 terms in the matrix and 1 in the load; the problem is linear and affine in the parameters, but not`)
	outputs, _ := solve(t, in, 4, 0.3)
	expect(t, outputs, 1e-10, 0.5, -0.075, -0.15)
	if !system(t, in).General.Definite {
		t.Error("elasticity is not definite")
	}
}

const stokes = `
mesh = "body.msh"
parameters = [{ name = "nu", range = [1e-3, 1] }, { name = "H", range = [0.5, 2] }]
deform = ["x", "H*y"]
outputs = [{ value = "p", at = [0.5, 0.3] }, { integral = "u", over = "out" }, { integral = "v^2" }]
[[field]]
name = "u"
degree = 2
flux = ["p - nu*u_x", "-nu*u_y"]
fixed = { in = "y*(H - y)", wall = "0" }
[[field]]
name = "v"
degree = 2
flux = ["-nu*v_x", "p - nu*v_y"]
fixed = { boundary = "0" }
[[field]]
name = "p"
source = "u_x + v_y"`

func TestTaylorHoodElementsGivePoiseuilleFlow(t *testing.T) {
	outputs, _ := solve(t, instance(t, stokes, twoRegions(3, unmoved)), 0.1, 1.5)
	expect(t, outputs, 1e-10, 2*0.1*1.5, 1.5*1.5*1.5/6, 0)

	enclosed := strings.Replace(stokes, `in = "y*(H - y)", wall = "0"`, `boundary = "y*(H - y)"`, 1)
	outputs, _ = solve(t, instance(t, enclosed+"\nfixed = { out = \"5\" }", twoRegions(3, unmoved)), 0.1, 1.5)
	expect(t, outputs, 1e-10, 5+2*0.1*1.5, 1.5*1.5*1.5/6, 0)
}

// The solution is the wave exp(i(kx + phase)), which leaves through the right end.
func TestHelmholtzGivesAPlaneWave(t *testing.T) {
	in := instance(t, `
mesh = { box = [0, 1], cells = 200 }
parameters = [{ name = "k", range = [1, 6] }, { name = "phase", range = [0, 1] }]
norm = "abs(u_x)^2 + 4*u^2"
outputs = [{ value = "u", at = 1 }, { integral = "abs(u)^2" }, { value = "i*k*u", at = 0 }, { value = "u^2", at = 0.5 }]
[[field]]
name = "u"
degree = 2
flux = "-u_x"
source = "k^2*u"
fixed = { left = "exp(i*phase)" }
inflow = { right = "i*k*u" }`, "")
	outputs, norm := solve(t, in, 3, 0.5)
	expect(t, append(outputs, norm*norm), 1e-7,
		math.Cos(3.5), math.Sin(3.5), 1, 0, -3*math.Sin(0.5), 3*math.Cos(0.5), math.Cos(4), math.Sin(4), 13)
	if !in.Complex || in.Offers.Has(capability.Elliptic) {
		t.Errorf("it is complex: %v; it offers %v", in.Complex, in.Offers)
	}
}

func TestProportionalMatricesAreMerged(t *testing.T) {
	in := instance(t, `
mesh = { box = [[0, 3], [0, 4]], cells = 4 }
parameters = [{ name = "a", range = [1, 2] }, { name = "b", range = [1, 2] }]
outputs = { integral = "diameter" }
[[field]]
name = "u"
flux = ["-(a^2 + b*diameter)*u_x", "-(a^2 + b*diameter)*u_y"]
source = "1"
fixed = { boundary = "0" }`, "")
	expectNotice(t, in, "1 term in the matrix")
	p := system(t, in)
	ratio := p.Assemble([]float64{2, 1}).At(0, 0) / p.Assemble([]float64{1, 2}).At(0, 0)
	outputs, _ := solve(t, in, 1, 1)
	expect(t, append(outputs, ratio), 1e-13, 12*1.25, (4+1.25)/(1+2*1.25))
}

func TestASensorIsPlacedInTheBoxOfTheMesh(t *testing.T) {
	in := instance(t, `
mesh = { box = [[2, 4], [0, 2]], cells = 6 }
parameters = [{ name = "a", range = [1, 2] }]
[[field]]
name = "u"
source = "a*x - u"`, "")
	solver, err := in.Open(t.Context(), problem.Workplace{})
	if err != nil {
		t.Fatal(err)
	}
	u := dense.New(1, in.Unknowns)
	if _, err := solver.Snapshots(t.Context(), u, [][]float64{{1}}); err != nil {
		t.Fatal(err)
	}
	reading := dense.Dot(in.Prepared.(problem.Prober).Sensor(0.4, 0.5, 400), u[0])
	expect(t, []float64{reading}, 1e-10, 2.8*math.Pi/100)
}

func TestTheHashFollowsTheContent(t *testing.T) {
	hash := func(keys, mesh string) string {
		spec, err := readSpec(t, keys, mesh)
		if err != nil {
			t.Fatal(err)
		}
		h, err := spec.Definition.Hash()
		if err != nil {
			t.Fatal(err)
		}
		return h
	}
	mesh := twoRegions(1, unmoved)
	seen := map[string]bool{hash(stokes, mesh): true}
	if !seen[hash(strings.ReplaceAll(stokes, " - ", "-"), mesh)] {
		t.Error("the hash depends on spaces, or on the folder")
	}
	if seen[hash(stokes, twoRegions(2, unmoved))] {
		t.Error("the hash does not depend on the mesh")
	}
	for _, change := range [][2]string{
		{"1e-3", "1e-2"}, {"H*y", "H*y/2"}, {"0.3]", "0.4]"}, {`"out"`, `"in"`}, {"degree = 2", "degree = 1"},
		{"wall =", "out ="}, {"fixed", "inflow"}, {"+ v_y", "- v_y"}, {"deform", "norm = 'l2'\ndeform"},
	} {
		h := hash(strings.Replace(stokes, change[0], change[1], 1), mesh)
		if seen[h] {
			t.Errorf("the hash stays when %s becomes %s", change[0], change[1])
		}
		seen[h] = true
	}
}
