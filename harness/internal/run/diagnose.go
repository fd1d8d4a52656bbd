package run

import (
	"cmp"
	"context"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
	"github.com/rombench/rombench/shared/ladder"
)

// stressPoints is the number of random points in the stress test. Half as many corners go with them.
const stressPoints = 128

// groundwork is what the diagnostics of all rows of a problem share.
type groundwork struct {
	stress   *score.Samples // nil where there is only data
	spectrum score.Spectrum
	loadNorm float64 // of an elliptic problem
}

func (b *bench) layGroundwork(ctx context.Context) (err error) {
	p := b.truth.Problem
	b.stress = b.checks
	if b.truth.Source == nil {
		if b.stress, err = b.solve(ctx, score.StressPoints(&p.Domain, stressPoints)); err != nil {
			return err
		}
	}
	if tolerance := b.study.Tolerance(); tolerance > 0 {
		if b.spectrum, err = b.samples.Spectrum(tolerance); err != nil {
			return err
		}
	}
	if b.problem.Rung != ladder.Elliptic {
		return nil
	}
	inner, err := b.truth.Solver.Inner()
	if err != nil {
		return err
	}
	norms, err := inner.DualNorms(ctx, [][]float64{p.Load})
	b.loadNorm = norms[0]
	return err
}

// diagnose fills in the row's diagnostics. The plugin must still have the test samples, and loses them.
func (a *attempt) diagnose(ctx context.Context, s *session, r *meter.Reading, boxes []fem.Box, errs []float64) error {
	row := &a.row
	d := &record.Diagnostics{StressError: number.Missing(), Floor: a.spectrum.Floor(a.Tolerance), Log10Cells: number.Missing()}
	row.Diagnostics = d
	if r.Bound {
		bounds, err := s.Bound(row.Dimension)
		if err != nil {
			return err
		}
		d.Effectivity = a.samples.Effectivity(bounds, errs)
	}
	if row.Cells > 1 {
		d.EmptyCells = row.Cells - len(slices.DeleteFunc(slices.Clone(row.Partition.Samples), func(n int) bool { return n == 0 }))
		if a.problem.Rung == ladder.Elliptic && !a.study.Relative && a.Tolerance > 0 {
			d.Log10Cells = number.Value(score.Log10Cells(a.truth.Problem, a.loadNorm, a.Tolerance, row.Dimension))
		}
	}

	stress := func(samples *score.Samples) error {
		answers, err := s.answers(samples.Points, row.Dimension)
		if err != nil {
			return err
		}
		errs, _, err := samples.Score(r.Model, answers)
		if err != nil {
			return err
		}
		if summary := score.Summarise(errs); summary.Worst >= 0 {
			d.StressError.Raise(summary.Max)
		}
		d.StressPoints += len(errs)
		if samples != a.checks { // which are counted already
			a.addFresh(errs)
		}
		return nil
	}
	if a.stress == nil {
		return nil
	}
	if err := stress(a.stress); err != nil || row.Cells == 1 || a.truth.Source != nil {
		return err
	}
	for points := range slices.Chunk(score.CellCorners(boxes), stressPoints) {
		samples, err := a.solve(ctx, points)
		if err == nil && samples != nil {
			err = stress(samples)
			samples.Truth.Close()
		}
		if err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
	}
	return nil
}
