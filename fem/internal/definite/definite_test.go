package definite

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/internal/sparse"
)

const side = 60

// diffusion returns the five-point matrix of a coefficient on the unit square, with u = 0 around it.
func diffusion(coefficient func(x, y float64) float64) *sparse.Matrix {
	a := sparse.Empty(side*side, 0)
	for i := range int32(side * side) {
		x, y := i%side, i/side
		edge := func(dx, dy int32) float64 {
			return coefficient(float64(2*x+dx+2)/(2*side+2), float64(2*y+dy+2)/(2*side+2))
		}
		for _, d := range [][2]int32{{0, -1}, {-1, 0}, {0, 0}, {1, 0}, {0, 1}} {
			if d == [2]int32{} {
				a.Push(i, i, edge(0, -1)+edge(-1, 0)+edge(1, 0)+edge(0, 1))
			} else if uint32(x+d[0]) < side && uint32(y+d[1]) < side {
				a.Push(i, i+d[0]+side*d[1], -edge(d[0], d[1]))
			}
		}
	}
	return a
}

// positive bounds semidefinite terms whose weights are 5 at the centre.
type positive struct{}

func (positive) Margin(y []float64) float64 { return min(1, slices.Min(y)/5) }
func (positive) Pole(int) float64           { return 0 }

// overlapping returns the solver for five terms that overlap, and points whose weights span the given contrast.
func overlapping(t *testing.T, term func(j int, x, y float64) float64, contrast float64) (*Solver, []method.Point) {
	return withConstant(t, sparse.Empty(side*side, 0), term, contrast)
}

// withConstant is overlapping with a constant term.
func withConstant(
	t *testing.T, constant *sparse.Matrix, term func(j int, x, y float64) float64, contrast float64,
) (*Solver, []method.Point) {
	load := make([]float64, side*side)
	for i := range load {
		load[i] = float64(side + i%side)
	}
	system := &method.System{
		Matrices: []*sparse.Matrix{constant}, Loads: [][]float64{load},
		Centre: method.Point{Theta: []float64{1, 5, 5, 5, 5, 5}, Phi: []float64{1}},
	}
	for j := range 5 {
		system.Matrices = append(system.Matrices, diffusion(func(x, y float64) float64 { return term(j, x, y) }))
	}
	points := make([]method.Point, lanes.Narrow+lanes.Wide)
	rng := rand.New(rand.NewPCG(3, 4))
	for i := range points {
		points[i] = method.Point{Theta: []float64{1}, Phi: []float64{1}}
		for range 5 {
			points[i].Theta = append(points[i].Theta, 10*math.Pow(contrast, -rng.Float64()))
		}
	}
	system.Probes = points[:lanes.Narrow]
	s, err := New(system, positive{}, true)
	if err != nil {
		t.Fatal(err)
	}
	return s, points[lanes.Narrow:]
}

func smooth(j int, x, y float64) float64 {
	return math.Exp(-8 * (math.Pow(x-float64(j)/4, 2) + math.Pow(y-float64(j*2%5)/4, 2)))
}

func speckled(j int, x, y float64) float64 {
	return smooth(j, x, y) * (0.01 + float64((int(20*x)+2*int(20*y)+j)%5/4))
}

func block(width int) (x lanes.Block) {
	x.Resize(side*side, width)
	return x
}

func TestSmoothCoefficientsTakeFewStepsAtAnyContrast(t *testing.T) {
	for _, contrast := range []float64{1e2, 1e6} {
		s, points := overlapping(t, smooth, contrast)
		it := s.conjugateGradients(new(workspace), block(lanes.Wide), points, s.scaling(), s.budget, 18)
		for l := range points {
			if !(it.size[l] <= it.goal[l]) {
				t.Errorf("at %.1g the residual is %.1e, and the goal %.1e", points[l].Theta, it.size[l], it.goal[l])
			}
		}
	}
	if s, _ := overlapping(t, speckled, 1e2); s.scaling() != nil && s.scaling().ratios != nil {
		t.Error("scaling won the race on a coefficient that jumps everywhere")
	}
}

