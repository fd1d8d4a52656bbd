package score

import (
	"cmp"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/subspace"
)

// OverTime returns the largest error at each stored time, over the samples at which the model
// answered. A relative error is divided by the norm of the whole trajectory, since a state may be zero.
func (s *Samples) OverTime(scores Scores) []float64 {
	largest := make([]float64, s.frames())
	for i, e := range scores.Errors {
		if !Answered(e) {
			continue
		}
		for k, state := range s.States(i) {
			largest[k] = max(largest[k], s.scaled(i, scores.distances[state]))
		}
	}
	return largest
}

// ForecastError returns the largest error that the samples would have if their trajectories
// began after the last training time. There must be such a time.
func (s *Samples) ForecastError(scores Scores) (largest float64) {
	for i, e := range scores.Errors {
		if !Answered(e) {
			continue
		}
		unit := 1.0
		if s.units != nil {
			unit = cmp.Or(s.later(s.stateNorms, i), s.unit(i))
		}
		largest = max(largest, s.later(scores.distances, i)/unit)
	}
	return largest
}

// ForecastNorms returns the norm of each solution after the last training time. There must be such a time.
func (s *Samples) ForecastNorms() []float64 {
	norms := make([]float64, len(s.Points))
	for i := range norms {
		norms[i] = s.later(s.stateNorms, i)
	}
	return norms
}

// later returns the norm of the part of sample i that is after the last training time, given the norms of all states.
func (s *Samples) later(norms []float64, i int) float64 {
	return truth.RMS(norms[i*s.frames():][s.Space.Times.Training:s.frames()])
}

// Best scores the best approximation that a library allows: each true state, projected onto the space of the cell
// that answered for it. If that is far better than the model, the basis is good and the coefficients are not.
func (s *Samples) Best(library model.Library, answers []model.Answer) (Scores, error) {
	orthonormal := make(model.Library, len(library))
	projections := make([]model.Answer, len(answers))
	for k, members := range byCell(len(library), answers) {
		span := subspace.Basis{Inner: s.Space.Inner}
		if len(members) == 0 || span.Extend(library[k], subspace.Dependent) == 0 {
			span.Vectors = dense.New(1, s.Space.Unknowns())
		}
		orthonormal[k] = span.Vectors
		images := s.Space.Inner.Apply(span.Vectors)
		coordinates, err := s.Map(members, func(u [][]float64) [][]float64 { return dense.MulTrans(u, images) })
		if err != nil {
			return Scores{}, err
		}
		for m, state := range members {
			projections[state] = model.Answer{Cell: k, Coefficients: coordinates[m]}
		}
	}
	return s.Score(orthonormal, projections)
}

// TrainingNorms returns the norm of each solution as far as a strategy may see it, which is up to the last training time.
func (s *Samples) TrainingNorms() []float64 {
	if !s.Space.Times.Forecast() {
		return s.Norms
	}
	norms := make([]float64, len(s.Points))
	for i := range norms {
		norms[i] = truth.RMS(s.stateNorms[i*s.frames():][:s.Space.Times.Training])
	}
	return norms
}
