package score

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Summary sums up the errors of a model at some samples.
type Summary struct {
	// Max and RMS are over the samples at which the model answered, and Worst is the one with the
	// largest error. If it answered nowhere they are NaN, NaN and -1.
	Max, RMS float64
	Worst    int
	// Diverged lists the samples at which the model gave no answer, or one that overflows.
	Diverged []int
}

// Summarise takes errors as Score returns them.
func Summarise(errors []float64) Summary {
	s := Summary{Max: math.NaN(), RMS: math.NaN(), Worst: -1}
	var answered []float64
	for i, e := range errors {
		if !Answered(e) {
			s.Diverged = append(s.Diverged, i)
			continue
		}
		if s.Worst < 0 || e > s.Max {
			s.Max = e
			s.Worst = i
		}
		answered = append(answered, e)
	}
	if len(answered) > 0 {
		s.RMS = floats.Norm(answered, 2) / math.Sqrt(float64(len(answered)))
	}
	return s
}

// Answered reports whether an error is finite. Where a model has no answer, Score gives +Inf and a stored row has NaN.
func Answered(e float64) bool { return e <= math.MaxFloat64 }
