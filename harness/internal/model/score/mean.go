package score

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
)

// AddTo adds all the solutions, times a weight, to sum.
func (s *Samples) AddTo(sum []float64, weight float64) error {
	for block := range slices.Chunk(s.All(), s.differenceBlock()) {
		err := s.Solutions.View(block, func(solutions [][]float64) error {
			for _, u := range solutions {
				dense.AddScaled(sum, weight, u)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// ConstantError returns the largest error of the model that always answers with u.
func (s *Samples) ConstantError(u []float64) (float64, error) {
	answers := slices.Repeat([]model.Answer{{Coefficients: []float64{1}}}, len(s.Points))
	errors, err := s.Errors(model.Library{{u}}, answers, s.All())
	return slices.Max(errors), err
}
