package assembly_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/internal/near"
)

// solver factorises the sum of some definite matrices.
func solver(t testing.TB, load []float64, matrices ...*fem.Sparse) *fem.Solver {
	t.Helper()
	a := &fem.Affine{Definite: true, Matrices: matrices, Loads: [][]float64{load}, Phi: []formula.Expr{formula.Number(1)}}
	for range matrices {
		a.Theta = append(a.Theta, formula.Y(0))
	}
	domain := fem.Domain{Box: fem.Box{Lo: []float64{0.5}, Hi: []float64{1.5}}, Log: []bool{false}}
	s, err := fem.NewSolver(&fem.Problem{Domain: domain, General: a, Inner: matrices[0]})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func solve(t testing.TB, load []float64, matrices ...*fem.Sparse) []float64 {
	t.Helper()
	u := dense.New(1, len(load))
	if _, err := solver(t, load, matrices...).Snapshots(t.Context(), u, [][]float64{{1}}); err != nil {
		t.Fatal(err)
	}
	return u[0]
}

// waveErrors solves -div(a grad u) + u = f, with a ∂u/∂n + u = g around the body and a = 1 + x,
// for the data whose solution is a wave. It returns the L² norms of the error and of its gradient.
func waveErrors(t *testing.T, m *mesh.Mesh, degree int) (value, gradient float64) {
	t.Helper()
	s := newSpace(t, m, degree)
	w := wave{m.Dimension}
	a := func(p mesh.Point) float64 { return 1 + p[0] }
	f := func(p mesh.Point) float64 { return (1+a(p)*dot(w.k(), w.k()))*w.value(p) - w.slope(p, mesh.Point{1}) }
	g := func(at *assembly.Points, values []float64) {
		for k, p := range at.At {
			values[k] = a(p)*w.slope(p, at.Normals[k]) + w.value(p)
		}
	}

	boundary := assembly.Domain{Facets: m.Boundary()}
	mass := assembly.Product{Scale: 1}
	load := s.Vector(everywhere(s), assembly.Source{Scale: 1, Weight: pointwise(f)})
	for i, v := range s.Vector(boundary, assembly.Source{Scale: 1, Weight: g}) {
		load[i] += v
	}
	u := solve(t, load, s.Matrix(everywhere(s), append(laplacian(m.Dimension, pointwise(a)), mass)...), s.Matrix(boundary, mass))

	table := s.Tabulate(everywhere(s))
	squareError := func(f assembly.Factor, exact func(p mesh.Point) float64) float64 {
		values := make([]float64, len(table.At))
		table.Evaluate(u, f, values)
		sum := 0.0
		for k, p := range table.At {
			sum += table.Weights[k] * math.Pow(values[k]-exact(p), 2)
		}
		return sum
	}
	for axis := range m.Dimension {
		var direction mesh.Point
		direction[axis] = 1
		gradient += squareError(along(0, axis), func(p mesh.Point) float64 { return w.slope(p, direction) })
	}
	return math.Sqrt(squareError(assembly.Factor{}, w.value)), math.Sqrt(gradient)
}

func TestManufacturedSolutionsConverge(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	for _, f := range families {
		for degree := 1; degree <= 2; degree++ {
			for _, distortion := range []float64{0, 0.15} {
				t.Run(fmt.Sprint(f.name, "/degree=", degree, "/distortion=", distortion), func(t *testing.T) {
					cells := []int{64, 16, 6}[f.dimension-1] / degree
					coarseValue, coarseGradient := waveErrors(t, f.mesh(t, cells, distortion), degree)
					fineValue, fineGradient := waveErrors(t, f.mesh(t, 2*cells, distortion), degree)
					valueOrder := math.Log2(coarseValue / fineValue)
					gradientOrder := math.Log2(coarseGradient / fineGradient)
					if !near.Absolute(valueOrder, float64(degree+1), 0.25) || !near.Absolute(gradientOrder, float64(degree), 0.25) {
						t.Errorf("the values converge at order %.2f, and the gradients at %.2f", valueOrder, gradientOrder)
					}
				})
			}
		}
	}
}
