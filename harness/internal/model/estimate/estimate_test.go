package estimate

import (
	"math"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

func diagonal(a, b float64) *fem.Sparse {
	return fem.NewSparse(2, []fem.Entry{{Row: 0, Col: 0, Value: a}, {Row: 1, Col: 1, Value: b}})
}

// observe measures the solutions u(y) = (1, 1/(1+y)) of diag(1, 1+y) u = (1, 1), in the Euclidean norm.
func observe(t *testing.T, points, sensors [][]float64, noise float64) (*Observer, error) {
	t.Helper()
	problem := &fem.Problem{
		Domain:   fem.Domain{Box: fem.Box{Lo: []float64{-0.5}, Hi: []float64{0.5}}, Log: []bool{false}},
		Constant: diagonal(1, 1),
		Terms:    []*fem.Sparse{diagonal(0, 1)},
		Load:     []float64{1, 1},
		Inner:    diagonal(1, 1),
		InnerLo:  1,
		InnerHi:  1,
	}
	problem.Rho = []float64{0.9}
	problem.Definite = fem.Box{Lo: []float64{-1}, Hi: []float64{math.Inf(1)}}
	solver, err := fem.NewSolver(problem)
	if err != nil {
		t.Fatal(err)
	}
	system, err := truth.NewSystem(problem, solver, truth.Form{})
	if err != nil {
		t.Fatal(err)
	}
	samples, err := score.Solve(t.Context(), system, points, "", func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	return NewObserver(t.Context(), samples, system, sensors, noise, 1)
}

// recoverEnds estimates u(-1/2) = (1, 2) and u(1/2) = (1, 2/3). The answers are the library's own at those two.
func recoverEnds(t *testing.T, sensors [][]float64, bases [][][]float64, answers ...model.Answer) record.Estimate {
	t.Helper()
	o, err := observe(t, [][]float64{{-0.5}, {0.5}}, sensors, 0)
	if err != nil {
		t.Fatal(err)
	}
	row, err := o.Estimate(t.Context(), bases, len(bases[0]), answers)
	if err != nil {
		t.Fatal(err)
	}
	return row
}

func answer(cell int, coefficients ...float64) model.Answer {
	return model.Answer{Cell: cell, Coefficients: coefficients}
}

// The sensor reads u₁ = 1, so the recovery in the span of (1, 1) is (1, 1). The two are 45° apart, so mu is √2.
// The distance of (1, 2) from that span is 1/√2, so its recovery error of 1 attains the bound.
func TestOneSensorAndOneVectorAttainTheBound(t *testing.T) {
	row := recoverEnds(t, [][]float64{{1, 0}}, [][][]float64{{{1, 1}}}, answer(0, 1.5), answer(0, 5./6))
	for name, figure := range map[string][2]float64{
		"mu":                  {float64(row.Mu[0]), math.Sqrt2},
		"epsilon":             {float64(row.Epsilon[0]), 1 / math.Sqrt2},
		"the bound":           {float64(row.Bound[0]), 1},
		"the largest error":   {float64(row.MaxError), 1},
		"the RMS error":       {float64(row.RMSError), math.Sqrt((1 + 1./9) / 2)},
		"the parameter error": {row.ParameterError[0], 0.5},
	} {
		if got, want := figure[0], figure[1]; !near.Relative(got, want, 1e-12) {
			t.Errorf("%s is %g, want %g", name, got, want)
		}
	}
}

func TestSensorsThatSeeEverythingRecoverTheStateAndTheParameter(t *testing.T) {
	row := recoverEnds(t, [][]float64{{1, 0}, {1, 3}, {2, 3}}, [][][]float64{{{1, 1}}}, answer(0, 1), answer(0, 1))
	if row.Sensors != 2 {
		t.Errorf("%d sensors count as independent", row.Sensors)
	}
	if !near.Absolute(float64(row.MaxError), 0, 1e-12) || !near.Absolute(row.ParameterError[0], 0, 1e-9) {
		t.Errorf("the errors are %g in the state and %g in the parameter", row.MaxError, row.ParameterError)
	}
}

func TestTheResidualChoosesTheCell(t *testing.T) {
	row := recoverEnds(t, [][]float64{{0, 1}}, [][][]float64{{{1, 2. / 3}}, {{1, 2}}}, answer(1, 1), answer(0, 1))
	if row.RightCell != 1 || row.First.ChosenCell != 1 || !near.Absolute(float64(row.MaxError), 0, 1e-12) {
		t.Errorf("got %+v", row)
	}
}

func TestWhatTheSensorsCannotDetermineHasNoBound(t *testing.T) {
	for name, basis := range map[string][][]float64{
		"a vector that they cannot see": {{0, 1}},
		"more vectors than sensors":     {{1, 0}, {0, 1}},
	} {
		zero := answer(0, make([]float64, len(basis))...)
		row := recoverEnds(t, [][]float64{{1, 0}}, [][][]float64{basis}, zero, zero)
		// The recovery of least norm is (1, 0).
		if row.Bound[0].Known() || !strings.Contains(row.Message, "mu is infinite") || !near.Relative(float64(row.MaxError), 2, 1e-12) {
			t.Errorf("%s: got %+v", name, row)
		}
	}
}

func TestNoiseIsAShareOfTheReadings(t *testing.T) {
	points := make([][]float64, 2000)
	for i := range points {
		points[i] = []float64{0}
	}
	o, err := observe(t, points, [][]float64{{7, 0}}, 0.1)
	if err != nil {
		t.Fatal(err)
	}
	squares := 0.0
	for _, coordinates := range o.data {
		noise := coordinates[0] - 1
		squares += noise * noise
	}
	if got := math.Sqrt(squares / 2000); !near.Relative(got, 0.1, 0.05) {
		t.Errorf("the deviation is %g", got)
	}
}

func TestSensorsThatReadNothingAreRefused(t *testing.T) {
	if _, err := observe(t, [][]float64{{0}}, [][]float64{{0, 0}}, 0); err == nil {
		t.Error("got no error")
	}
}
