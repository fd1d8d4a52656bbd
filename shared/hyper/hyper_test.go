package hyper

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
)

func randomMatrix(rng *rand.Rand, rows, cols int) [][]float64 {
	a := dense.New(rows, cols)
	for _, row := range a {
		for j := range row {
			row[j] = rng.NormFloat64()
		}
	}
	return a
}

func TestNonNegativeLeastSquaresMeetTheConditionsOfOptimality(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		columns := randomMatrix(rng, 1+rng.IntN(30), 1+rng.IntN(20))
		columns = append(columns, columns[0], make([]float64, len(columns[0])))
		b := randomMatrix(rng, 1, len(columns[0]))[0]
		f := fitting{square: dense.Dot(b, b)}
		f.gram = func(indices []int) (gram [][]float64) {
			for _, j := range indices {
				gram = append(gram, dense.MulTrans(columns[j:j+1], columns)...)
			}
			return gram
		}
		for _, column := range columns {
			f.norms = append(f.norms, floats.Norm(column, 2))
			f.products = append(f.products, dense.Dot(column, b))
		}
		taken, x, _ := f.solve(0)
		for i, j := range taken {
			if !(x[i] > 0) {
				t.Fatalf("trial %d has the factor %v", trial, x[i])
			}
			dense.AddScaled(b, -x[i], columns[j])
		}
		for j, column := range columns {
			slope := dense.Dot(column, b)
			if !(slope < 1e-7) || slices.Contains(taken, j) && slope < -1e-7 {
				t.Fatalf("in trial %d the misfit still has the slope %g along column %d", trial, slope, j)
			}
		}
	}
}

// atNodes returns a term with a point for each of n unknowns, and so many values.
func atNodes(n, values int) *equation.Pointwise {
	nodes := equation.Map{Start: []int32{0}, Val: slices.Repeat([]float64{1}, n)}
	term := &equation.Pointwise{Inputs: []int{0}, Into: make([]int, values), Values: make([]formula.Expr, values)}
	for i := range int32(n) {
		nodes.Start = append(nodes.Start, i+1)
		nodes.Col = append(nodes.Col, i)
		term.Weights = append(term.Weights, float64(1+i%3))
	}
	term.Maps = []equation.Map{nodes}
	return term
}

// bumps returns snapshots of two values of very different sizes, at n points.
func bumps(n int, centres ...float64) [][]float64 {
	snapshots := dense.New(len(centres), 2*n)
	for s, centre := range centres {
		for i := range n {
			x := float64(i)/float64(n) - centre
			snapshots[s][i] = math.Exp(-20 * x * x)
			snapshots[s][n+i] = 1e-3 * math.Sin(5*x)
		}
	}
	return snapshots
}

func TestFewPointsGiveATermAtOtherParameters(t *testing.T) {
	const n, accuracy = 3000, 1e-4 // more points than a rule first chooses from
	term := atNodes(n, 2)
	snapshots := bumps(n, floats.Span(make([]float64, 40), 0, 1)...)
	tests := dense.New(4, n)
	for k, test := range tests {
		for i := range test {
			test[i] = math.Cos(float64(k*i) * 3 / n)
		}
	}
	interpolation, err := Interpolation(term, snapshots, n, accuracy)
	if err != nil {
		t.Fatal(err)
	}
	rule := Quadrature(term, snapshots, tests, accuracy)
	if !(slices.Min(rule.Weights) > 0) || len(interpolation.Points) != oversampling*len(interpolation.Vectors) {
		t.Errorf("the weights are %v, and %d modes have %d points",
			rule.Weights, len(interpolation.Vectors), len(interpolation.Points))
	}
	fresh := bumps(n, 0.3333)
	want := dense.Mul(fresh, equation.AllPoints(term).Backs(term, tests))[0]
	for name, sample := range map[string]equation.Sample{"quadrature": rule, "interpolation": interpolation} {
		var values []float64
		for k := range 2 {
			for _, point := range sample.Points {
				values = append(values, fresh[0][k*n+point])
			}
		}
		got := dense.Mul([][]float64{values}, sample.Backs(term, tests))[0]
		if e := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(e < 3*accuracy) || len(sample.Points) > 40 {
			t.Errorf("%s has the error %g with %d points", name, e, len(sample.Points))
		}
	}
}

func TestARuleThatIsOutOfReachHasAllThePoints(t *testing.T) {
	const n = 30
	rng := rand.New(rand.NewPCG(1, 2))
	term := atNodes(n, 1)
	rule := Quadrature(term, randomMatrix(rng, 3, n), randomMatrix(rng, 3, n), 1e-12)
	if !slices.Equal(rule.Weights, term.Weights) {
		t.Errorf("the rule has the weights %v", rule.Weights)
	}
}

func TestInterpolationTakesThePointWhereEachModeIsWorstInterpolated(t *testing.T) {
	// The second mode is largest at the first one's point. Less its interpolant, it is (-0.5, 0, -1, 2.5).
	modes := [][]float64{{1, -4, 2, 1}, {-1.5, 4, -3, 1.5}}
	if rows := interpolationRows(modes); !slices.Equal(rows, []int{1, 3}) {
		t.Errorf("the points are %v", rows)
	}
}

func TestOnlyAnUnknownThatIsMissingFromItsEquationIsAMultiplier(t *testing.T) {
	e := &equation.Equation{Parameters: 1, Unknowns: 2}
	e.Stiffness.Matrices = []*fem.Sparse{fem.NewSparse(2, []fem.Entry{{Value: 1}, {Col: 1, Value: 1}, {Row: 1, Value: 1}})}
	term := atNodes(2, 1)
	for value, want := range map[int]bool{0: true, 2: false} { // the parameter, and the input
		term.Values[0] = formula.Y(value)
		e.Stiffness.Pointwise = []equation.Pointwise{*term}
		if hasMultipliers(e) != want {
			t.Errorf("with a term that is variable %d, the answer is not %v", value, want)
		}
	}
}
