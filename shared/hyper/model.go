package hyper

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/shared"
)

// A Model is a projected equation that knows where to start Newton's method if it is steady. It is safe for concurrent use.
type Model struct {
	*equation.Projection
	domain *fem.Domain
	// positions has the points of the examples in the unit box, and guesses has their coefficients.
	positions, guesses [][]float64
}

func newModel(task *shared.Task, projection *equation.Projection, examples []Example) *Model {
	m := &Model{Projection: projection, domain: &task.Problem.Domain}
	if task.Times != nil {
		return m
	}
	for _, example := range examples {
		m.positions = append(m.positions, m.position(nil, example.Point))
		m.guesses = append(m.guesses, slices.Clone(example.States[0][:projection.Dimension()]))
	}
	return m
}

// position appends where y lies in the unit box, on the scales on which points are drawn.
func (m *Model) position(x, y []float64) []float64 {
	d := m.domain
	for j, lo := range d.Lo {
		switch hi := d.Hi[j]; {
		case lo == hi:
			x = append(x, 0)
		case j < len(d.Log) && d.Log[j]:
			x = append(x, math.Log(y[j]/lo)/math.Log(hi/lo))
		default:
			x = append(x, (y[j]-lo)/(hi-lo))
		}
	}
	return x
}

// Settle sets the coefficients of the steady solution at y, in the model of as many vectors.
// Newton's method starts from the nearest example. If it fails, they are NaN.
func (m *Model) Settle(y, coefficients []float64) {
	var room [64]float64 // spares the query an allocation
	x := m.position(room[:0], y)
	clear(coefficients)
	nearest := -1
	least := math.Inf(1)
	for i, position := range m.positions {
		square := 0.0
		for j, v := range position {
			square += (v - x[j]) * (v - x[j])
		}
		if square < least {
			nearest = i
			least = square
		}
	}
	if nearest >= 0 {
		copy(coefficients, m.guesses[nearest])
	}
	m.Solve(y, coefficients)
}

// Residuals returns the residual of a steady equation for each state, at its point.
func Residuals(e *equation.Equation, points, states [][]float64) [][]float64 {
	residuals := dense.New(len(points), e.Unknowns)
	for i, r := range residuals {
		y := append(slices.Clip(points[i]), 0)
		for q, a := range e.Stiffness.Matrices {
			a.AddMul(r, e.Stiffness.Coefficients[q].At(y), states[i])
		}
		for q, f := range e.Load.Vectors {
			dense.AddScaled(r, -e.Load.Coefficients[q].At(y), f)
		}
	}
	for _, term := range e.Stiffness.Pointwise {
		evaluator := equation.NewEvaluator(&term, e.Parameters)
		for i, r := range residuals {
			for j, input := range term.Inputs {
				term.Maps[input].Apply(evaluator.Inputs[j], states[i])
			}
			evaluator.Evaluate(points[i], 0)
			addTerm(r, &term, slices.Concat(evaluator.Values...))
		}
	}
	return residuals
}
