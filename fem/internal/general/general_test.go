package general_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/internal/general"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/internal/sparse"
	"github.com/rombench/rombench/internal/near"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func snapshots(t testing.TB, p *fem.Problem, points ...[]float64) ([][]float64, error) {
	s, err := fem.NewSolver(p)
	if err != nil {
		return nil, err
	}
	u := make([][]float64, len(points))
	for i := range u {
		u[i] = make([]float64, p.Unknowns())
	}
	_, err = s.Snapshots(t.Context(), u, points)
	return u, err
}

// recovers checks that a snapshot and an operator both find u from A(y)u, each entry to a relative tolerance.
func recovers(t *testing.T, m model, y []float64, u []complex128, tolerance float64) {
	t.Helper()
	m.load = m.at(y).apply(u)
	p := m.problem(y...)
	got, err := snapshots(t, p, y)
	if err != nil {
		t.Fatal(err)
	}
	got = append(got, m.realForm(m.load))
	if err := must(must(fem.NewSolver(p)).At(y)).Solve(t.Context(), got[1:]); err != nil {
		t.Fatal(err)
	}
	for i, want := range m.realForm(u) {
		z := u[i%len(u)]
		if size := math.Hypot(real(z), imag(z)); !(max(math.Abs(got[0][i]-want), math.Abs(got[1][i]-want)) <= tolerance*size) {
			t.Fatalf("unknown %d is %v and %v, not %v", i, got[0][i], got[1][i], want)
		}
	}
}

func bothFields(t *testing.T, test func(t *testing.T, rng *rand.Rand, isComplex bool)) {
	t.Run("real", func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2)), false) })
	t.Run("complex", func(t *testing.T) { test(t, rand.New(rand.NewPCG(3, 4)), true) })
}

// dominant returns a random matrix whose row i has a dominant entry in column large[i].
func dominant(rng *rand.Rand, large []int, isComplex bool) (a matrix) {
	others := rng.IntN(6)
	for i, j := range large {
		a = append(a, entry{i, j, complex(float64(3*others+1), 0) * number(rng, isComplex)})
		for range others {
			a = append(a, entry{i, rng.IntN(len(large)), number(rng, isComplex)})
		}
	}
	return a
}

func TestAnyPatternAndAnyUnits(t *testing.T) {
	bothFields(t, func(t *testing.T, rng *rand.Rand, isComplex bool) {
		trials := 90
		if testing.Short() {
			trials = 30 // which still has every combination below
		}
		for trial := range trials {
			n := 1 + rng.IntN([]int{5, 40, 400}[trial%3])
			large := rng.Perm(n) // so that pivots must wait
			if trial%2 == 0 {
				slices.Sort(large)
			}
			a := dominant(rng, large, isComplex)
			u := numbers(rng, n, isComplex)
			if trial%5 < 2 {
				units := make([]complex128, 2*n)
				for i := range units {
					units[i] = complex(math.Pow(1e6, float64(rng.IntN(3)-1)), 0)
				}
				for k, e := range a {
					a[k].value *= units[n+e.i] / units[e.j]
				}
				for j := range u {
					u[j] *= units[j]
				}
			}
			recovers(t, model{terms: []matrix{a}, isComplex: isComplex}, []float64{3}, u, 1e-11)
		}
	})
}

func TestSaddlePoint(t *testing.T) {
	bothFields(t, func(t *testing.T, rng *rand.Rand, isComplex bool) {
		k, b, n := stokes(24, true)
		for _, viscosity := range []float64{1, 1e-6, 1e21} {
			u := numbers(rng, n, isComplex)
			for i := 2 * 24 * 23; i < n; i++ {
				u[i] *= complex(viscosity, 0)
			}
			recovers(t, model{
				terms:     []matrix{k.times(number(rng, isComplex)), b},
				isComplex: isComplex,
			}, []float64{viscosity, 1}, u, 1e-10)
		}
	})
}

// The inverse has entries up to 2^199, yet each unknown follows exactly from the one before.
func TestTriangular(t *testing.T) {
	const n = 200
	for _, below := range []int{0, 1} {
		m := model{terms: []matrix{diagonal(n), nil}, load: make([]complex128, n)}
		for i := range n - 1 {
			m.terms[1] = append(m.terms[1], entry{i + below, i + 1 - below, 1})
		}
		m.load[(n-1)*(1-below)] = 1
		u := must(snapshots(t, m.problem(1, -2), []float64{1, -2}))[0]
		if got := u[(n-1)*below]; !near.Relative(got, 0x1p199, 1e-13) {
			t.Errorf("the last unknown is %v", got)
		}
	}
}

func TestPenaltyRowsHideNothing(t *testing.T) {
	bothFields(t, func(t *testing.T, rng *rand.Rand, isComplex bool) {
		s := newSquare(20, false)
		var penalty matrix
		for i := range 20 {
			penalty = append(penalty, entry{i, i, 1e30})
		}
		m := model{terms: []matrix{slices.Concat(s.stiffness, penalty), s.dx.times(number(rng, isComplex))}, isComplex: isComplex}
		recovers(t, m, []float64{1, 3}, numbers(rng, 400, isComplex), 1e-11)
	})
}

