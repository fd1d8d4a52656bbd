package truth

import (
	"cmp"
	"context"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/number"
)

// A Standard is the way from a user's own states to those that strategies see, and on which errors are measured:
// the mean is subtracted, and each field is divided by its scale.
type Standard struct {
	// Points are those from whose solutions, up to the last training time, it was found.
	Points [][]float64
	// Mean is one state, even if the problem has time. It is nil if none is subtracted.
	Mean []float64
	// Scales has the typical norm of each of the space's fields.
	Scales []float64
}

// Standardised returns the space of a truth with a Standard that is fitted to its solutions at some points, which must be no
// test samples. Outputs stay those of the own states. If there is no mean to take and no field, it returns the space as it is.
func Standardised(ctx context.Context, own Truth, points [][]float64, centre bool) (*Space, error) {
	if !centre && own.Space().Fields.Names == nil {
		return own.Space(), nil
	}
	space := *own.Space()
	space.Standard = &Standard{Points: points}
	var err error
	if centre {
		if space.Standard.Mean, err = meanState(ctx, own, points); err != nil {
			return nil, err
		}
	}
	if space.Fields.Names != nil {
		if space.Standard.Scales, err = fieldScales(ctx, own, points, space.Standard.Mean); err != nil {
			return nil, err
		}
	}
	if len(space.Outputs.Functionals()) > 0 {
		space.Outputs = ownOutputs{space.Outputs, &space}
	}
	return &space, nil
}

// eachSeen calls visit, for one point after the other, with the states that a strategy may see. It may change them.
func eachSeen(ctx context.Context, t Truth, points [][]float64, visit func(states [][]float64)) error {
	space := t.Space()
	u := dense.New(1, space.Length())
	for i := range points {
		if _, err := t.Snapshots(ctx, u, points[i:i+1]); err != nil {
			return err
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		visit(space.States(u[0])[:max(space.Times.Training, 1)])
	}
	return nil
}

// meanState keeps a running mean, so that an entry that never changes, however large, is centred to exactly zero.
func meanState(ctx context.Context, t Truth, points [][]float64) ([]float64, error) {
	mean := make([]float64, t.Space().Unknowns())
	count := 0.0
	return mean, eachSeen(ctx, t, points, func(states [][]float64) {
		for _, state := range states {
			count++
			for i, v := range state {
				mean[i] += (v - mean[i]) / count
			}
		}
	})
}

// fieldScales returns the median norm of each field, less a mean that may be nil.
func fieldScales(ctx context.Context, t Truth, points [][]float64, mean []float64) ([]float64, error) {
	space := t.Space()
	var norms [][]float64 // of each solution, for each field
	err := eachSeen(ctx, t, points, func(states [][]float64) {
		var ofStates [][]float64
		for _, state := range states {
			if mean != nil {
				dense.AddScaled(state, -1, mean)
			}
			ofStates = append(ofStates, space.FieldNorms(state))
		}
		norms = append(norms, RMSOfFields(ofStates))
	})
	if err != nil {
		return nil, err
	}
	offsets := make([]float64, len(space.Fields.Names))
	if mean != nil {
		offsets = space.FieldNorms(mean)
	}
	var scales []float64
	for field, its := range dense.Transpose(norms) {
		scales = append(scales, fieldScale(its, offsets[field]))
	}
	return scales, nil
}

// fieldScale returns the typical norm of a field, given that of its mean. What is only rounding must not be blown up to 1.
func fieldScale(norms []float64, offset float64) float64 {
	const rounding = 1e-12
	largest := slices.Max(norms)
	median := number.Median(norms)
	switch {
	case largest <= rounding*offset:
		return cmp.Or(offset, 1)
	case median <= rounding*largest:
		return largest
	}
	return median
}

// RMSOfFields returns the norm of each field of a trajectory, given what FieldNorms returns for each of its states.
func RMSOfFields(ofStates [][]float64) (norms []float64) {
	for _, overTime := range dense.Transpose(ofStates) {
		norms = append(norms, RMS(overTime))
	}
	return norms
}

// Standardise makes the user's own solutions, in place, into those of the space.
func (s *Space) Standardise(solutions [][]float64) {
	if s.Standard == nil {
		return
	}
	for _, state := range s.States(solutions...) {
		if s.Standard.Mean != nil {
			dense.AddScaled(state, -1, s.Standard.Mean)
		}
		for i, field := range s.Fields.Of {
			state[i] /= s.Standard.Scales[field]
		}
	}
}

// Own returns solutions or states of the space as the user knows them. They are copies, unless there is no Standard.
func (s *Space) Own(solutions [][]float64) [][]float64 {
	if s.Standard == nil {
		return solutions
	}
	own := dense.Clone(solutions)
	for _, state := range s.States(own...) {
		s.rescale(state)
		if s.Standard.Mean != nil {
			dense.AddScaled(state, 1, s.Standard.Mean)
		}
	}
	return own
}

// rescale multiplies each field by its scale.
func (s *Space) rescale(state []float64) {
	for i, field := range s.Fields.Of {
		state[i] *= s.Standard.Scales[field]
	}
}

// FieldScale returns what a field has been divided by.
func (s *Space) FieldScale(field int) float64 {
	if s.Standard == nil {
		return 1
	}
	return s.Standard.Scales[field]
}

// ownOutputs are the outputs of a space that has a Standard.
type ownOutputs struct {
	ofOwn Outputs
	space *Space
}

// At implements Outputs.
func (o ownOutputs) At(points, states [][]float64) [][]float64 {
	return o.ofOwn.At(points, o.space.Own(states))
}

// Functionals implements Outputs. They give the outputs but for those of the mean, which are the same for all states.
func (o ownOutputs) Functionals() [][]float64 {
	vectors := dense.Clone(o.ofOwn.Functionals())
	for _, vector := range vectors {
		o.space.rescale(vector)
	}
	return vectors
}
