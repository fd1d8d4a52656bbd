package score

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
)

// Score returns the error of a model at each sample, given its answers there, and the
// largest absolute error of any output, or NaN if there is none. Where the model has no answer, or one
// that overflows, the error is +Inf and the outputs do not count.
func (s *Samples) Score(m model.Model, answers []model.Answer) (errors []float64, outputError float64, err error) {
	values := dense.Clone(s.values) // of the functionals, on u and then on the error
	if m.Decode == nil {
		if errors, err = s.Errors(m.Bases, answers, s.All()); err != nil {
			return nil, 0, err
		}
		for k, members := range byCell(len(m.Bases), answers) {
			for o, reduced := range dense.MulTrans(s.Problem.Outputs, m.Bases[k]) {
				for _, i := range members {
					values[i][o] -= dense.Dot(answers[i].Coefficients, reduced)
				}
			}
		}
	} else if errors, err = s.decode(m, answers, values); err != nil {
		return nil, 0, err
	}
	if len(s.Problem.Outputs) == 0 {
		return errors, math.NaN(), nil
	}
	for i, y := range s.Points {
		if Answered(errors[i]) {
			outputError = max(outputError, s.source.Largest(s.source.Outputs(y, values[i])))
		}
	}
	return errors, outputError, nil
}

// decode scores a decoder, a block at a time. The order is shuffled, so that only the latent coordinates say which
// sample is meant.
func (s *Samples) decode(m model.Model, answers []model.Answer, values [][]float64) ([]float64, error) {
	errors := make([]float64, len(answers))
	for block := range slices.Chunk(rand.New(rand.NewPCG(1, 1)).Perm(len(answers)), s.differenceBlock()) {
		var theirs []model.Answer
		for _, i := range block {
			theirs = append(theirs, answers[i])
		}
		states, err := m.States(theirs)
		if err != nil {
			return nil, err
		}
		err = s.Truth.View(block, func(solutions [][]float64) error {
			for k, u := range solutions {
				dense.AddScaled(states[k], -1, u)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		outputs := dense.MulTrans(states, s.Problem.Outputs)
		for k, norm := range s.Problem.Inner.Norms(states) {
			errors[block[k]] = s.scaled(block[k], norm)
			values[block[k]] = outputs[k]
		}
	}
	return errors, nil
}

// Relative returns the same samples, but with each error divided by the norm of its solution.
// A solution that is zero has no size of its own, and the largest of the others stands in.
func (s *Samples) Relative() *Samples {
	relative := *s
	largest := slices.Max(s.Norms)
	relative.units = make([]float64, len(s.Norms))
	for i, norm := range s.Norms {
		relative.units[i] = cmp.Or(norm, largest, 1)
	}
	return &relative
}

// unit returns what the error of sample i is divided by.
func (s *Samples) unit(i int) float64 {
	if s.units == nil {
		return 1
	}
	return s.units[i]
}

// scaled returns the error of sample i, given the norm of its difference.
func (s *Samples) scaled(i int, norm float64) float64 {
	if math.IsNaN(norm) {
		return math.Inf(1)
	}
	return norm / s.unit(i)
}

// Size returns the largest error of the model that answers zero.
func (s *Samples) Size() (size float64) {
	for i, norm := range s.Norms {
		size = max(size, s.scaled(i, norm))
	}
	return size
}

// Noise returns a level below which errors say more of the truth's own accuracy than of a model.
func (s *Samples) Noise() float64 { return 1e3 * fem.Accuracy * s.Size() }
