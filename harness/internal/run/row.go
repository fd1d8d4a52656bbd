package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
)

var errNotNested = errors.New("the strategy is not nested or not deterministic; run rombench plugin check")

// measure runs the repeats, each in a fresh process. The first is also scored. Nothing else may be running.
func (a *attempt) measure(ctx context.Context) {
	for a.err == nil && len(a.evidence.Readings) < a.study.Repeats {
		if a.err = a.repeat(ctx); errors.Is(a.err, errNotNested) && a.borrowed {
			a.err = nil // its model depends on the tolerance, so it needs a search of its own
			search(ctx, a)
		}
	}
	if a.err == nil && a.row.Latent {
		a.err = a.witness(ctx)
	}
	if a.err != nil {
		return
	}
	a.row.Warnings = a.evidence.Warnings()
	for i := range a.row.OfflineSeconds {
		a.row.OfflineSeconds[i] += a.evidence.StartCharge().Seconds()
	}
}

// witness has one more process show whether a decoder keeps something from its queries.
// That is the harness's own doubt, so it gets a timeout of its own.
func (a *attempt) witness(ctx context.Context) error {
	a.spent = 0
	_, err := a.session(ctx, func(s *session) (err error) {
		a.evidence.Startup = min(a.evidence.Startup, s.Startup())
		a.evidence.Recall, err = meter.Witness(s.Plugin, s.task, a.dimension(), a.evidence.Readings[0])
		return err
	})
	return err
}

// repeat adds one reading. If the job is suspended meanwhile, it starts again, and that time is not spent.
func (a *attempt) repeat(ctx context.Context) error {
	var reading *meter.Reading
	spent := a.spent
	first := len(a.evidence.Readings) == 0
	err := process.Undisturbed(ctx, func() (err error) {
		spent, err = a.session(ctx, func(s *session) (err error) {
			if reading, err = meter.Measure(s.Plugin, s.task, a.dimension(), a.checkPoints()); err != nil || !first {
				return err
			}
			return a.score(ctx, s, reading)
		})
		return err
	})
	a.spent = spent
	if err != nil {
		return err
	}
	if reading.Work.Dimension != a.row.Dimension || len(reading.Sizes) != a.row.Cells {
		return errors.New("two builds of the same task gave libraries of different sizes; " +
			"seed every random draw from the task's seed")
	}
	a.row.Add(reading.Costs())
	reading.Model = model.Model{} // its vectors are no evidence
	a.evidence.Readings = append(a.evidence.Readings, reading)
	return nil
}

// score fills in the row's errors and status.
func (a *attempt) score(ctx context.Context, s *session, r *meter.Reading) error {
	answers, err := s.answers(a.samples.Points, r.Work.Dimension)
	if err != nil {
		return err
	}
	errs, outputError, err := a.samples.Score(r.Model, answers)
	if err != nil {
		return err
	}
	summary := score.Summarise(errs)
	if summary.Worst < 0 {
		return fmt.Errorf("the model answers at none of the %d samples: "+
			"what Evaluate or Decode returns holds NaN or an infinity, "+
			"or the approximation overflows; every number must be finite", len(errs))
	}
	a.row = record.Row{
		Status: record.OK, Dimension: r.Work.Dimension, Latent: r.Decoder, Cells: len(r.Sizes), Stored: r.Stored,
		MaxError: number.Value(summary.Max), RMSError: number.Value(summary.RMS), OutputError: number.Value(outputError),
		WorstSample: summary.Worst, Errors: slices.Clone(errs), Diverged: len(summary.Diverged),
		TruthSolves: r.Solves, Snapshots: number.Value(r.Snapshots),
		Curve: []score.Point{{Dimension: r.Work.Dimension, MaxError: summary.Max}},
	}
	for _, i := range summary.Diverged {
		a.row.Errors[i] = math.NaN()
	}
	if err := a.judge(r.Outline, summary.Max); err != nil {
		return err
	}
	if a.row.Diverged > 0 {
		first := summary.Diverged[0]
		a.row.Status = record.NotReached
		a.row.Message = fmt.Sprintf("the model has no answer at %d of %d samples, such as sample %d, y = %s; "+
			"the errors are those of the rest",
			a.row.Diverged, len(errs), first, pointText(a.samples.Points[first]))
	}
	a.evidence.Errors = errs
	a.evidence.Size = a.samples.Size()
	a.evidence.Noise = a.samples.Noise()
	if a.checks != nil {
		if a.evidence.CheckErrors, _, err = a.checks.Score(r.Model, r.Checks); err != nil {
			return err
		}
		a.addFresh(a.evidence.CheckErrors)
	}
	var boxes []fem.Box
	if r.Boxes {
		if boxes, err = s.Boxes(a.samples.Points, answers); err != nil {
			return err
		}
	}
	if err := a.picture(r, boxes, answers, errs); err != nil || !a.study.Diagnostics {
		return err
	}
	return a.diagnose(ctx, s, r, boxes, errs)
}

