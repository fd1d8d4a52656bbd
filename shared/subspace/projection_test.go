package subspace_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/subspace"
)

type projecting struct{ none }

func (projecting) Describe() shared.Description {
	return shared.Description{Options: []shared.Option{subspace.ProjectionOption}}
}

func sparse(rows ...[]float64) *fem.Sparse {
	var entries []fem.Entry
	for i, row := range rows {
		for j, v := range row {
			entries = append(entries, fem.Entry{Row: int32(i), Col: int32(j), Value: v})
		}
	}
	return fem.NewSparse(len(rows), entries)
}

func diagonal(values ...float64) *fem.Sparse {
	rows := dense.New(len(values), len(values))
	for i, v := range values {
		rows[i][i] = v
	}
	return sparse(rows...)
}

func project(t *testing.T, method string, inner *fem.Sparse, a *fem.Affine, vectors ...[]float64) *subspace.Projection {
	t.Helper()
	domain := fem.Domain{Box: fem.Box{Lo: []float64{0}, Hi: []float64{2}}, Log: []bool{false}}
	task := must(shared.LocalTask(projecting{}, &fem.Problem{Domain: domain, Inner: inner, General: a}, 1, 1))
	must(0, shared.SetOption(task, "projection", method))
	p := subspace.NewProjection(task)
	for part := range slices.Chunk(vectors, 17) {
		must(p.Add(t.Context(), part...))
	}
	return p
}

func state(p *subspace.Projection, y float64, n int) []float64 {
	c := make([]float64, n)
	must(p.Evaluate([]float64{y}, c))
	return dense.Mul([][]float64{c}, p.Cells()[0].Basis[:n])[0]
}

var one, y0 = formula.Number(1), formula.Y(0)

func TestBothProjectionsAgreeWithDenseAlgebra(t *testing.T) {
	const size, y = 90, 0.7
	r := rand.New(rand.NewPCG(1, 2))
	random := func(rows int) [][]float64 {
		m := dense.New(rows, size)
		for _, row := range m {
			for j := range row {
				row[j] = r.NormFloat64()
			}
		}
		return m
	}
	matrix := func(rows [][]float64) *mat.Dense { return mat.NewDense(len(rows), size, slices.Concat(rows...)) }
	a0 := random(size)
	a1 := random(size)
	loads := random(2)
	vectors := random(40)
	weights := floats.Span(make([]float64, size), 1, 9)
	affine := &fem.Affine{
		Matrices: []*fem.Sparse{sparse(a0...), sparse(a1...)}, Theta: []formula.Expr{one, formula.Sin.Of(y0)},
		Loads: loads, Phi: []formula.Expr{y0, formula.Cos.Of(y0)},
	}
	var a mat.Dense
	a.Scale(math.Sin(y), matrix(a1))
	a.Add(&a, matrix(a0))
	f := mat.NewVecDense(size, dense.Mul([][]float64{{y, math.Cos(y)}}, loads)[0])
	dual := mat.NewDiagDense(size, nil)
	for i, w := range weights {
		dual.SetDiag(i, 1/math.Sqrt(w))
	}
	for _, method := range []string{"galerkin", "least-squares"} {
		p := project(t, method, diagonal(weights...), affine, vectors...)
		for _, n := range []int{1, 20, 40} {
			var test mat.Matrix = dual
			if method == "galerkin" {
				test = matrix(vectors[:n])
			}
			var system mat.Dense
			var b, c, u, residual mat.VecDense
			system.Product(test, &a, matrix(vectors[:n]).T())
			b.MulVec(test, f)
			must(0, c.SolveVec(&system, &b))
			u.MulVec(matrix(vectors[:n]).T(), &c)
			if !floats.EqualApprox(state(p, y, n), u.RawVector().Data, 1e-9) {
				t.Errorf("%s, dimension %d: the state differs", method, n)
			}
			residual.MulVec(&a, &u)
			residual.SubVec(f, &residual)
			residual.MulVec(dual, &residual)
			got := must(p.Residuals(t.Context(), [][]float64{{y}}, n))[0]
			if want := residual.Norm(2); !near.Relative(got, want, 1e-9) {
				t.Errorf("%s, dimension %d: residual %g, want %g", method, n, got, want)
			}
			point := []float64{y}
			coefficients := make([]float64, n)
			if count := testing.AllocsPerRun(3, func() { must(p.Evaluate(point, coefficients)) }); count > 0 {
				t.Errorf("%s, dimension %d: Evaluate allocates %v times", method, n, count)
			}
		}
		if p.Bounded() {
			t.Errorf("%s offers a bound that nothing proves", method)
		}
	}
}

// The normal equations have the condition number 1e16, and alone would leave no digit.
func TestLeastSquaresDoesNotSquareTheConditionNumber(t *testing.T) {
	affine := &fem.Affine{
		Matrices: []*fem.Sparse{diagonal(1, 1e-8, 1)},
		Theta:    []formula.Expr{one},
		Loads:    [][]float64{{1, 2e-8, 0}},
		Phi:      []formula.Expr{one},
	}
	p := project(t, "auto", diagonal(1, 1, 1), affine, []float64{3, 4, 0}, []float64{4, -3, 0})
	if u := state(p, 1, 2); !floats.EqualApprox(u, []float64{1, 2, 0}, 1e-6) {
		t.Errorf("got %v", u)
	}
}

// A(y) = [y-1 1; 1 0] is regular, but its projection onto the first axis is y - 1.
func TestASingularGalerkinSystemGivesZero(t *testing.T) {
	for _, definite := range []bool{false, true} {
		affine := &fem.Affine{
			Matrices: []*fem.Sparse{sparse([]float64{-1, 1}, []float64{1, 0}), diagonal(1, 0)}, Theta: []formula.Expr{one, y0},
			Loads: [][]float64{{1, 2}}, Phi: []formula.Expr{one}, Definite: definite,
		}
		p := project(t, "galerkin", diagonal(1, 1), affine, []float64{1, 0}, []float64{0, 1})
		got := slices.Concat(state(p, 1, 1), state(p, 0.5, 1), state(p, 1, 2))
		if !floats.EqualApprox(got, []float64{0, 0, -2, 0, 2, 1}, 1e-14) {
			t.Errorf("taken as definite %v: got %v", definite, got)
		}
	}
}
