package fem_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/internal/near"
)

// curved returns p with the coefficients exp(yⱼ), and the load y₀·f + cos(y₀)·1.
func curved(p *fem.Problem) *fem.Problem {
	a := p.Affine()
	for j := range p.Terms {
		a.Theta[1+j] = formula.Exp.Of(formula.Y(j))
	}
	a.Loads = append(a.Loads, slices.Repeat([]float64{1}, p.Unknowns()))
	a.Phi = []formula.Expr{formula.Y(0), formula.Cos.Of(formula.Y(0))}
	box := fem.Box{Lo: slices.Repeat([]float64{-1}, p.Dim()), Hi: slices.Repeat([]float64{1}, p.Dim())}
	return &fem.Problem{Domain: fem.Domain{Box: box}, General: a, Outputs: a.Loads[1:]}
}

func TestAnyCoefficientsOnDefiniteMatrices(t *testing.T) {
	for _, linear := range []*fem.Problem{randomProblem(3), randomProblem(5), board(32)} {
		p := curved(linear)
		s := must(p.Derive())
		points := draw(1, p.Box, 19)
		if !p.Inner.Equal(p.Assemble(p.Centre())) || p.Rho != nil || p.Definite.Lo != nil {
			t.Errorf("Derive left %+v", p.Domain)
		}
		want := dense.New(len(points), p.Unknowns())
		for i, y := range points {
			weights := slices.Clone(y)
			for j := range weights {
				weights[j] = math.Exp(y[j])
			}
			for k, f := range linear.Load {
				want[i][k] = y[0]*f + math.Cos(y[0])
			}
			if !floats.EqualApprox(p.LoadAt(y), want[i], 1e-15) || !p.Assemble(y).Equal(linear.Assemble(weights)) {
				t.Fatalf("the system at %v is wrong", y)
			}
			if err := must(must(fem.NewDirectSolver(linear)).At(weights)).Solve(t.Context(), want[i:i+1]); err != nil {
				t.Fatal(err)
			}
		}
		u := dense.New(len(points), p.Unknowns())
		single := [][]float64{p.LoadAt(points[0])}
		err := s.EachSnapshot(t.Context(), points, func(i int) []float64 { return u[i] }, func(block []fem.Snapshot) {
			for _, b := range block {
				v := want[b.Index]
				if !floats.EqualApprox([]float64{b.Norm, b.Outputs[0]}, []float64{math.Sqrt(p.Inner.Quadratic(v)), floats.Sum(v)},
					1e-10) {
					t.Errorf("the figures %+v are wrong", b)
				}
			}
		})
		if err = errors.Join(err, must(s.At(points[0])).Solve(t.Context(), single)); err != nil {
			t.Fatal(err)
		}
		if g := max(gap(p, u, want), gap(p, single, want[:1]), gap(p, snapshots(t, must(fem.NewDirectSolver(p)), p, points),
			want)); !(g < 1e-11) {
			t.Errorf("route %+v: off by %.1e", s.Route(), g)
		}
		if !slices.Equal(snapshots(t, s, p, points[7:9])[0], u[7]) {
			t.Error("a solution changes with its batch")
		}
		residuals := dense.New(2, p.Unknowns())
		p.Residuals(residuals, points[:2], [][]float64{{1}, {0}}, want[:1])
		if !near.Absolute(floats.Norm(residuals[0], 2), 0, 1e-9) || !floats.EqualApprox(residuals[1], p.LoadAt(points[1]), 1e-15) {
			t.Error("Residuals is wrong")
		}
	}
}

func TestAZeroLoadGivesZeroAndABadCoefficientNamesItsPoint(t *testing.T) {
	p := curved(board(32))
	p.General.Phi[1] = formula.Sqrt.Of(formula.Y(0))
	s := must(p.Derive())
	y := p.Centre()
	u := [][]float64{slices.Repeat([]float64{7}, p.Unknowns())}
	if r := must(s.Snapshots(t.Context(), u, [][]float64{y})); r[0] != 0 || floats.Norm(u[0], 1) != 0 {
		t.Errorf("residual %v, and a solution of norm %v", r, floats.Norm(u[0], 1))
	}
	y[0] = -0.5
	_, err := s.Snapshots(t.Context(), u, [][]float64{y})
	if e, ok := errors.AsType[*fem.PointError](err); !ok || !slices.Equal(e.Point, y) ||
		!strings.Contains(err.Error(), "load 2") {
		t.Errorf("got %v", err)
	}
}

func TestAProblemWithoutASystemOffersItsInnerProduct(t *testing.T) {
	p := &fem.Problem{
		Domain: fem.Domain{Box: fem.Box{Lo: []float64{0}, Hi: []float64{1}}},
		Inner:  fem.NewSparse(1, []fem.Entry{{Value: 4}}),
	}
	s := must(p.Derive())
	if norms := must(must(s.Inner()).DualNorms(t.Context(), [][]float64{{6}})); norms[0] != 3 {
		t.Errorf("got %v", norms)
	}
	_, atErr := s.At(p.Lo)
	_, err := s.Snapshots(t.Context(), dense.New(1, 1), [][]float64{p.Lo})
	if atErr == nil || err == nil || !strings.Contains(err.Error(), "no system") {
		t.Errorf("got %v and %v", atErr, err)
	}
}

func TestSystemsThatDoNotFitAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(a *fem.Affine){
		"coefficients": func(a *fem.Affine) { a.Theta = a.Theta[1:] },
		"parameter":    func(a *fem.Affine) { a.Phi[0] = formula.Y(99) },
		"matrix":       func(a *fem.Affine) { a.Matrices[1] = nil },
		"load":         func(a *fem.Affine) { a.Loads[1] = nil },
		"no load":      func(a *fem.Affine) { a.Loads, a.Phi = nil, nil },
	} {
		p := curved(randomProblem(5))
		spoil(p.General)
		if _, err := p.Derive(); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
