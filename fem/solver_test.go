package fem_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
)

func snapshots(t *testing.T, s *fem.Solver, p *fem.Problem, points [][]float64) [][]float64 {
	t.Helper()
	u := dense.New(len(points), p.Unknowns())
	if _, err := s.Snapshots(t.Context(), u, points); err != nil {
		t.Fatal(err)
	}
	return u
}

// gap returns the largest relative distance between two lists of vectors.
func gap(p *fem.Problem, got, want [][]float64) float64 {
	differences := dense.Clone(got)
	for i := range differences {
		dense.AddScaled(differences[i], -1, want[i])
	}
	return slices.Max(floats.DivTo(make([]float64, len(got)), p.Inner.Norms(differences), p.Inner.Norms(want)))
}

func toDense(a *fem.Sparse) *mat.Dense {
	d := mat.NewDense(a.Order(), a.Order(), nil)
	for e := range a.All() {
		d.Set(int(e.Row), int(e.Col), e.Value)
	}
	return d
}

// network returns a random graph of conductances, grounded everywhere. Each edge
// belongs to the term that term picks; term -1 is the constant.
func network(rng *rand.Rand, n, terms int, box [2]float64, edges [][2]int, term func(a, b int) int) *fem.Problem {
	entries := make([][]fem.Entry, 1+terms)
	for _, e := range edges {
		a := int32(e[0])
		b := int32(e[1])
		w := 0.5 + rng.Float64()
		t := 1 + term(e[0], e[1])
		entries[t] = append(entries[t], fem.Entry{Row: a, Col: a, Value: w}, fem.Entry{Row: b, Col: b, Value: w},
			fem.Entry{Row: a, Col: b, Value: -w}, fem.Entry{Row: b, Col: a, Value: -w})
	}
	p := &fem.Problem{Load: make([]float64, n), InnerLo: 1, InnerHi: 1}
	for i := range n {
		t := 1 + term(i, i)
		entries[t] = append(entries[t], fem.Entry{Row: int32(i), Col: int32(i), Value: 0.01})
		p.Load[i] = rng.NormFloat64()
	}
	p.Constant = fem.NewSparse(n, entries[0])
	for _, e := range entries[1:] {
		p.Terms = append(p.Terms, fem.NewSparse(n, e))
		p.Lo, p.Hi = append(p.Lo, box[0]), append(p.Hi, box[1])
		p.Definite.Lo = append(p.Definite.Lo, 0)
		p.Definite.Hi = append(p.Definite.Hi, math.Inf(1))
	}
	p.Inner = p.Assemble(p.Centre())
	return p
}

// randomProblem has edges between nearby numbers, and terms that own either runs of unknowns or edges at random.
func randomProblem(seed uint64) *fem.Problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	n := 1 + rng.IntN(250)
	terms := 1 + rng.IntN(4)
	var edges [][2]int
	for reach := 1 + rng.IntN(40); len(edges) < int(seed%4)*n; {
		a := rng.IntN(n)
		edges = append(edges, [2]int{a, min(n-1, a+1+rng.IntN(reach))})
	}
	term := func(a, _ int) int { return a*(terms+1)/n - 1 }
	if seed%3 == 0 {
		term = func(int, int) int { return rng.IntN(terms+1) - 1 }
	}
	return network(rng, n, terms, [][2]float64{{0.8, 1.2}, {1e-3, 10}}[seed%2], edges, term)
}

func TestEveryRouteMatchesADenseSolve(t *testing.T) {
	routes := map[fem.Route]bool{}
	for seed := range uint64(60) {
		p := randomProblem(seed)
		points := draw(seed, p.Box, 1+int(seed%19))
		var want [][]float64
		for _, y := range points {
			var x mat.VecDense
			if err := x.SolveVec(toDense(p.Assemble(y)), mat.NewVecDense(p.Unknowns(), p.Load)); err != nil {
				t.Fatal(err)
			}
			want = append(want, x.RawVector().Data)
		}
		for _, s := range []*fem.Solver{must(fem.NewSolver(p)), must(fem.NewDirectSolver(p))} {
			routes[fem.Route{Materials: min(s.Route().Materials, 1), Iterative: s.Route().Iterative}] = true
			if g := gap(p, snapshots(t, s, p, points), want); !(g < 1e-10) {
				t.Errorf("seed %d, route %+v: snapshots are off by %.1e", seed, s.Route(), g)
			}
			op := must(s.At(points[0]))
			b := dense.Clone([][]float64{p.Load, p.Load})
			dual := must(op.DualNorms(t.Context(), b))
			if err := op.Solve(t.Context(), b); err != nil {
				t.Fatal(err)
			}
			if g := gap(p, b[1:], want[:1]); !(g < 1e-10) || !near.Relative(dual[1]*dual[1], dense.Dot(p.Load, want[0]), 1e-10) {
				t.Errorf("seed %d, route %+v: Solve is off by %.1e, or the dual norm %g is wrong", seed, s.Route(), g, dual[1])
			}
		}
	}
	if len(routes) < 3 {
		t.Errorf("the problems took only the routes %v", routes)
	}
}

