package row

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// This file makes one row of the models of all folds, of which there is mostly one.

// On returns the setup of the job on one fold of its bench.
func (s Setup) On(fold bench.Fold) Setup {
	s.Bench = fold.Bench
	return s
}

// nameFold says in an error, which may be nil, that it is of fold k, if there are several.
func nameFold(b *bench.Bench, k int, err error) error {
	if err == nil || len(b.Folds) == 1 {
		return err
	}
	return fmt.Errorf("in fold %d of %d: %w", k+1, len(b.Folds), err)
}

// conclude judges the folds' errors as those of one model, and returns the row but for its costs.
// What it shows of a single model, such as pictures, is of the fold that has the worst sample.
func conclude(setup Setup, found *score.Found, folds []*trial) (record.Row, error) {
	b := setup.Bench
	errors := make([]float64, len(b.Samples.Points))
	owners := make([]*trial, len(errors))
	for k, fold := range b.Folds {
		for n, i := range fold.Positions {
			errors[i] = folds[k].Errors[n]
			owners[i] = folds[k]
		}
	}
	summary := score.Summarise(errors)
	ruling, err := Judge(setup.Job, found, notedOutline(setup.Job, folds), score.Scores{Errors: errors, Summary: summary}, b.Samples)
	if err != nil {
		return record.Row{}, err
	}
	row := owners[summary.Worst].Row
	for _, fold := range folds {
		widen(&row, &fold.Row)
	}
	if row.Diagnostics != nil {
		row.Diagnostics.Effectivity = poolEffectivity(folds)
	}
	row.Status = ruling.Status
	row.Message = ruling.Message
	row.MaxError = number.Value(summary.Max)
	row.RMSError = number.Value(summary.RMS)
	row.WorstSample = summary.Worst
	row.Diverged = len(summary.Diverged)
	row.Landscape = b.Samples.Landscape(errors)
	row.Errors = errors
	for _, i := range summary.Diverged {
		row.Errors[i] = math.NaN()
	}
	row.Curve = []score.Point{{Dimension: row.Dimension, MaxError: summary.Max}}
	if found != nil {
		row.Curve = found.Curve
	}
	return row, nil
}

// notedOutline returns the outline of the smallest model, which is the one that may have a note on why it stopped.
// Since the row shows the largest sizes of any fold, the note says which fold it is of.
func notedOutline(job *Job, folds []*trial) *model.Outline {
	smallest := slices.MinFunc(folds, func(a, b *trial) int { return a.Dimension - b.Dimension })
	outline := *smallest.outline
	if note := noteOn(job, &outline); note != "" && len(folds) > 1 {
		outline.Note = fmt.Sprintf("in fold %d of %d, %s", slices.Index(folds, smallest)+1, len(folds), note)
	}
	return &outline
}

// widen raises each size and each largest error of a row to that of a fold. A fold without answers has only sizes.
func widen(row, fold *record.Row) {
	row.Dimension = max(row.Dimension, fold.Dimension)
	row.Cells = max(row.Cells, fold.Cells)
	row.Stored = max(row.Stored, fold.Stored)
	row.Points = max(row.Points, fold.Points)
	row.TruthSolves = max(row.TruthSolves, fold.TruthSolves)
	row.Snapshots = max(row.Snapshots, fold.Snapshots)
	row.OutputError = max(row.OutputError, fold.OutputError)
	for k, e := range fold.FieldErrors {
		row.FieldErrors[k].MaxError = max(row.FieldErrors[k].MaxError, e.MaxError)
	}
	raise(row.ErrorOverTime, fold.ErrorOverTime)
	if fold.ForecastError != nil {
		*row.ForecastError = max(*row.ForecastError, *fold.ForecastError)
	}
	if row.Best != nil && fold.Best != nil {
		row.Best.MaxError = max(row.Best.MaxError, fold.Best.MaxError)
		raise(row.Best.ErrorOverTime, fold.Best.ErrorOverTime)
	}
}

// raise makes each of the values at least as large as the other in its place, if there is one.
func raise(values, others []float64) {
	for k, other := range others {
		values[k] = max(values[k], other)
	}
}

// poolEffectivity returns that of the folds' error bounds, or nil if they have none. Its median is that of theirs.
func poolEffectivity(folds []*trial) (all *score.Effectivity) {
	var least, middle, most []float64
	for _, fold := range folds {
		if fold.Diagnostics == nil || fold.Diagnostics.Effectivity == nil {
			continue
		}
		if all == nil {
			all = &score.Effectivity{Min: number.Missing(), Median: number.Missing(), Max: number.Missing()}
		}
		e := fold.Diagnostics.Effectivity
		all.Violations += e.Violations
		if math.IsNaN(float64(e.Min)) {
			continue
		}
		least = append(least, float64(e.Min))
		middle = append(middle, float64(e.Median))
		most = append(most, float64(e.Max))
	}
	if middle != nil {
		all.Min = number.Value(slices.Min(least))
		all.Median = number.Value(number.Median(middle))
		all.Max = number.Value(slices.Max(most))
	}
	return all
}

// meanCosts returns the costs of one model: in each repeat the mean of the folds' times, and the most memory of any.
func meanCosts(folds []*trial) record.Costs {
	mean := func(times func(*trial) []float64) []float64 {
		sum := slices.Clone(times(folds[0]))
		for _, fold := range folds[1:] {
			if len(times(fold)) != len(sum) { // as when one fold's batches are not timed
				return nil
			}
			floats.Add(sum, times(fold))
		}
		floats.Scale(1/float64(len(folds)), sum)
		return sum
	}
	costs := record.Costs{
		Rules:          record.Rules,
		OfflineSeconds: mean(func(t *trial) []float64 { return t.OfflineSeconds }),
		OnlineSeconds:  mean(func(t *trial) []float64 { return t.OnlineSeconds }),
		StateSeconds:   mean(func(t *trial) []float64 { return t.StateSeconds }),
		BatchSeconds:   mean(func(t *trial) []float64 { return t.BatchSeconds }),
		CPUSeconds:     mean(func(t *trial) []float64 { return t.CPUSeconds }),
		StartupSeconds: mean(func(t *trial) []float64 { return t.StartupSeconds }),
	}
	startCharge := folds[0].evidence.StartCharge()
	for _, fold := range folds {
		startCharge = min(startCharge, fold.evidence.StartCharge())
		costs.PeakMemory = max(costs.PeakMemory, fold.PeakMemory)
	}
	floats.AddConst(startCharge.Seconds(), costs.OfflineSeconds)
	return costs
}
