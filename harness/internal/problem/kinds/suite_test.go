package kinds

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func instance(kind string, mesh int) *problem.Instance {
	r := &document.Reader{}
	specs := Read(r, must(document.Parse("test", fmt.Sprintf("kind = %q\nmesh = %d", kind, mesh))))
	return must(problem.New(must(specs, r.Err)[0], problem.Samples{Count: 3, Seed: 515}, true))
}

func solve(t *testing.T, in *problem.Instance, points ...[]float64) ([][]float64, []fem.Snapshot) {
	t.Helper()
	u := dense.New(len(points), in.Unknowns)
	figures := make([]fem.Snapshot, len(points))
	err := truth.Each(t.Context(), must(in.Open(t.Context(), problem.Workplace{})), points, func(i int) []float64 { return u[i] },
		func(block []fem.Snapshot) {
			for _, s := range block {
				figures[s.Index] = s
				figures[s.Index].Outputs = slices.Clone(s.Outputs)
			}
		})
	if err != nil {
		t.Fatal(err)
	}
	return u, figures
}

// The values are those of an independent model in SciPy, at the first three samples.
func TestTheSuiteAgreesWithSciPy(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	for _, c := range []struct {
		kind           string
		mesh, unknowns int
		norms          [3]float64
		outputs        [][3]float64
	}{
		{"thermal-block", 12, 121, [3]float64{2.1704955995723365, 3.140688807204019, 1.5929314501435916},
			[][3]float64{{0.25730547793129505, 0.3170677483230157, 0.13297514031348545}}},
		{"thermal-block", 96, 9025, [3]float64{2.2447117976197193, 3.2115105083560165, 1.6642603084755907},
			[][3]float64{{0.26414013911911377, 0.3257893863336287, 0.13924001356840274}}},
		{"advection", 16, 225, [3]float64{2.5585618082222226, 4.7922837041279545, 1.9240885733080555},
			[][3]float64{{0.3278851720531468, 0.4027799494716783, 0.2800192990399007}}},
		{"advection", 96, 9025, [3]float64{2.563411353296337, 4.803380123316665, 1.9277545695154508},
			[][3]float64{{0.3291293091793321, 0.4046473637771627, 0.28108736591909445}}},
		{"helmholtz", 16, 578, [3]float64{1.2859715837836845, 1.7856946986437972, 1.0723770035117306},
			[][3]float64{
				{
					0.016248835604559374, -0.0031587826496019726, 0.0033799511059955396,
				}, {0.039569536796972116, -0.10282477350734057, -0.009403096917543591},
			}},
		{"helmholtz", 96, 18818, [3]float64{1.5546977840154454, 1.9642528540252737, 1.261565964182106},
			[][3]float64{
				{-0.04919793712581677, 0.05406157389360534, 0.014657551623439718}, {
					-0.007748029477070626, -0.09670780599644718, 0.004247709679552264,
				},
			}},
		{"beam", 2, 216, [3]float64{2.7571739585170336, 7.692672386088408, 10.034638959236329},
			[][3]float64{{38.013688932869535, 109.59107049974206, 138.96761082989357}}},
		{"beam", 8, 7776, [3]float64{3.2219343738157518, 8.13475310947453, 11.901978079273942},
			[][3]float64{{47.39813313435549, 124.04480369511512, 176.39301716707263}}},
	} {
		in := instance(c.kind, c.mesh)
		_, figures := solve(t, in, in.Points()...)
		for i, s := range figures {
			want := []float64{float64(c.unknowns), c.norms[i]}
			for _, output := range c.outputs {
				want = append(want, output[i])
			}
			got := append([]float64{float64(in.Unknowns), s.Norm}, s.Outputs...)
			if !floats.EqualFunc(got, want, func(a, b float64) bool { return scalar.EqualWithinRel(a, b, 1e-9) }) {
				t.Errorf("%s, sample %d: the unknowns, norm and outputs are %v, want %v", in.Name, i, got, want)
			}
		}
	}
}

// converges demands errors that fall as the square of the mesh size, which halves from each to the next.
func converges(t *testing.T, errors ...float64) {
	t.Helper()
	for k := 1; k < len(errors); k++ {
		if order := math.Log2(errors[k-1] / errors[k]); !near.Absolute(order, 2, 0.1) {
			t.Errorf("the errors %v fall with order %.2f", errors, order)
		}
	}
}

func TestAUniformThermalBlockConvergesToTheTorsionOfASquare(t *testing.T) {
	exact := 1.0 / 12
	for m := 1.0; m < 1000; m += 2 {
		exact -= 16 * math.Tanh(m*math.Pi/2) / math.Pow(m*math.Pi, 5)
	}
	var errors []float64
	for _, mesh := range []int{12, 24, 48} {
		_, s := solve(t, instance("thermal-block", mesh), slices.Repeat([]float64{0.25}, 9))
		errors = append(errors, 4*exact-s[0].Outputs[0])
	}
	converges(t, errors...)
}

func TestTheThermalBlockHasTheBoundsThatDeriveFinds(t *testing.T) {
	p := must(instance("thermal-block", 12).Assemble())
	derived := &fem.Problem{Domain: fem.Domain{Box: p.Box}, Constant: p.Constant, Terms: p.Terms, Load: p.Load, Inner: p.Inner}
	must(derived.Derive())
	if !floats.EqualApprox(p.Rho, derived.Rho, 1e-6) || !floats.EqualApprox(p.Definite.Lo, derived.Definite.Lo, 1e-6) ||
		!slices.Equal(p.Definite.Hi, derived.Definite.Hi) {
		t.Errorf("the domain is %v, and Derive finds %v", p.Domain, derived.Domain)
	}
	// Derive leaves a margin around the true bounds.
	if p.InnerLo < derived.InnerLo || p.InnerHi > derived.InnerHi || derived.InnerHi > 1.2*derived.InnerLo {
		t.Errorf("the bounds are [%v, %v], and Derive finds [%v, %v]", p.InnerLo, p.InnerHi, derived.InnerLo, derived.InnerHi)
	}
}