// eigenvalue is the least one of the stiffness against the mass, on n × n nodes with fixed ends.
func eigenvalue(n int) float64 {
	h := 1 / float64(n+1)
	return 24 / (h * h) * math.Pow(math.Sin(math.Pi*h/2), 2) / (2 + math.Cos(math.Pi*h))
}

func TestResonanceIsOnePointsFault(t *testing.T) {
	const n = 15
	s := newSquare(n, true)
	lambda := eigenvalue(n)
	mode := make([]complex128, n*n)
	for i := range mode {
		mode[i] = complex(math.Sin(math.Pi*float64(1+i/n)/(n+1))*math.Sin(math.Pi*float64(1+i%n)/(n+1)), 0)
	}
	for _, definite := range []bool{false, true} {
		p := model{terms: []matrix{s.stiffness, s.mass}, load: s.mass.apply(mode)}.problem(1, -lambda)
		p.General.Definite = definite
		if definite { // as it is at this centre, and not at all the points
			p.Hi[1] = lambda
		}
		shifts := []float64{0, lambda - 1e-4, lambda + 1e-4, 2 * lambda}
		var points [][]float64
		for _, shift := range shifts {
			points = append(points, []float64{1, -shift})
		}
		for i, u := range must(snapshots(t, p, points...)) {
			if got := u[n*n/2] * (lambda - shifts[i]); !near.Absolute(got, 1, 1e-8) {
				t.Errorf("at %v the mode's amplitude is %v times what it should be", shifts[i], got)
			}
		}
		if definite {
			continue
		}
		_, err := snapshots(t, p, points[0], []float64{1, -lambda}, points[3])
		point, atPoint := errors.AsType[*fem.PointError](err)
		if _, singular := errors.AsType[*fem.SingularError](err); !atPoint || !singular || point.Point[1] != -lambda {
			t.Errorf("at the resonance: %v", err)
		}
	}
}

func TestSingularSystemsNameWhatFloats(t *testing.T) {
	bothFields(t, func(t *testing.T, rng *rand.Rand, isComplex bool) {
		refused := func(name string, a matrix, n, lo, hi int) {
			t.Helper()
			a = a.times(number(rng, isComplex))
			// A load that the system can meet leaves the residual small.
			m := model{[]matrix{a}, a.apply(numbers(rng, n, isComplex)), isComplex}
			_, err := fem.NewSolver(m.problem(1))
			_, atPoint := errors.AsType[*fem.PointError](err)
			if e, ok := errors.AsType[*fem.SingularError](err); !ok || atPoint || e.Unknown < lo || e.Unknown >= hi {
				t.Errorf("%s, with unknowns %d to %d free: %v", name, lo, hi, err)
			}
			// The same at one point alone.
			m.terms = append(m.terms, diagonal(n))
			_, err = snapshots(t, m.problem(1, 10), []float64{1, 10}, []float64{rng.Float64(), 0})
			_, atPoint = errors.AsType[*fem.PointError](err)
			if e, ok := errors.AsType[*fem.SingularError](err); !ok || !atPoint || e.Unknown < lo || e.Unknown >= hi {
				t.Errorf("%s at a point, with unknowns %d to %d free: %v", name, lo, hi, err)
			}
		}
		sides := 30
		if testing.Short() {
			sides = 16
		}
		for n := 2; n < sides; n += 1 + n/8 {
			loose := newSquare(n, false)
			a := newSquare(7, true).stiffness
			for _, e := range slices.Concat(loose.stiffness, loose.dx.times(complex(float64(n%3), 0))) {
				a = append(a, entry{49 + e.i, 49 + e.j, e.value * complex(math.Pow(1e9, float64(n%3-1)), 0)})
			}
			refused("a loose part", a, 49+n*n, 49, 49+n*n)
			k, b, unknowns := stokes(n, false)
			refused("no pressure fixed", slices.Concat(k, b), unknowns, unknowns-n*n, unknowns)
		}
		refused("an empty column", matrix{{0, 0, 1}, {1, 0, 1}, {1, 2, 1}, {2, 2, 1}}, 3, 1, 2)
		refused("an exact zero", matrix{{0, 0, 1}, {1, 1, 1}, {1, 2, 1}, {2, 1, 1}, {2, 2, 1}}, 3, 1, 3)
	})
}

func TestTermsThatCancelUpToRoundingAreSingular(t *testing.T) {
	bothFields(t, func(t *testing.T, rng *rand.Rand, isComplex bool) {
		for range 1000 {
			z := number(rng, isComplex)
			y := 0.1 + rng.Float64()
			m := model{[]matrix{{{0, 0, 1}, {1, 1, z * complex(y, 0)}}, {{1, 1, -z}}}, []complex128{1, 1}, isComplex}
			_, err := snapshots(t, m.problem(1, -1), []float64{1, math.Nextafter(y, 2*y*rng.Float64())})
			if e, ok := errors.AsType[*fem.SingularError](err); !ok || e.Unknown != 1 {
				t.Fatalf("%v·%v less the same gives %v", z, y, err)
			}
		}
	})
}

