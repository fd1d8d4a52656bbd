package truth

import (
	"math"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
)

func TestASteppedTruthMeasuresEachStoredState(t *testing.T) {
	// u' = y from u = 0, so u = y·t. The output is t·u, and the norm is 2|u|.
	e := &equation.Equation{
		Parameters: 1,
		Unknowns:   1,
		Rate: equation.Operator{
			Matrices:     []*fem.Sparse{fem.NewSparse(1, []fem.Entry{{Value: 1}})},
			Coefficients: []formula.Expr{formula.Number(1)},
		},
		Load: equation.Vector{Vectors: [][]float64{{1}}, Coefficients: []formula.Expr{formula.Y(0)}},
		Time: equation.Time{End: 4, Steps: 4, Every: 2, Theta: 1},
	}
	p := &fem.Problem{
		Domain:  fem.Domain{Box: fem.Box{Lo: []float64{1}, Hi: []float64{5}}},
		Inner:   fem.NewSparse(1, []fem.Entry{{Value: 4}}),
		Outputs: [][]float64{{1}},
	}
	form := Form{Outputs: []Output{Weighted(formula.Y(1))}}
	source, err := NewSolved(e, p, form, Times{Stored: e.Time.Stored(), Training: 2})
	if err != nil {
		t.Fatal(err)
	}
	var got fem.Snapshot
	if err := Each(t.Context(), source, [][]float64{{3}}, nil, func(block []fem.Snapshot) { got = block[0] }); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(got.Outputs, []float64{12, 48}) || !(math.Abs(got.Norm-math.Sqrt(360)) < 1e-13) || got.Residual != 0 {
		t.Errorf("the figures are %+v", got)
	}
}

func TestASteadyEquationIsSolvedButNotStepped(t *testing.T) {
	// u³ + u = y, so u = 2 at y = 10. The output is 3u, and the norm is 2|u|.
	u := formula.Y(2)
	e := &equation.Equation{
		Parameters: 1,
		Unknowns:   1,
		Stiffness: equation.Operator{Pointwise: []equation.Pointwise{{
			Weights: []float64{1},
			Maps:    []equation.Map{{Start: []int32{0, 1}, Col: []int32{0}, Val: []float64{1}}},
			Inputs:  []int{0},
			Into:    []int{0},
			Values:  []formula.Expr{formula.Add.Of(formula.Pow.Of(u, formula.Number(3)), u)},
		}}},
		Load: equation.Vector{Vectors: [][]float64{{1}}, Coefficients: []formula.Expr{formula.Y(0)}},
	}
	p := &fem.Problem{
		Domain:  fem.Domain{Box: fem.Box{Lo: []float64{1}, Hi: []float64{10}}},
		Inner:   fem.NewSparse(1, []fem.Entry{{Value: 4}}),
		Outputs: [][]float64{{1}},
	}
	source, err := NewSolved(e, p, Form{Outputs: []Output{Weighted(formula.Number(3))}}, Times{})
	if err != nil {
		t.Fatal(err)
	}
	if _, isStepped := source.(Stepped); isStepped {
		t.Error("it offers steps")
	}
	var got fem.Snapshot
	if err := Each(t.Context(), source, [][]float64{{10}}, nil, func(block []fem.Snapshot) { got = block[0] }); err != nil {
		t.Fatal(err)
	}
	if !(math.Abs(got.Outputs[0]-6) < 1e-10 && math.Abs(got.Norm-4) < 1e-10 && got.Residual < 1e-10) {
		t.Errorf("the figures are %+v", got)
	}
}
