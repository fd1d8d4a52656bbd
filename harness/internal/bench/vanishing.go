package bench

import (
	"context"
	"fmt"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/model/score"
)

// surveyVanishing says where a relative error is divided by a norm that is zero but for rounding.
// If whole solutions vanish, it says nothing of their parts.
func (b *Bench) surveyVanishing(_ context.Context, s *Survey) error {
	if !b.Study.Relative {
		return nil
	}
	space := b.Truth.Space()
	whole := "the solution"
	if space.Standard != nil && space.Standard.Mean != nil {
		whole = "the centred solution"
	}
	notices := b.vanishingNotices(whole, b.overFolds(func(s *score.Samples) []float64 { return s.Norms }), b.Scale)
	if notices != nil {
		s.Notices = append(s.Notices, notices...)
		return nil
	}
	if space.Times.Forecast() {
		norms := b.overFolds((*score.Samples).ForecastNorms)
		s.Notices = append(s.Notices, b.vanishingNotices(whole+" after train_until", norms, b.Scale)...)
	}
	const typicalOfField = 1 // since each is scaled
	for field, name := range space.Fields.Names {
		norms := b.overFolds(func(s *score.Samples) []float64 { return s.FieldNorms()[field] })
		s.Notices = append(s.Notices, b.vanishingNotices("the field "+name, norms, typicalOfField)...)
	}
	return nil
}

// overFolds returns a norm at each sample, as the fold that tests the sample has it.
func (b *Bench) overFolds(norms func(*score.Samples) []float64) []float64 {
	all := make([]float64, len(b.Samples.Points))
	for _, fold := range b.Folds {
		for k, norm := range norms(fold.Samples) {
			all[fold.Positions[k]] = norm
		}
	}
	return all
}

// vanishingNotices has one notice if any of the norms, which are of something at each sample, is only rounding.
func (b *Bench) vanishingNotices(what string, norms []float64, typical float64) []string {
	samples := score.Vanishing(norms, typical)
	if samples == nil {
		return nil
	}
	first := samples[0]
	where := fmt.Sprintf("sample %d, y = %s", first, input.Shorten(fmt.Sprintf("%.6g", b.Samples.Points[first])))
	if len(samples) > 1 {
		where = fmt.Sprintf("%d samples, such as %s", len(samples), where)
	}
	notice := fmt.Sprintf("%s is zero but for rounding at %s: its norm is %.2g, where others reach %.2g. "+
		`A relative error is divided by that norm, so it may be huge there for any model; set error = "absolute", `+
		"or leave such points out of the samples", what, where, norms[first], max(typical, slices.Max(norms)))
	return []string{notice}
}
