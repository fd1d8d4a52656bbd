package score

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model"
)

// Scores is how a model does on some samples.
type Scores struct {
	// Errors has one for each sample. Where the model has no answer, or one that overflows, it is +Inf.
	Errors []float64
	Summary
	// OutputError is the largest absolute error of any output where the model answered, or NaN if there are no outputs.
	OutputError float64
	// Outputs has the model's outputs for each state.
	Outputs [][]float64
	// FieldErrors has one for each field of the space.
	FieldErrors []FieldError

	distances []float64 // the norm of the error in each state
}

// Score scores a model, given its answers for the states of all samples.
func (s *Samples) Score(m model.Model, answers []model.Answer) (Scores, error) {
	scores := Scores{Outputs: make([][]float64, len(answers)), distances: make([]float64, len(answers))}
	statePoints := s.Space.Times.Points(s.Points)
	fieldDistances := make([][]float64, len(answers))
	visit := func(block []int, states, u [][]float64) {
		points := make([][]float64, len(block))
		for k, i := range block {
			points[k] = statePoints[i]
		}
		for k, outputs := range s.Space.Outputs.At(points, states) {
			scores.Outputs[block[k]] = outputs
		}
		differences := subtract(states, u)
		for k, norm := range s.Space.Inner.Norms(differences) {
			scores.distances[block[k]] = norm
			fieldDistances[block[k]] = s.Space.FieldNorms(differences[k])
		}
	}
	var err error
	if library, ok := m.(model.Library); ok {
		err = s.eachLibraryBlock(library, answers, s.States(s.All()...), visit)
	} else {
		err = s.eachShuffledBlock(m, answers, visit)
	}
	if err != nil {
		return Scores{}, err
	}
	scores.Errors = s.sampleErrors(scores.distances, s.All())
	scores.Summary = Summarise(scores.Errors)
	scores.OutputError = s.outputError(scores)
	scores.FieldErrors = s.fieldErrors(scores.Errors, fieldDistances)
	return scores, nil
}

func (s *Samples) outputError(scores Scores) (largest float64) {
	if len(s.Outputs[0]) == 0 {
		return math.NaN()
	}
	difference := make([]float64, len(s.Outputs[0]))
	for state, outputs := range scores.Outputs {
		if Answered(scores.Errors[state/s.frames()]) {
			largest = max(largest, s.Space.Largest(floats.SubTo(difference, outputs, s.Outputs[state])))
		}
	}
	return largest
}

// eachShuffledBlock visits the answers of any model, one block after the other.
// The order is shuffled, so that only a decoder's latent coordinates say which sample is meant.
func (s *Samples) eachShuffledBlock(m model.Model, answers []model.Answer, visit visitor) error {
	order := rand.New(rand.NewPCG(1, 1)).Perm(len(answers))
	for block := range slices.Chunk(order, s.differenceBlock()) {
		var theirs []model.Answer
		for _, i := range block {
			theirs = append(theirs, answers[i])
		}
		states, err := m.States(theirs)
		if err != nil {
			return err
		}
		err = s.Solutions.View(block, func(u [][]float64) error {
			visit(block, states, u)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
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
