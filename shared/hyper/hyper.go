// Package hyper reduces an equation that has pointwise terms. Projection alone does not make such a model cheap,
// since every query would still visit every point of the mesh. Hyper-reduction evaluates the terms at a few points.
//
// A [Reducer] does it all, given a basis and some examples of solutions:
//
//	reducer := hyper.NewReducer(task)
//	model, err := reducer.Reduce(ctx, basis, examples)
//
// For a method of your own, choose the points, say in an [equation.Sample] how they stand for the rest,
// and hand that to [equation.Galerkin]. [Quadrature] and [Interpolation] are two such choices.
package hyper

import (
	"cmp"
	"context"
	"slices"

	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/subspace"
)

// Option is the option "hyper". A strategy that uses a Reducer declares it, and subspace.ProjectionOption.
var Option = shared.StringOption("hyper", "auto", []string{"auto", "quadrature", "deim", "none"},
	"how pointwise terms are evaluated: by empirical quadrature, by interpolation, or at all their points")

// A Reducer makes reduced models of the equation of a task. It is safe for concurrent use.
type Reducer struct {
	task     *shared.Task
	galerkin *equation.Galerkin
	// method is the value of the option "hyper".
	method       string
	leastSquares bool
}

// NewReducer returns the reducer that the task's options "hyper" and "projection" ask for.
// An equation without pointwise terms is projected by Galerkin's method, and needs neither option.
func NewReducer(task *shared.Task) *Reducer {
	r := &Reducer{task: task, galerkin: equation.NewGalerkin(task.Equation, task.Problem.Inner, task.Problem.Centre())}
	if !task.Equation.HasPointwise() {
		return r
	}
	r.method = task.Options.String("hyper")
	projection := task.Options.String("projection")
	r.leastSquares = projection == "least-squares" || projection == "auto" && hasMultipliers(task.Equation)
	return r
}

// An Example is a solution from which points are chosen.
type Example struct {
	Point []float64
	// Weight puts its errors in the task's measure: it is 1, or 1 over its norm.
	Weight float64
	// States has the coefficients of its projection onto the basis: one row if it is steady, and
	// otherwise those after consecutive steps. Coefficients beyond the basis are ignored.
	States [][]float64
	// First is the number of steps before the first of the states.
	First int
}

// Reduce returns the model on a basis, which must be orthonormal. Its points suit all of the basis, and
// may not suit a part of it. Least squares ask the task's truth for Riesz representers.
func (r *Reducer) Reduce(ctx context.Context, basis [][]float64, examples []Example) (*Model, error) {
	project := r.byGalerkin
	if r.leastSquares && len(basis) > 0 {
		project = r.byLeastSquares
	}
	t := training{task: r.task, basis: basis, examples: examples}
	projection, err := project(ctx, t)
	if err != nil {
		return nil, err
	}
	// What Newton's method leaves undone adds up over the steps, so it must lie far below the error of the points.
	projection.Tolerance = t.accuracy() / 1000
	return newModel(r.task, projection, examples), ctx.Err()
}

func (r *Reducer) byGalerkin(ctx context.Context, t training) (*equation.Projection, error) {
	var samples []equation.Sample
	for _, term := range r.galerkin.Terms() {
		sample, err := r.sample(t, term, t.basis)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		samples = append(samples, sample)
	}
	return r.galerkin.Project(t.basis, samples...), nil
}

// byLeastSquares measures the residual in the dual norm, on the space that holds it if the terms lie in the span of their modes.
func (r *Reducer) byLeastSquares(ctx context.Context, t training) (*equation.Projection, error) {
	terms := r.galerkin.Terms()
	samples := make([]equation.Sample, len(terms))
	var values [][]float64
	for q, term := range terms {
		var err error
		if samples[q], err = r.interpolate(t, term); err != nil {
			return nil, err
		}
		if !term.IsInitial {
			values = append(values, samples[q].Vectors...)
		}
	}
	representers := r.galerkin.Residuals(t.basis, values)
	if err := r.task.Truth.Riesz(ctx, representers); err != nil {
		return nil, err
	}
	tests := subspace.Basis{Inner: r.task.Problem.Inner}
	tests.Extend(representers, subspace.Dependent)
	for q, term := range terms {
		if r.methodFor(term) == "deim" {
			continue
		}
		var err error
		if samples[q], err = r.sample(t, term, tests.Vectors); err != nil {
			return nil, err
		}
	}
	return r.galerkin.LeastSquares(t.basis, tests.Vectors, samples...), nil
}

// methodFor resolves "auto". Positive weights keep Galerkin's method stable, which interpolation need not.
// But interpolation takes fewer points where there are many test vectors, and a term without inputs cannot upset the stability.
func (r *Reducer) methodFor(term equation.Term) string {
	switch {
	case r.method != "auto":
		return r.method
	case r.leastSquares || len(term.Inputs) == 0:
		return "deim"
	}
	return "quadrature"
}

// sample chooses the points of a term, for a model with the given test vectors.
func (r *Reducer) sample(t training, term equation.Term, tests [][]float64) (equation.Sample, error) {
	switch method := r.methodFor(term); {
	case method == "none" || len(t.basis) == 0:
		return equation.AllPoints(term.Pointwise), nil
	case method == "deim":
		return r.interpolate(t, term)
	}
	// Each snapshot brings an equation for each test vector, so a rule needs fewer than modes do.
	const most = 320
	return Quadrature(term.Pointwise, t.snapshots(term, most), r.galerkin.Tests(term, t.basis, tests), t.accuracy()), nil
}

// interpolate returns the interpolation of a term, or if that would save nothing, the term itself with the vectors of its modes.
func (r *Reducer) interpolate(t training, term equation.Term) (equation.Sample, error) {
	const most = 1000
	snapshots := t.snapshots(term, most)
	sample, err := Interpolation(term.Pointwise, snapshots, r.task.Equation.Unknowns, t.accuracy())
	if len(snapshots) == 0 || len(sample.Points) == term.Points() {
		whole := equation.AllPoints(term.Pointwise)
		whole.Vectors = sample.Vectors
		return whole, err
	}
	return sample, err
}

// hasMultipliers reports whether some unknown is missing from its own equation, as the pressure is in incompressible
// flow. The equation is then a saddle point, on which Galerkin's method with modes of the whole state is unstable.
func hasMultipliers(e *equation.Equation) bool {
	inOwnEquation := make([]bool, e.Unknowns)
	for _, operator := range []equation.Operator{e.Acceleration, e.Rate, e.Stiffness} {
		for _, a := range operator.Matrices {
			for entry := range a.All() {
				if entry.Row == entry.Col && entry.Value != 0 {
					inOwnEquation[entry.Row] = true
				}
			}
		}
		for _, term := range operator.Pointwise {
			for _, slope := range equation.NewEvaluator(&term, e.Parameters).Slopes {
				markShared(inOwnEquation, term.Maps[term.Into[slope.Value]], term.Maps[term.Inputs[slope.Input]])
			}
		}
	}
	return slices.Contains(inOwnEquation, false)
}

// markShared marks the unknowns that both maps have at one point.
func markShared(marks []bool, a, b equation.Map) {
	for p := range len(a.Start) - 1 {
		for _, col := range a.Col[a.Start[p]:a.Start[p+1]] {
			if !marks[col] {
				marks[col] = slices.Contains(b.Col[b.Start[p]:b.Start[p+1]], col)
			}
		}
	}
}
