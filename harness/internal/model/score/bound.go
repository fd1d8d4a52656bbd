package score

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Effectivity compares a plugin's bounds with the true errors at all samples.
//
// The truth itself is known only to fem.Accuracy, plus rounding that grows with
// the contrast. So a bound is violated only if it falls short by more than that,
// and a ratio counts only where it is violated or the error is well above that.
func (s *Samples) Effectivity(bounds, errors []float64) *record.Effectivity {
	e := &record.Effectivity{Min: record.Missing(), Median: record.Missing(), Max: record.Missing()}
	var ratios []float64
	for i, bound := range bounds {
		if !Answered(errors[i]) {
			continue
		}
		noise := s.Noise()
		if p := s.Problem; p.Constant != nil {
			noise = s.scaled(i, (fem.Accuracy+1e-15/max(p.Margin(s.Points[i]), 1e-8))*s.Norms[i]*math.Sqrt(p.InnerHi/p.InnerLo))
		}
		bound /= s.unit(i)
		violated := bound < errors[i]*(1-1e-9)-noise
		if violated {
			e.Violations++
		}
		if violated || errors[i] > 4*noise {
			ratios = append(ratios, bound/errors[i])
		}
	}
	if len(ratios) > 0 {
		e.Min, e.Median, e.Max = record.Number(slices.Min(ratios)), record.Number(record.Median(ratios)), record.Number(slices.Max(ratios))
	}
	return e
}