func TestACoarseSpaceWinsTheRaceOnAnInsulatedBody(t *testing.T) {
	insulated := func(j int, x, y float64) float64 {
		if min(x, y, 1-x, 1-y) < 1.0/(side+2) {
			return 0
		}
		return math.Pow(smooth(j, x, y), 2)
	}
	mass := sparse.Diagonal(slices.Repeat([]float64{0.1 / (side * side)}, side*side))
	s, points := withConstant(t, mass, insulated, 100)
	chosen := s.scaling()
	if chosen == nil || chosen.coarse == nil {
		t.Fatal("it lost")
	}
	const steps = 10
	with := s.conjugateGradients(new(workspace), block(lanes.Wide), points, chosen, s.budget, steps)
	without := s.conjugateGradients(new(workspace), block(lanes.Wide), points, s.newScaling(), s.budget, steps)
	for l := range points {
		if !(with.size[l] < without.size[l]/10) {
			t.Errorf("at %.1g the residual is %.1e with it, and %.1e without", points[l].Theta, with.size[l], without.size[l])
		}
	}
}

func TestEveryPreconditionerIsAccurateAndKeepsItsLanesApart(t *testing.T) {
	for _, term := range []func(int, float64, float64) float64{smooth, speckled} {
		s, points := overlapping(t, term, 10)
		s.budget = 1000
		full := s.newScaling()
		deflated := *full
		deflated.coarse = s.newCoarseSpace(full.d)
		for k, chosen := range []*scaling{nil, full, &deflated, {d: full.d, factor: full.factor}} {
			s.scaling = func() *scaling { return chosen }
			x := block(lanes.Wide)
			alone := block(lanes.Narrow)
			exact := block(lanes.Narrow)
			for l, converged := range s.iterate(new(workspace), x, points, s.budget) {
				s.iterate(new(workspace), alone, points[l:l+1], s.budget)
				if err := s.solveLane(new(workspace), points[l], exact, 0); err != nil || !converged {
					t.Fatalf("preconditioner %d, point %d: converged %v, error %v", k, l, converged, err)
				}
				for i := range x.Len() {
					if x.Row(i)[l] != alone.Row(i)[0] {
						t.Fatalf("preconditioner %d: solution %d changes with its block", k, l)
					}
					exact.Row(i)[1] = exact.Row(i)[0] - x.Row(i)[l]
				}
				squares := s.skeleton.product(alone, lanes.Block{}, &s.centre.coefficients, exact)
				if e := math.Sqrt(squares[1] / squares[0]); !(e < method.Accuracy) {
					t.Errorf("preconditioner %d: solution %d is off by %.1e", k, l, e)
				}
			}
		}
	}
}

func TestSemidefiniteTermsProveAMargin(t *testing.T) {
	p := method.Point{Theta: []float64{1, 10, 0.5, 5, 2, 5}}
	changing := func(j int, x, y float64) float64 { return smooth(j, x, y) - float64(j/4)/100 }
	for want, term := range map[float64]func(int, float64, float64) float64{0.1: smooth, weakestMargin: changing} {
		s, _ := overlapping(t, term, 10)
		s.bounds = nil
		if s.margin(p) != want {
			t.Errorf("the margin is %v, not %v", s.margin(p), want)
		}
	}
}

func TestSinglePrecisionHasRoomForAnyUnits(t *testing.T) {
	for _, unit := range []float64{1e-100, 1e100} {
		s, points := overlapping(t, func(j int, x, y float64) float64 { return unit * smooth(j, x, y) }, 100)
		it := s.conjugateGradients(new(workspace), block(lanes.Narrow), points[:1], s.newScaling(), s.budget, 18)
		if !(it.size[0] <= it.goal[0]) {
			t.Errorf("in units of %v the residual is %.1e, and the goal %.1e", unit, it.size[0], it.goal[0])
		}
	}
}
