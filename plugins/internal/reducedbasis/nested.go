package reducedbasis

import (
	"context"
	"math/bits"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
)

// nested holds the models of an equation on the first m of some modes, for every m.
//
// Points that were fitted for many modes are too many for a few, and need not suit them. So the dimensions are
// grouped in tiers, and each tier has its own points. The model of dimension m then is the same
// however far the library has grown, and a build pays only for the one tier that it is asked for.
type nested struct {
	task   *shared.Task
	reduce reducer
	modes  [][]float64
	// examples returns what the points for so many modes are fitted to. That must not change as the modes grow.
	examples  func(size int) []hyper.Example
	dimension int
	steppers  map[int]Stepper // by their number of modes
}

func newNested(task *shared.Task) nested {
	return nested{task: task, reduce: newReducer(task), steppers: map[int]Stepper{}}
}

// tier returns the largest dimension that shares its points with m. Each up to 8 has its own, and then four for each doubling.
func (n *nested) tier(m int) int {
	if !n.task.HasPointwise || m <= 8 {
		return m
	}
	width := 1 << (bits.Len(uint(m-1)) - 3)
	return (m + width - 1) / width * width
}

// resize makes it the library of the given dimension, or of all the modes if they are fewer.
func (n *nested) resize(ctx context.Context, dimension int) error {
	n.dimension = min(dimension, len(n.modes))
	if !n.task.HasPointwise {
		clear(n.steppers)
	}
	_, err := n.stepper(ctx, n.dimension)
	return err
}

// size returns the number of modes of the stepper that serves a dimension. Without points, one serves them all.
func (n *nested) size(m int) int {
	if !n.task.HasPointwise {
		return n.dimension
	}
	return min(n.tier(m), len(n.modes))
}

// stepper returns the one that serves a dimension, and makes it if it is the first time.
func (n *nested) stepper(ctx context.Context, m int) (Stepper, error) {
	size := n.size(m)
	if stepper, ok := n.steppers[size]; ok {
		return stepper, nil
	}
	var examples []hyper.Example
	if n.task.HasPointwise && size > 0 {
		examples = n.examples(size)
	}
	stepper, err := n.reduce(ctx, n.modes[:size], examples)
	if err == nil {
		n.steppers[size] = stepper
	}
	return stepper, err
}

// Cells implements shared.Library.
func (n *nested) Cells() []shared.Cell { return Cells(n.task, n.modes[:n.dimension]) }

// Points implements shared.HyperReduced.
func (n *nested) Points() int { return n.steppers[n.size(n.dimension)].Points() }

// An evolution is a library of one cell that steps in time.
type evolution struct {
	shared.Unsteady
	nested
	state State
}

// Evolve implements shared.Evolver.
func (e *evolution) Evolve(y []float64, _ []int, coefficients [][]float64) error {
	m := min(len(coefficients[0]), e.dimension)
	stepper, err := e.stepper(context.Background(), m)
	if err != nil {
		return err
	}
	e.state.Reset(m)
	stepper.Advance(y, &e.state, 0, coefficients)
	return nil
}

// An equilibrium is a library of one cell that solves a steady equation with pointwise terms.
type equilibrium struct{ nested }

// equilibriumOn returns the library whose modes are some directions in the span of the snapshots at the points. It
// is yet to be sized.
func equilibriumOn(task *shared.Task, span *Span, directions, points [][]float64) *equilibrium {
	var examples []hyper.Example
	for i, coefficients := range dense.MulTrans(span.Coordinates, directions) {
		examples = append(examples, hyper.Example{Point: points[i], Weight: span.Weights[i], States: [][]float64{coefficients}})
	}
	e := &equilibrium{newNested(task)}
	e.modes = span.Vectors(directions)
	e.examples = func(int) []hyper.Example { return examples }
	return e
}

// Evaluate implements shared.Library.
func (e *equilibrium) Evaluate(y, coefficients []float64) (cell int, err error) {
	m := min(len(coefficients), e.dimension)
	stepper, err := e.stepper(context.Background(), m)
	if err == nil {
		stepper.Settle(y, coefficients[:m])
	}
	return 0, err
}
