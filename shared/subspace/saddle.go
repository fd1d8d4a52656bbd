package subspace

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
)

// A saddle is the part of a Projection that serves a saddle point.
//
// Least squares in the dual norm fails there in two ways. That norm adds up equations in
// different units, so it may ignore one block of them. And a space that is good in the problem's
// norm may hold the smaller field badly, whose error then enters the equations of the larger.
//
// So each vector of the space is cut into its multipliers and the rest, and the problem is solved on
// the span of these parts, for the least A(anchor)⁻¹r, with the two fields weighed alike.
// The answer is the orthogonal projection of that solution onto the space.
type saddle struct {
	truth       shared.Truth
	inner       *fem.Sparse
	anchor      []float64
	multipliers []bool
	matrix      *fem.Sparse // A(anchor), until the weights are known
	weights     []float64   // of each unknown, in the norm of the residual

	fields [2]field
	parts  [][]float64 // the vectors of both fields, in the order in which they came
	gram   [][]float64 // their inner products, up to the diagonal
	// coordinates[k] expresses vector k of the space in the parts that there were once it was added.
	coordinates [][]float64
}

// A field has the parts that lie in the multipliers, or those that lie in the other unknowns.
type field struct {
	Basis
	places []int // of its vectors among all the parts
}

// newSaddle returns the saddle and its system, or nil if the problem is no saddle point.
func newSaddle(task *shared.Task, anchor []float64) (*saddle, reduced) {
	p := task.Problem
	a := p.Assemble(anchor)
	multipliers := findMultipliers(a, p.General.Complex)
	if multipliers == nil {
		return nil, reduced{}
	}
	s := &saddle{truth: task.Truth, inner: p.Inner, anchor: slices.Clone(anchor), multipliers: multipliers, matrix: a}
	for f := range s.fields {
		s.fields[f].Inner = p.Inner
	}
	system, scaling := splitByGroups(p.General, a, multipliers)
	r := newLeastSquares(reduced{Affine: system, scaling: scaling}, &factors{norm: s, span: &Basis{Inner: p.Inner}})
	return s, r
}

// balance sets the weights, so that a smooth velocity counts as much as the pressure that it takes to drive it.
// It does not go by the solution at the anchor, in which either field may vanish.
func (s *saddle) balance(ctx context.Context) error {
	random := rand.New(rand.NewPCG(1, 2))
	smooth := make([]float64, len(s.multipliers))
	for i := range int32(len(smooth)) {
		smooth[i] = s.matrix.At(i, i) * random.NormFloat64()
	}
	smooth = restrict(smooth, groupRows(s.matrix, s.multipliers), balances)
	if err := s.truth.Solve(ctx, s.anchor, [][]float64{smooth}); err != nil {
		return err
	}
	// That velocity meets the constraint, but its modulus does not.
	for i, v := range smooth {
		smooth[i] = math.Abs(v)
	}
	image := s.matrix.Apply([][]float64{restrict(smooth, s.multipliers, false)})[0]
	probe := restrict(image, s.multipliers, true)
	if err := s.truth.Solve(ctx, s.anchor, [][]float64{probe}); err != nil {
		return err
	}
	sizes := s.inner.Norms(s.cut(probe))
	smaller := slices.Min(sizes)
	s.weights = slices.Repeat([]float64{1}, len(probe))
	for i, isMultiplier := range s.multipliers {
		switch {
		case !(smaller > 0):
		case isMultiplier:
			s.weights[i] = smaller / sizes[1]
		default:
			s.weights[i] = smaller / sizes[0]
		}
	}
	s.matrix = nil
	return nil
}

// cut returns the part of v in each field.
func (s *saddle) cut(v []float64) [][]float64 {
	return [][]float64{restrict(v, s.multipliers, false), restrict(v, s.multipliers, true)}
}

// represent implements residualNorm.
func (s *saddle) represent(ctx context.Context, span *Basis, functionals [][]float64) ([][]float64, error) {
	solutions := dense.Clone(functionals)
	if err := s.truth.Solve(ctx, s.anchor, solutions); err != nil {
		return nil, err
	}
	for _, z := range solutions {
		for i, weight := range s.weights {
			z[i] *= weight
		}
	}
	span.Extend(solutions, Dependent)
	return span.Coordinates(solutions), nil
}

// add cuts up the new vectors of the space, and returns those of their parts that are independent.
func (s *saddle) add(ctx context.Context, vectors [][]float64) ([][]float64, error) {
	if s.weights == nil {
		if err := s.balance(ctx); err != nil {
			return nil, err
		}
	}
	old := len(s.parts)
	for _, v := range vectors {
		coordinates := make([]float64, len(s.parts)+len(s.fields))
		for f, part := range s.cut(v) {
			field := &s.fields[f]
			if field.Extend([][]float64{part}, Dependent) > 0 {
				field.places = append(field.places, len(s.parts))
				s.parts = append(s.parts, field.Vectors[len(field.Vectors)-1])
			}
			if len(field.places) == 0 {
				continue
			}
			for k, c := range field.Coordinates([][]float64{part})[0] {
				coordinates[field.places[k]] = c
			}
		}
		s.coordinates = append(s.coordinates, coordinates[:len(s.parts)])
	}
	if len(s.parts) > old {
		for k, row := range s.inner.Form(s.parts[old:], s.parts) {
			s.gram = append(s.gram, row[:old+k+1])
		}
	}
	return s.parts[old:], nil
}

// seal lets go of everything that has the size of the mesh.
func (s *saddle) seal() { *s = saddle{gram: s.gram, coordinates: s.coordinates} }

// order returns the number of parts that the first n vectors of the space have.
func (s *saddle) order(n int) int {
	if n == 0 {
		return 0
	}
	return len(s.coordinates[n-1])
}

// products returns the inner product of each part with the vector that has the coordinates z in the parts.
func (s *saddle) products(w *workspace, z []float64) []float64 {
	products := zeroed(&w.products, len(z))
	for k, row := range s.gram[:len(z)] {
		products[k] = dense.Dot(row, z[:k+1])
		dense.AddScaled(products[:k], z[k], row[:k])
	}
	return products
}

// project sets c to the coefficients of the vector of the space that is nearest to z.
func (s *saddle) project(w *workspace, z, c []float64) {
	products := s.products(w, z)
	for k, v := range s.coordinates[:len(c)] {
		c[k] = dense.Dot(v, products[:len(v)])
	}
}

// estimate returns about the error of projecting the solution z onto the space, given the norms of its
// residual and of the load. The residual alone would miss a solution that lies among the parts but not in the space.
func (s *saddle) estimate(w *workspace, z []float64, residual, load float64, relative bool) float64 {
	if !(load > 0) {
		return 0
	}
	norm := func(v []float64) float64 { return math.Sqrt(max(0, dense.Dot(v, s.products(w, v)))) }
	c := make([]float64, len(s.coordinates))
	s.project(w, z, c)
	rest := slices.Clone(z)
	for k, v := range s.coordinates {
		dense.AddScaled(rest[:len(v)], -c[k], v)
	}
	// Since no weight exceeds 1, the norm of the load is about a lower bound for that of the solution.
	size := max(norm(z), load)
	estimate := math.Hypot(residual/load, norm(rest)/size)
	if relative {
		return estimate
	}
	return estimate * size
}
