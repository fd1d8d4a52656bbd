package fem_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
)

// grid returns the matrix of a grid of conductances with the given sides, without any boundary condition.
// Node i lies at x = (i mod sides[0])/sides[0], and so on.
func grid(conductance func(x []float64) float64, sides ...int) []fem.Entry {
	var entries []fem.Entry
	n := 1
	x := make([]float64, len(sides))
	for _, side := range sides {
		n *= side
	}
	for i := range n {
		for k, stride := 0, 1; k < len(sides); k, stride = k+1, stride*sides[k] {
			x[k] = float64(i/stride%sides[k]) / float64(sides[k])
		}
		for k, stride := 0, 1; k < len(sides); k, stride = k+1, stride*sides[k] {
			a := int32(i)
			b := int32(i + stride)
			w := conductance(x)
			if i/stride%sides[k] < sides[k]-1 {
				entries = append(entries, fem.Entry{a, a, w}, fem.Entry{b, b, w}, fem.Entry{a, b, -w}, fem.Entry{b, a, -w})
			}
		}
	}
	return entries
}

const side = 40

// plate returns a problem with two overlapping terms, whose first row of nodes is tied to the given value by a spring.
func plate(spring, value float64) *fem.Problem {
	p := &fem.Problem{
		Domain: fem.Domain{Box: fem.Box{Lo: []float64{0.1, 0.1}, Hi: []float64{10, 10}}},
		Load:   slices.Repeat([]float64{1.0 / side / side}, side*side),
	}
	constant := grid(func([]float64) float64 { return 0.1 }, side, side)
	for i := range int32(side) {
		constant = append(constant, fem.Entry{i, i, spring})
		p.Load[i] = spring * value
	}
	p.Constant = fem.NewSparse(side*side, constant)
	for k := range 2 {
		p.Terms = append(p.Terms, fem.NewSparse(side*side, grid(func(x []float64) float64 {
			return 1.1 + math.Sin(5*x[k])
		}, side, side)))
	}
	return p
}

// inUnits returns the problem for the unknowns u[i]/unit(i).
func inUnits(p *fem.Problem, unit func(i int32) float64) *fem.Problem {
	q := &fem.Problem{Domain: fem.Domain{Box: p.Box}}
	for _, a := range p.Matrices() {
		var entries []fem.Entry
		for e := range a.All() {
			entries = append(entries, fem.Entry{e.Row, e.Col, e.Value * (unit(e.Row) * unit(e.Col))})
		}
		q.Terms = append(q.Terms, fem.NewSparse(a.Order(), entries))
	}
	for i, f := range p.Load {
		q.Load = append(q.Load, f*unit(int32(i)))
	}
	q.Constant, q.Terms = q.Terms[0], q.Terms[1:]
	return q
}

// A constant boundary value adds itself to the solution.
func TestPenaltiesAndUnitsDoNotChangeSolutions(t *testing.T) {
	plain := plate(1e30, 0)
	s := must(plain.Derive())
	points := draw(1, plain.Box, 8)
	want := snapshots(t, must(fem.NewDirectSolver(plain)), plain, points)
	if !s.Route().Iterative {
		t.Error("a penalty on zero values keeps the solver from iterating")
	}
	for _, value := range []float64{0, 3} {
		for _, spread := range []float64{1, 1e9} {
			unit := func(i int32) float64 { return math.Pow(spread, float64(i%3-1)) }
			p := inUnits(plate(1e30, value), unit)
			u := dense.New(len(points), p.Unknowns())
			residuals := must(must(p.Derive()).Snapshots(t.Context(), u, points))
			for k := range u {
				for i := range u[k] {
					u[k][i] = u[k][i]*unit(int32(i)) - value
				}
				d := 0.0
				for i, v := range u[k] {
					d = max(d, math.Abs(v-want[k][i])) // unlike floats.Distance, max keeps a NaN
				}
				if !near.Absolute(d, 0, 1e-10) || !(residuals[k] < 1e-9) {
					t.Errorf("value %v, spread %v: off by %.1e, with a residual of %.1e", value, spread, d, residuals[k])
				}
			}
			if !floats.EqualApprox(p.Definite.Lo, plain.Definite.Lo, 1e-6) {
				t.Errorf("value %v, spread %v: definite from %v, want %v", value, spread, p.Definite.Lo, plain.Definite.Lo)
			}
		}
	}
}