// A block holds points with a good, a tiny and a zero pivot, whichever unknown comes first.
func TestPointsThatNeedPivoting(t *testing.T) {
	m := model{terms: []matrix{diagonal(2), {{0, 1, 1}, {1, 0, 3}}}, load: []complex128{1, 1}}
	points := [][]float64{{5, 1}, {1e-9, 1}, {0, 1}, {7, 1}}
	for i, u := range must(snapshots(t, m.problem(5, 1), points...)) {
		d := points[i][0]
		if want := []float64{(d - 1) / (d*d - 3), (d - 3) / (d*d - 3)}; !floats.EqualApprox(u, want, 1e-14) {
			t.Errorf("with %v on the diagonal the solution is %v, not %v", d, u, want)
		}
	}
}

// Pivoting would cover for a broken lockstep, at several times the cost.
func TestLockstepServesAdvectionAndHelmholtz(t *testing.T) {
	if !lanes.VectorPacks() {
		t.Skip("the portable kernels never work in lockstep")
	}
	for name, build := range models {
		m, draw := build(32)
		centre := method.Point{Theta: draw(rand.New(rand.NewPCG(1, 1))), Phi: []float64{1}}
		a := m.problem(centre.Theta...).General
		system := &method.System{Loads: a.Loads, Complex: a.Complex, Centre: centre}
		for _, term := range a.Matrices {
			system.Matrices = append(system.Matrices, &sparse.Matrix{N: term.Order(), Sparse: lanes.Sparse(term.Compressed())})
		}
		if blocks := must(general.New(system)).Blocks(make([]method.Point, lanes.PackSize)); len(blocks) != 1 {
			t.Errorf("%s: eight points make the blocks %v", name, blocks)
		}
	}
}

func TestZeroLoadAndLoadThatIsNotFinite(t *testing.T) {
	m, _ := advection(8)
	clear(m.load)
	y := []float64{0.1, 1, 0}
	s := must(fem.NewSolver(m.problem(y...)))
	u := [][]float64{slices.Repeat([]float64{1}, 49)}
	if residuals := must(s.Snapshots(t.Context(), u, [][]float64{y})); residuals[0] != 0 || floats.Norm(u[0], 1) != 0 {
		t.Errorf("a zero load gives %v, with the residual %v", u[0], residuals[0])
	}
	for _, u[0][3] = range []float64{math.NaN(), math.Inf(1)} {
		if must(s.At(y)).Solve(t.Context(), [][]float64{slices.Clone(u[0])}) == nil {
			t.Errorf("a load of %v is accepted", u[0][3])
		}
	}
}

var models = map[string]func(int) (model, func(*rand.Rand) []float64){"advection": advection, "helmholtz": helmholtz}

func TestResultsDependOnNeitherThreadsNorBatch(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, build := range models {
		m, draw := build(48)
		rng := rand.New(rand.NewPCG(5, 6))
		var points [][]float64
		for range 19 {
			points = append(points, draw(rng))
		}
		points[18][0] *= 1e-7 // and with that, diagonal pivots fail for advection
		p := m.problem(points[0]...)
		runtime.GOMAXPROCS(4)
		together := must(snapshots(t, p, points...))
		op := must(must(fem.NewSolver(p)).At(points[0]))
		var solved [][]float64
		for _, u := range together {
			solved = append(solved, slices.Clone(u))
		}
		if err := op.Solve(t.Context(), solved); err != nil {
			t.Fatal(err)
		}
		runtime.GOMAXPROCS(1)
		op = must(must(fem.NewSolver(p)).At(points[0]))
		for _, i := range []int{5, 18} {
			if single := must(snapshots(t, p, points[i])); !floats.EqualApprox(single[0], together[i], 1e-10) {
				t.Errorf("%s: snapshot %d is wrong in a call of its own", name, i)
			}
			alone := must(snapshots(t, p, points[i], points[0]))[:1]
			if !slices.Equal(alone[0], together[i]) {
				t.Errorf("%s: snapshot %d differs", name, i)
			}
			if err := op.Solve(t.Context(), alone); err != nil || !slices.Equal(alone[0], solved[i]) {
				t.Errorf("%s: solve %d differs: %v", name, i, err)
			}
		}
	}
}

func BenchmarkSolver(b *testing.B) {
	for _, name := range []string{"advection", "helmholtz"} {
		m, draw := models[name](128)
		rng := rand.New(rand.NewPCG(7, 8))
		p := m.problem(draw(rng)...)
		s := must(fem.NewSolver(p))
		run := func(what string, f func() error) {
			b.Run(name+"/"+what, func(b *testing.B) {
				for b.Loop() {
					if err := f(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
		run("analyse", func() error { _, err := fem.NewSolver(p); return err })
		run("factorise", func() error { _, err := s.At(draw(rng)); return err })
		for _, count := range []int{1, fem.BlockSize} {
			run(fmt.Sprint("snapshots=", count), func() error {
				points := make([][]float64, count)
				for i := range points {
					points[i] = draw(rng)
				}
				return s.EachSnapshot(b.Context(), points, nil, func([]fem.Snapshot) {})
			})
		}
	}
}
