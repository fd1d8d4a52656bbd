package quadratic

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
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func random(rows, columns int) [][]float64 {
	m := dense.New(rows, columns)
	r := rand.New(rand.NewPCG(uint64(rows), uint64(columns)))
	for _, row := range m {
		for j := range row {
			row[j] = r.NormFloat64()
		}
	}
	return m
}

func matrix(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

func TestBothFormsOfTheRegressionAgreeWithTheDefinition(t *testing.T) {
	const rows, lambda = 12, 0.3
	for _, columns := range []int{5, 30} {
		f, b := random(rows, columns), random(rows, 3)
		// The ridge is so many more equations, √λ·W = 0.
		ridge := dense.New(columns, columns)
		for j := range ridge {
			ridge[j][j] = math.Sqrt(lambda)
		}
		var want mat.Dense
		must(0, want.Solve(matrix(slices.Concat(f, ridge)), matrix(slices.Concat(b, dense.New(columns, 3)))))
		r := newRegression(f, b)
		if !mat.EqualApprox(matrix(r.solve(lambda)), &want, 1e-12) {
			t.Errorf("%d columns: the solution differs", columns)
		}
		norm := 0.0
		for i := range f {
			w := newRegression(slices.Delete(slices.Clone(f), i, i+1), slices.Delete(slices.Clone(b), i, i+1)).solve(lambda)
			norm = math.Hypot(norm, floats.Distance(dense.Mul(f[i:i+1], w)[0], b[i], 2))
		}
		if got := r.leaveOneOut(lambda); !near.Absolute(got, norm, 1e-10) {
			t.Errorf("%d columns: leave-one-out gives %g, want %g", columns, got, norm)
		}
	}
}

// For a quadratic map the central difference is exact.
func TestAManifoldIsRecoveredWithItsTangents(t *testing.T) {
	const latent, modes = 3, 7
	want := manifold{latent, random(dense.PackedLen(latent), modes-latent)}
	coordinates := dense.New(40, modes)
	for s, z := range random(len(coordinates), latent) {
		want.point(coordinates[s], z)
	}
	m := must(fitManifold(coordinates, floats.Span(make([]float64, len(coordinates)), 1, 5), latent, 0))
	if !mat.EqualApprox(matrix(m.w), matrix(want.w), 1e-9) {
		t.Errorf("got %v, want %v", m.w, want.w)
	}
	z := []float64{0.3, -2, 1}
	tangents := dense.New(latent, modes)
	ends := dense.New(2, modes)
	m.tangents(tangents, z)
	for i, tangent := range tangents {
		for k, step := range []float64{0.5, -0.5} {
			moved := slices.Clone(z)
			moved[i] += step
			m.point(ends[k], moved)
		}
		floats.Sub(ends[0], ends[1])
		if !floats.EqualApprox(tangent, ends[0], 1e-12) {
			t.Errorf("tangent %d is %v, want %v", i, tangent, ends[0])
		}
	}
}

// bowl has the solutions (a, b, a²/10, ab/10, b²/10): five dimensions for a linear space, and two for a quadratic manifold.
func bowl() *fem.Problem {
	a := formula.Y(0)
	b := formula.Y(1)
	product := formula.Mul.Of
	matrix := fem.NewSparse(5, []fem.Entry{
		{Value: 1}, {Row: 1, Col: 1, Value: 1}, {Row: 2, Col: 2, Value: 10}, {Row: 3, Col: 3, Value: 10},
		{Row: 4, Col: 4, Value: 10},
	})
	loads := dense.New(5, 5)
	for i := range loads {
		loads[i][i] = 1
	}
	return &fem.Problem{
		Domain: fem.Domain{
			Box: fem.Box{Lo: []float64{-1, -1}, Hi: []float64{1, 1}},
			Log: []bool{false, false},
		}, Inner: reducedbasis.Euclidean(5),
		General: &fem.Affine{
			Matrices: []*fem.Sparse{matrix}, Theta: []formula.Expr{formula.Number(1)},
			Loads: loads, Phi: []formula.Expr{a, b, product(a, a), product(a, b), product(b, b)},
		},
	}
}

// A sample tilts the modes a little against the plane of a and b, so the manifold is not exact.
// That plane alone has errors of up to 0.17.
func TestItFindsTheTwoCoordinatesOfABowl(t *testing.T) {
	for _, c := range []struct {
		projection    string
		fixed, latent int
	}{{"galerkin", 0, 2}, {"least-squares", 0, 2}, {"auto", 2, 2}, {"auto", 9, 5}} {
		task := must(shared.LocalTask(Strategy{}, bowl(), 3e-2, 100))
		task.FixedDimension = c.fixed
		must(0, shared.SetOption(task, "projection", c.projection))
		model := must(Strategy{}.Build(t.Context(), task))
		points := task.Draw(100)
		errors := must(shared.Errors(task.Problem, model, 0, points, must(task.Truth.Snapshots(t.Context(), points))))
		if latent := model.(interface{ Latent() int }).Latent(); latent != c.latent || !(slices.Max(errors) < task.Tolerance) {
			t.Errorf("%v: %d coordinates, error %g", c, latent, slices.Max(errors))
		}
	}
}