// With the wind along x, u = Σ Xₘ(x) sin(mπy) over odd m, where -εX″ + X′ + ε(mπ)²X = 4/(mπ).
func TestAdvectionConvergesToItsSeries(t *testing.T) {
	const eps, x = 0.1, 0.75
	exact := 0.0
	for m := 1.0; m < 4000; m += 2 {
		k := m * math.Pi
		root := math.Sqrt(1/(4*eps*eps) + k*k)
		up, down := 1/(2*eps)+root, 1/(2*eps)-root
		p, q := math.Exp(-up), math.Exp(down)
		exact += 4 / (eps * k * k * k) * (1 - ((1-q)*math.Exp(up*(x-1))+(1-p)*math.Exp(down*x))/(1-p*q)) * math.Sin(k/2)
	}
	var alongX, alongY []float64
	for _, mesh := range []int{16, 32, 64} {
		u, _ := solve(t, instance("advection", mesh), []float64{eps, 0}, []float64{eps, math.Pi / 2})
		downwind, middle := 3*mesh/4-1, mesh/2-1
		alongX = append(alongX, u[0][middle*(mesh-1)+downwind]-exact)
		alongY = append(alongY, u[1][downwind*(mesh-1)+middle]-exact)
	}
	converges(t, alongX...)
	converges(t, alongY...)
}

// What the source puts in leaves through the boundary: Im ∫gu = k∮|u|².
func TestHelmholtzConvergesToTheBalanceOfPower(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	const k = 6
	var errors []float64
	for _, mesh := range []int{32, 64, 128} {
		in := instance("helmholtz", mesh)
		u, _ := solve(t, in, []float64{k, 1.3})
		re := u[0][:in.Unknowns/2]
		im := u[0][in.Unknowns/2:]
		flux := 0.0
		for node := range re {
			if i, j := node%(mesh+1), node/(mesh+1); i%mesh == 0 || j%mesh == 0 {
				flux += k * (re[node]*re[node] + im[node]*im[node]) / float64(mesh) // the trapezoidal rule
			}
		}
		errors = append(errors, flux-floats.Dot(must(in.Assemble()).General.Loads[0][:len(im)], im))
	}
	converges(t, errors...)
}

// Timoshenko's compliance is ∫ (4 - x)²/(EI) + 1/(κG) dx, with I = 1/12 and κ = 5/6.
func TestTheBeamBendsAsTimoshenkosDoes(t *testing.T) {
	y := []float64{8, 4, 2, 6, 0.1, 0.7}
	want := 0.0
	for j, e := range y[:4] {
		want += (4*(math.Pow(float64(4-j), 3)-math.Pow(float64(3-j), 3)) + 2.4*(1+y[4])) / e
	}
	_, coarse := solve(t, instance("beam", 3), y)
	_, fine := solve(t, instance("beam", 6), y)
	if got := (4*fine[0].Outputs[0] - coarse[0].Outputs[0]) / 3; !near.Relative(got, want, 0.005) {
		t.Errorf("the compliance tends to %v, want %v", got, want)
	}
}

func TestASensorIntegratesItsGaussian(t *testing.T) {
	// Far from the boundary, the reading of u = x + 2y is π/λ times its value at the centre.
	const mesh, lambda, x, y = 6, 2000, 0.4, 0.55
	got := 0.0
	for node, weight := range instance("thermal-block", mesh).Prepared.(problem.Prober).Sensor(x, y, lambda) {
		got += weight * float64(node%(mesh-1)+1+2*(node/(mesh-1)+1)) / mesh
	}
	if want := math.Pi / lambda * (x + 2*y); !scalar.EqualWithinRel(got, want, 1e-10) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheBeamsPicturesAndVTKFileShowItsDisplacement(t *testing.T) {
	in := instance("beam", 2)
	y := []float64{1, 2, 3, 4, 0.3, 0}
	u := make([]float64, in.Unknowns)
	for node := range len(u) / 3 {
		x := float64(node%8+1) / 2
		u[3*node+1], u[3*node+2] = 3*x, 4*x
	}
	painter := in.Prepared.(problem.Painter)
	f := painter.Paint(y, u, u)
	for k, v := range f.Solution.Values() {
		if want := 20 * float64(k%f.Solution.Side) / float64(f.Solution.Side-1); !near.Absolute(v, want, 20./255) {
			t.Fatalf("value %d of the picture is %v, want %v", k, v, want)
		}
	}
	var vtk strings.Builder
	painter.WriteVTK(&vtk, [][]float64{y}, [][]float64{u})
	for _, want := range []string{
		"DIMENSIONS 9 3 3 ORIGIN 0 0 0 SPACING 0.5 0.5 0.5 POINT_DATA 81 VECTORS u_0 double 0 0 0 0 1.5 2 0 3 4 ",
		" 0 12 16 CELL_DATA 32 SCALARS a_0 double 1 LOOKUP_TABLE default " + strings.Repeat("1 1 2 2 3 3 4 4 ", 4),
	} {
		if !strings.Contains(strings.ReplaceAll(vtk.String(), "\n", " "), want) {
			t.Errorf("missing %q in\n%s", want, &vtk)
		}
	}
}
