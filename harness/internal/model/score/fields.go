package score

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// FieldError is how a model does on one field of the solution.
type FieldError struct {
	Field string `json:"field"`
	// MaxError is over the samples at which the model answered. It is relative to the
	// field's own norm at each if errors are relative, and otherwise in the field's own units.
	MaxError number.Value `json:"max_error"`
}

// FieldNorms returns, for each field of the space, its norm at each sample.
func (s *Samples) FieldNorms() [][]float64 { return s.byField(s.fieldNorms) }

// byField turns the norms of the fields of each state into, for each field, those of all samples.
func (s *Samples) byField(ofStates [][]float64) [][]float64 {
	if s.Space.Fields.Names == nil {
		return nil
	}
	var ofSamples [][]float64
	for trajectory := range slices.Chunk(ofStates, s.frames()) {
		ofSamples = append(ofSamples, truth.RMSOfFields(trajectory))
	}
	return dense.Transpose(ofSamples)
}

// fieldErrors takes the errors of the samples, and the norms of the fields of each state's difference.
func (s *Samples) fieldErrors(errors []float64, ofStates [][]float64) (all []FieldError) {
	norms := s.FieldNorms()
	for field, distances := range s.byField(ofStates) {
		largestNorm := slices.Max(norms[field])
		worst := 0.0
		for i, distance := range distances {
			switch {
			case !Answered(errors[i]):
			case s.units == nil:
				worst = max(worst, distance*s.Space.FieldScale(field))
			default:
				worst = max(worst, distance/cmp.Or(norms[field][i], largestNorm, 1))
			}
		}
		all = append(all, FieldError{s.Space.Fields.Names[field], number.Value(worst)})
	}
	return all
}
