// Package signature tells whether two problems are the same, whatever files and programs made them.
// A signature is a few dozen numbers, which are compared with a tolerance.
package signature

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// A Signature stands for all of a problem that the errors of a model depend on.
type Signature struct {
	// Ranges and Points have a sketch for each parameter: of the ends of its range, and of its values at the test samples.
	Ranges []Sketch `json:"ranges"`
	Log    []bool   `json:"log"`
	Points []Sketch `json:"points"`
	// Solutions is of the states at the test samples, as strategies see them.
	Solutions Sketch `json:"solutions"`
	// Norm is of the norms of the test solutions, and of those of some rough vectors, as errors may be.
	Norm []Sketch `json:"norm"`
	// Outputs has a sketch for each output.
	Outputs []Sketch `json:"outputs,omitempty"`
	// The last two are for the training part of a data set.
	TrainingPoints    []Sketch `json:"training_points,omitempty"`
	TrainingSolutions Sketch   `json:"training_solutions,omitempty"`
}

// Of signs a truth, given its test samples with their solutions and norms. It solves nothing,
// and reads each of those solutions and of a data set's training solutions once.
func Of(ctx context.Context, t truth.Truth, points [][]float64, solutions *truth.Store, norms []float64) (*Signature, error) {
	space := t.Space()
	s := &Signature{
		Ranges: sketchEach(dense.Transpose([][]float64{space.Lo, space.Hi})...),
		Log:    make([]bool, space.Dim()),
		Points: sketchEach(dense.Transpose(points)...),
		Norm:   sketchEach(norms, space.Inner.Norms(probes(space.Unknowns()))),
	}
	copy(s.Log, space.Log)
	var err error
	if s.Solutions, err = sketchStored(space, solutions, len(points)); err != nil {
		return nil, err
	}
	if s.Outputs, err = sketchOutputs(space, points, solutions); err != nil {
		return nil, err
	}
	if data, ok := t.(truth.DataSet); ok {
		s.TrainingPoints = sketchEach(dense.Transpose(data.Training())...)
		s.TrainingSolutions, err = sketchTraining(ctx, data)
	}
	return s, err
}

func sketchStored(space *truth.Space, solutions *truth.Store, count int) (Sketch, error) {
	s := newSketcher(space.Unknowns())
	for state := range count * space.Times.Frames() {
		err := solutions.View([]int{state}, func(u [][]float64) error {
			s.add(u)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return s.sketch, nil
}

func sketchTraining(ctx context.Context, data truth.DataSet) (Sketch, error) {
	space := data.Space()
	s := newSketcher(space.Unknowns())
	u := dense.New(min(space.Batch(), len(data.Training())), space.Length())
	for points := range slices.Chunk(data.Training(), max(len(u), 1)) {
		block := u[:len(points)]
		if _, err := data.Snapshots(ctx, block, points); err != nil {
			return nil, err
		}
		s.add(space.States(block...))
	}
	return s.sketch, context.Cause(ctx)
}

// sketchOutputs takes the outputs at the last states of a few samples. It disturbs the states first,
// since an output that vanishes on every solution, such as a balance, would be nothing but rounding.
func sketchOutputs(space *truth.Space, points [][]float64, solutions *truth.Store) (sketches []Sketch, err error) {
	const few, disturbance = 4, 0.1
	frames := space.Times.Frames()
	all := space.Times.Points(points[:min(few, len(points))])
	var states []int
	var at [][]float64
	for state := frames - 1; state < len(all); state += frames {
		states = append(states, state)
		at = append(at, all[state])
	}
	err = solutions.Copy(states, func(u [][]float64) error {
		source := newNoise(3)
		for _, state := range u {
			for i := range state {
				state[i] *= 1 + disturbance*source.next()
			}
		}
		outputs := dense.Transpose(space.Outputs.At(at, u))
		for _, values := range outputs {
			zeroUnlessFinite(values)
		}
		sketches = sketchEach(outputs...)
		return nil
	})
	return sketches, err
}

// zeroUnlessFinite deals with a disturbed state that has left the domain of an output's formula.
func zeroUnlessFinite(values []float64) {
	for i, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			values[i] = 0
		}
	}
}

// Difference names, in the plural, the first thing in which two problems differ. It returns "" if they are the same.
func (s *Signature) Difference(other *Signature) string {
	same := func(a, b []Sketch) bool { return slices.EqualFunc(a, b, Sketch.Same) }
	switch {
	case !same(s.Points, other.Points):
		return "test samples"
	case !same(s.TrainingPoints, other.TrainingPoints):
		return "training points"
	case !same(s.Ranges, other.Ranges) || !slices.Equal(s.Log, other.Log):
		return "ranges of the parameters"
	case !s.Solutions.Same(other.Solutions):
		return "solutions"
	case !s.TrainingSolutions.Same(other.TrainingSolutions):
		return "training solutions"
	case !same(s.Norm, other.Norm):
		return "norms"
	case !same(s.Outputs, other.Outputs):
		return "outputs"
	}
	return ""
}