// pointText writes a point for a message. Of a long one it gives the start.
func pointText(y []float64) string {
	const most = 12
	var words []string
	for _, v := range y[:min(len(y), most)] {
		words = append(words, strconv.FormatFloat(v, 'g', 6, 64))
	}
	if len(y) > most {
		words = append(words, "...")
	}
	return "(" + strings.Join(words, ", ") + ")"
}

// addFresh takes the errors at more fresh points into the row.
func (a *attempt) addFresh(errs []float64) {
	if a.row.Fresh == nil {
		a.row.Fresh = &record.Fresh{MaxError: number.Missing()}
	}
	summary := score.Summarise(errs)
	a.row.Fresh.Points += len(errs)
	a.row.Fresh.Diverged += len(summary.Diverged)
	if summary.Worst >= 0 {
		a.row.Fresh.MaxError.Raise(summary.Max)
	}
}

// judge holds the row's error against the search's and the tolerance.
func (a *attempt) judge(outline *model.Outline, worst float64) error {
	row := &a.row
	switch {
	case a.found != nil && math.Abs(worst-a.found.MaxError) > 0.01*worst+a.samples.Noise():
		return fmt.Errorf("at dimension %d the search saw an error of %.3g, but a fresh build has %.3g: %w",
			a.found.Dimension, a.found.MaxError, worst, errNotNested)
	case a.found != nil:
		row.Curve = a.found.Curve
	case !a.nested:
		row.Message = outline.Note
	case row.Dimension < a.FixedDimension:
		row.Message = cmp.Or(outline.Note, fmt.Sprintf("the strategy has no more than %d vectors", row.Dimension))
	}
	if a.Tolerance == 0 || worst <= a.Tolerance {
		return nil
	}
	row.Status = record.NotReached
	switch {
	case a.found == nil && a.FixedDimension > 0:
		row.Message = cmp.Or(row.Message, fmt.Sprintf("the error at dimension = %d is above the tolerance", a.FixedDimension))
	case a.found == nil:
		row.Message = cmp.Or(row.Message, "the strategy stopped by itself above the tolerance")
	case a.found.Built == a.study.MaxDimension:
		row.Message = fmt.Sprintf("the least error up to max_dimension = %d", a.study.MaxDimension)
	default:
		row.Message = cmp.Or(a.found.Note, fmt.Sprintf("the strategy has no more than %d vectors", a.found.Built))
	}
	return nil
}

// picture keeps what the report draws of the row.
func (a *attempt) picture(r *meter.Reading, boxes []fem.Box, answers []model.Answer, errs []float64) error {
	row, i := &a.row, a.row.WorstSample
	row.Partition = score.NewPartition(&a.samples.Problem.Domain, row.Cells, boxes, answers, errs)
	row.Landscape = a.samples.Landscape(errs)
	painter, ok := a.problem.Definition.(problem.Painter)
	if !ok {
		return nil
	}
	states, err := r.Model.States(answers[i : i+1])
	if err != nil {
		return err
	}
	return a.samples.Truth.View([]int{i}, func(u [][]float64) error {
		row.Fields = painter.Paint(a.samples.Points[i], u[0], floats.SubTo(states[0], u[0], states[0]))
		return nil
	})
}
