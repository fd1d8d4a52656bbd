package e2e

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/builtin"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
)

func openReaction(t *testing.T) (truth.Solved, [][]float64) {
	t.Helper()
	kinds := builtin.Kinds()
	kind := kinds[slices.IndexFunc(kinds, func(k problem.Kind) bool { return k.Name == "reaction" })]
	r := &document.Reader{}
	specs := kind.Read(r, must(document.Parse("study.toml", "mesh = 24")))
	if r.Err != nil {
		t.Fatal(r.Err)
	}
	in := must(problem.New(specs[0], problem.Samples{Count: 20, Seed: 1}, true))
	return must(in.Open(t.Context(), problem.Workplace{})).(truth.Solved), in.Points()
}

// valuesOnBasis returns the values of the one pointwise term at the projection of the solution at each point.
func valuesOnBasis(t *testing.T, solved truth.Solved, basis, points [][]float64) (values [][]float64) {
	t.Helper()
	e := solved.Equation()
	states := dense.New(len(points), e.Unknowns)
	must(solved.Snapshots(t.Context(), states, points))
	term := &e.Stiffness.Pointwise[0]
	evaluator := equation.NewEvaluator(term, e.Parameters)
	for i, state := range dense.Mul(dense.MulTrans(states, solved.Space().Inner.Apply(basis)), basis) {
		for j, input := range term.Inputs {
			term.Maps[input].Apply(evaluator.Inputs[j], state)
		}
		evaluator.Evaluate(points[i], 0)
		values = append(values, slices.Clone(evaluator.Values[0]))
	}
	return values
}

// truncated returns the nearest vectors that span only so many dimensions.
func truncated(t *testing.T, vectors [][]float64, rank int) [][]float64 {
	t.Helper()
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(len(vectors), len(vectors[0]), slices.Concat(vectors...)), mat.SVDThinU) {
		t.Fatal("the singular value decomposition failed")
	}
	var left mat.Dense
	svd.UTo(&left)
	directions := make([][]float64, rank)
	for j := range directions {
		directions[j] = mat.Col(nil, j, &left)
	}
	return dense.Mul(dense.Transpose(directions), dense.Mul(directions, vectors))
}

// withoutOversampling returns the interpolation at the first points of a sample, one for each of its modes.
// If the term's weights are all equal, Fit is the transposed pseudoinverse of the modes at the points.
func withoutOversampling(t *testing.T, s equation.Sample) equation.Sample {
	t.Helper()
	points := len(s.Points)
	count := len(s.Vectors)
	var modes, inverse mat.Dense
	identity := mat.NewDiagDense(count, slices.Repeat([]float64{1}, count))
	if err := modes.Solve(mat.NewDense(points, count, slices.Concat(s.Fit...)).T(), identity); err != nil {
		t.Fatal(err)
	}
	if err := inverse.Inverse(modes.Slice(0, count, 0, count).T()); err != nil {
		t.Fatal(err)
	}
	fit := slices.Collect(slices.Chunk(inverse.RawMatrix().Data, count))
	return equation.Sample{Points: s.Points[:count], Vectors: s.Vectors, Fit: fit}
}

// Each side finds the modes of the term, their number and their points for itself, from the same basis and the same training points.
func TestDEIMHasThePointsAndTheSolutionsOfPyMOR(t *testing.T) {
	slow(t)
	python := newUser(t).withPyMOR()
	solved, samples := openReaction(t)
	plugin, outline := built(t, pythonCommand(python, filepath.Join(checkout, "examples/pymor/deim.py")), solved, 8)
	var theirs []int
	if err := json.Unmarshal([]byte(strings.TrimPrefix(outline.Note, "its points are ")), &theirs); err != nil {
		t.Fatal(err)
	}
	basis := must(plugin.Bases(nil))[0]

	e := solved.Equation()
	space := solved.Space()
	task := shared.Task{Problem: &fem.Problem{Domain: space.Domain}, Seed: 1}
	values := valuesOnBasis(t, solved, basis, task.Draw(100))
	term := &e.Stiffness.Pointwise[0]
	ours := withoutOversampling(t, must(hyper.Interpolation(term, values, e.Unknowns, 1e-4)))
	// The problem has two mirrors, and rounding decides between the images of a point. They have the same values.
	atPoint := dense.Transpose(values)
	alike := func(a, b int) bool {
		return floats.Distance(atPoint[a], atPoint[b], 2) < 1e-8*floats.Norm(atPoint[a], 2)
	}
	if len(theirs) < 5 || !slices.EqualFunc(ours.Points, theirs, alike) {
		t.Errorf("our points are %v, and pyMOR's are %v", ours.Points, theirs)
	}

	if err := plugin.SetPoints(samples); err != nil {
		t.Fatal(err)
	}
	// Our modes are only as exact as the accuracy asks. From values without the rest, they come out as exact as pyMOR's.
	exact := withoutOversampling(t, must(hyper.Interpolation(term, truncated(t, values, len(theirs)), e.Unknowns, 1e-7)))
	projection := equation.NewGalerkin(e, space.Inner, space.Centre()).Project(basis, exact)
	worst := 0.0
	for i, answer := range must(plugin.Evaluate(len(basis))) {
		want := projected(e, projection, samples[i], len(basis))
		worst = math.Max(worst, floats.Distance(answer.Coefficients, want, 2)/floats.Norm(want, 2))
	}
	t.Logf("our points are %v, and pyMOR's %v; the solutions differ by %.1e", ours.Points, theirs, worst)
	if !(worst < 1e-7) {
		t.Errorf("the solutions differ by %g of their norm", worst)
	}
}

func TestPodWithDEIMHasTheErrorOfPyMOR(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withPyMOR()
	rows := u.example("pymor/deim.toml", "mesh = 12", "repeats = 1", "samples.count = 20")
	theirs, ours := rows[0], rows[1]
	// The bundled method takes the accuracy of its modes from the tolerance, and has two points for each.
	asManyModes := math.Abs(float64(ours.Points/2-theirs.Points)) <= 2
	if !asManyModes || !near.Relative(float64(ours.MaxError), float64(theirs.MaxError), 0.1) {
		t.Errorf("pod has %d points and the error %g, and pyMOR %d and %g", ours.Points, ours.MaxError, theirs.Points, theirs.MaxError)
	}
}