// loose returns two grids with random conductances. The first is held, and the second by y[0] times a spring.
func loose(seed uint64, lo, hi float64) (p *fem.Problem, held int) {
	rng := rand.New(rand.NewPCG(seed, 0))
	sides := [][]int{{300}, {17, 19}, {7, 6, 8}}[seed%3]
	part := func() []fem.Entry {
		return grid(func([]float64) float64 { return 0.3 + float64(seed/3%2)*rng.Float64() }, sides...)
	}
	entries := append(part(), fem.Entry{0, 0, 1})
	held = 1 + int(entries[len(entries)-2].Row)
	for _, e := range part() {
		entries = append(entries, fem.Entry{e.Row + int32(held), e.Col + int32(held), e.Value})
	}
	p = &fem.Problem{
		Domain: fem.Domain{Box: fem.Box{Lo: []float64{lo}, Hi: []float64{hi}}}, Load: slices.Repeat([]float64{1}, 2*held),
		Constant: fem.NewSparse(2*held, entries),
		Terms:    []*fem.Sparse{fem.NewSparse(2*held, []fem.Entry{{int32(held), int32(held), 1}})},
	}
	units := math.Pow(1e3, float64(seed%4))
	return inUnits(p, func(i int32) float64 { return math.Pow(units, float64(i%2)) }), held
}

func TestALoosePartIsSingularHoweverRoundingFalls(t *testing.T) {
	seeds := uint64(36)
	if testing.Short() {
		seeds = 12 // after which the shapes and units repeat
	}
	for seed := range seeds {
		p, held := loose(seed, 0, 0)
		expect := func(what string, err error, atPoint bool) {
			e, ok := errors.AsType[*fem.SingularError](err)
			if _, named := errors.AsType[*fem.PointError](err); !ok || e.Unknown < held || named != atPoint ||
				!strings.Contains(err.Error(), "singular") {
				t.Errorf("seed %d, %s: got %v", seed, what, err)
			}
		}
		_, err := p.Derive()
		expect("Derive", err, false)
		_, err = fem.NewDirectSolver(p)
		expect("NewDirectSolver", err, false)

		p, _ = loose(seed, 0, 1)
		_, err = p.Derive()
		expect("a corner", err, true)
		p, _ = loose(seed, 1, 2)
		s := must(p.Derive())
		_, err = s.At([]float64{0})
		expect("At", err, true)
		_, err = s.Snapshots(t.Context(), dense.New(2, 2*held), [][]float64{{1}, {0}})
		expect("Snapshots", err, true)
	}
}

// A chain that is held at one end and pulled at the other stretches by the sum of its compliances.
func TestIllConditioningIsNotSingularity(t *testing.T) {
	for n, contrast := range map[int]float64{200_000: 1, 300: 1e8} {
		a := fem.NewSparse(n, append(grid(func(x []float64) float64 {
			return max(1, contrast*math.Floor(2*x[0]))
		}, n), fem.Entry{0, 0, 1}))
		p := &fem.Problem{Constant: a, Load: make([]float64, n)}
		p.Load[n-1] = 1
		got := snapshots(t, must(p.Derive()), p, [][]float64{{}})[0][n-1]
		want := 1 + float64(n/2) + float64(n/2-1)/contrast
		if !near.Relative(got, want, 1e-3) {
			t.Errorf("%d unknowns: got %v, want %v", n, got, want)
		}
	}
}

func TestNothingThatIsNotFiniteSucceeds(t *testing.T) {
	for _, load := range []float64{math.NaN(), math.Inf(1), 1e307} {
		p := plate(1, 0)
		p.Load[side] = load
		s, err := p.Derive()
		if err == nil {
			err = s.EachSnapshot(t.Context(), [][]float64{p.Lo}, nil, func([]fem.Snapshot) {})
		}
		if err == nil {
			t.Errorf("a load of %v gave a solution", load)
		}
	}
}
