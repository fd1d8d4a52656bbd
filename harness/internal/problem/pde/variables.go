package pde

import (
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// variables numbers the variables of a compiled formula. After the parameters come the time, the coordinates of the mesh as
// given, the diameter, the normal, and each field with its derivatives along those coordinates.
type variables struct {
	*symbolic.Algebra
	parameters []*symbolic.Node
	time       *symbolic.Node
}

// The places of the variables, counted from the end of the parameters.
const (
	timeSlot       = 0
	coordinateSlot = timeSlot + 1
	diameterSlot   = coordinateSlot + 3
	normalSlot     = diameterSlot + 1
	stateSlot      = normalSlot + 3
	slotsPerField  = 4
)

func newVariables(d *definition) variables {
	v := variables{Algebra: symbolic.New()}
	own := d.box.Own().Domain
	for j := range own.Dim() {
		v.parameters = append(v.parameters, v.Real(j, symbolic.Parameter, symbolic.Interval{Lo: own.Lo[j], Hi: own.Hi[j]}))
	}
	// To the algebra the time is one more parameter.
	v.time = v.Real(v.index(timeSlot), symbolic.Parameter, symbolic.Interval{Lo: 0, Hi: d.box.Time.End})
	return v
}

func (v variables) index(slot int) int { return len(v.parameters) + slot }

func (v variables) coordinate(axis int) *symbolic.Node {
	return v.Real(v.index(coordinateSlot+axis), symbolic.Position, symbolic.Unbounded)
}

func (v variables) diameter() *symbolic.Node {
	return v.Real(v.index(diameterSlot), symbolic.Position, symbolic.Interval{Lo: 0, Hi: symbolic.Unbounded.Hi})
}

func (v variables) normal(axis int) *symbolic.Node {
	return v.Real(v.index(normalSlot+axis), symbolic.Position, symbolic.Unbounded)
}

// state returns the variable of a field or of a derivative.
func (v variables) state(f assembly.Factor, isComplex bool) *symbolic.Node {
	index := v.index(stateSlot + slotsPerField*f.Field + int(f.Derivative))
	if isComplex {
		return v.Complex(index, symbolic.State)
	}
	return v.Real(index, symbolic.State, symbolic.Unbounded)
}

// factor undoes state. It reports false for any other node.
func (v variables) factor(n *symbolic.Node) (assembly.Factor, bool) {
	index, isVariable := n.Variable()
	slot := index - v.index(stateSlot)
	if !isVariable || slot < 0 {
		return assembly.Factor{}, false
	}
	return assembly.Factor{Field: slot / slotsPerField, Derivative: assembly.Derivative(slot % slotsPerField)}, true
}

// node returns the node of a compiled formula that is free of the state.
func (v variables) node(e formula.Expr) *symbolic.Node {
	return v.From(e, func(j int) *symbolic.Node {
		switch slot := j - len(v.parameters); {
		case slot < 0:
			return v.parameters[j]
		case slot == timeSlot:
			return v.time
		case slot == diameterSlot:
			return v.diameter()
		default:
			return v.Real(j, symbolic.Position, symbolic.Unbounded)
		}
	})
}

// inputs returns the values of all variables but the state, for a formula.Program. Y may be nil, and so may the normals.
func (v variables) inputs(y []float64, at *assembly.Points) [][]float64 {
	inputs := make([][]float64, v.index(stateSlot))
	for j := range y {
		inputs[j] = y[j : j+1]
	}
	inputs[v.index(diameterSlot)] = at.Diameters
	for axis := range axes {
		inputs[v.index(coordinateSlot+axis)] = component(at.At, axis)
		inputs[v.index(normalSlot+axis)] = component(at.Normals, axis)
	}
	return inputs
}

func component(points [][3]float64, axis int) []float64 {
	values := make([]float64, len(points))
	for k := range points {
		values[k] = points[k][axis]
	}
	return values
}

// An evaluator gives the real parts of some functions of the parameters and the position. It is safe for concurrent use.
type evaluator func(y []float64, at *assembly.Points) [][]float64

func (v variables) evaluator(functions ...*symbolic.Node) evaluator {
	formulas := make([]formula.Expr, len(functions))
	for q, n := range functions {
		formulas[q] = n.Expr()
	}
	program := formula.Compile(formulas...)
	return func(y []float64, at *assembly.Points) [][]float64 {
		values := make([][]float64, len(formulas))
		for q := range values {
			values[q] = make([]float64, len(at.At))
		}
		program.Clone().Run(values, v.inputs(y, at))
		return values
	}
}
