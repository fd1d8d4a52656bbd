package score

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
)

// AddTo adds all the solutions, times a weight, to sum, which has a state for each stored time.
func (s *Samples) AddTo(sum [][]float64, weight float64) error {
	for block := range slices.Chunk(s.States(s.All()...), s.differenceBlock()) {
		err := s.Solutions.View(block, func(states [][]float64) error {
			for k, u := range states {
				dense.AddScaled(sum[block[k]%len(sum)], weight, u)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// ConstantError returns the largest error of the model that answers with the same states at every point.
func (s *Samples) ConstantError(states [][]float64) (float64, error) {
	library := make(model.Library, len(states))
	answers := make([]model.Answer, len(states))
	for k, u := range states {
		library[k] = [][]float64{u}
		answers[k] = model.Answer{Cell: k, Coefficients: []float64{1}}
	}
	errors, err := s.Errors(library, slices.Repeat(answers, len(s.Points)), s.All())
	return slices.Max(errors), err
}