func TestStructureIsFoundFromTheMatrices(t *testing.T) {
	p := board(64)
	s := must(fem.NewSolver(p))
	if want := (fem.Route{Materials: 64, Skeleton: 63*63 - 64*7*7, Iterative: true}); s.Route() != want {
		t.Errorf("route %+v, want %+v", s.Route(), want)
	}
	points := append(draw(1, p.Box, 30), p.Lo, p.Hi, p.Centre())
	if g := gap(p, snapshots(t, s, p, points), snapshots(t, must(fem.NewDirectSolver(p)), p, points)); !(g < 2*fem.Accuracy) {
		t.Errorf("the routes differ by %.1e", g)
	}
}

func TestASolutionDependsOnItsPointAlone(t *testing.T) {
	p := board(32)
	s := must(fem.NewSolver(p))
	points := draw(2, p.Box, 37)
	together := snapshots(t, s, p, points)
	alone := snapshots(t, s, p, points[:1])
	if g := gap(p, alone, together[:1]); !(g < 2*fem.Accuracy) {
		t.Errorf("a call with one point is off by %.1e", g)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !slices.Equal(snapshots(t, s, p, points[:1])[0], alone[0]) {
		t.Error("a call with one point changes with the threads")
	}
	for i := range len(points) - 1 {
		if !slices.Equal(snapshots(t, s, p, points[i:i+2])[0], together[i]) {
			t.Fatalf("solution %d changes with its batch", i)
		}
	}
}

func TestFaultsAreErrors(t *testing.T) {
	p := board(16)
	s := must(fem.NewSolver(p))
	u := dense.New(1, p.Unknowns())
	outside := p.Centre()
	outside[0] = -50
	if _, err := s.Snapshots(t.Context(), u, [][]float64{outside}); !errors.As(err, new(*fem.IndefiniteError)) {
		t.Errorf("a negative coefficient gave %v", err)
	}
	outside[0] = math.NaN()
	if _, err := s.At(outside); err == nil {
		t.Error("NaN was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Snapshots(ctx, u, [][]float64{p.Lo}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled solve gave %v", err)
	}
}

// The factorisation reads one triangle only, so it is the residual that gives this matrix away.
func TestTheResidualCheckCatchesAWrongSolution(t *testing.T) {
	a := fem.NewSparse(2, []fem.Entry{{0, 0, 2}, {0, 1, 1}, {1, 0, 0.5}, {1, 1, 2}})
	s := must(fem.NewDirectSolver(&fem.Problem{Constant: a, Inner: a, Load: []float64{1, 1}}))
	if _, err := s.Snapshots(t.Context(), dense.New(1, 2), [][]float64{{}}); err == nil ||
		!strings.Contains(err.Error(), "residual") {
		t.Errorf("got %v", err)
	}
}

func TestProductsMatchDenseOnes(t *testing.T) {
	for seed := range uint64(12) {
		p := randomProblem(seed)
		n := p.Unknowns()
		x := draw(seed, fem.Box{Lo: make([]float64, n), Hi: slices.Repeat([]float64{1}, n)}, 19)
		gonum := func(rows [][]float64) *mat.Dense {
			return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
		}
		for _, a := range p.Matrices() {
			var want mat.Dense
			want.Product(gonum(x[:5]), toDense(a), gonum(x).T())
			norm := a.Norms(x)[3]
			if !mat.EqualApprox(gonum(a.Form(x[:5], x)), &want, 1e-11) || !near.Absolute(norm*norm, want.At(3, 3), 1e-11) {
				t.Errorf("seed %d: Form or Norms is wrong", seed)
			}
		}
		points := draw(seed, p.Box, 18)
		c := draw(seed, fem.Box{Lo: []float64{0, 0, 0}, Hi: []float64{1, 1, 1}}, 18)
		residuals := dense.New(18, n)
		p.Residuals(residuals, points, c, x[:3])
		want := slices.Clone(p.Load)
		p.Assemble(points[17]).AddMul(want, -1, dense.Mul(c, x[:3])[17])
		if !floats.EqualApprox(residuals[17], want, 1e-12) {
			t.Errorf("seed %d: Residuals is wrong", seed)
		}
	}
}

func TestCompressedRefusesBadIndices(t *testing.T) {
	for name, c := range map[string]fem.Compressed{
		"empty":        {},
		"column":       {Rows: []int32{0}, Start: []int32{0, 1}, Col: []int32{2}, Val: []float64{1}},
		"row":          {Rows: []int32{-1}, Start: []int32{0, 1}, Col: []int32{0}, Val: []float64{1}},
		"start":        {Rows: []int32{0}, Start: []int32{0, 2}, Col: []int32{0}, Val: []float64{1}},
		"out of order": {Rows: []int32{0}, Start: []int32{0, 2}, Col: []int32{1, 0}, Val: []float64{1, 1}},
	} {
		if _, err := c.Sparse(2); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
