package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// An attempt is a job on its way to becoming a row.
type attempt struct {
	*job
	*bench
	log   *host.Log
	spent time.Duration // of the timeout
	found *score.Found  // nil for a strategy that sizes itself
	err   error
	row   record.Row
}

// session runs f with a fresh process that has its task, on what is left of the timeout.
// It does nothing if the attempt has already failed.
func (a *attempt) session(ctx context.Context, f func(*host.Plugin) error) {
	if a.err != nil {
		return
	}
	defer func(start time.Time) { a.spent += time.Since(start) }(time.Now())
	ctx, cancel := context.WithTimeoutCause(ctx, a.study.Timeout-a.spent, timeoutError(a.study.Timeout))
	defer cancel()
	var process *host.Plugin
	if process, a.err = host.Start(ctx, a.plugin.command, a.memoryLimit(), a.log); a.err != nil {
		return
	}
	defer process.Close()
	problem := a.samples.Problem
	a.err = process.Load(host.Task{
		Problem: problem, Solver: a.truth.Solver, Seed: a.study.TrainingSeed, Setting: a.options.Setting(&problem.Domain, a.study.Tolerance),
	})
	if a.err == nil {
		a.err = f(process)
	}
}

// search finds the dimension of a nested strategy. Its process sees the test
// samples, so nothing but that number is taken from it into the row's model.
func (a *attempt) search(ctx context.Context) {
	if a.nested {
		a.session(ctx, func(process *host.Plugin) (err error) {
			a.found, err = score.Search(process, a.samples, a.study.Tolerance, a.study.MaxDimension)
			return err
		})
	}
}

// build makes the reported model, in a process that has not been sent a sample yet.
func (a *attempt) build(process *host.Plugin) (*model.Outline, error) {
	dimension := a.study.MaxDimension
	if a.found != nil {
		dimension = a.found.Dimension
	}
	outline, err := process.Build(dimension)
	if err != nil {
		return nil, err
	}
	return outline, process.SetPoints(a.samples.Points)
}

// measure runs one repeat. The first is also scored. Nothing else may be running.
func (a *attempt) measure(ctx context.Context) {
	a.session(ctx, func(process *host.Plugin) error {
		runtime.GC() // so that the collector does not run on the plugin's time
		outline, err := a.build(process)
		if err != nil {
			return err
		}
		solves := process.Solves()
		online, err := onlineSeconds(process, outline.Dimension(), len(a.samples.Points))
		if err != nil {
			return err
		}
		row := &a.row
		row.OfflineSeconds, row.OnlineSeconds = append(row.OfflineSeconds, outline.Elapsed.Seconds()), append(row.OnlineSeconds, online)
		row.PeakMemory = max(row.PeakMemory, process.PeakMemory())
		if len(row.OfflineSeconds) == 1 {
			row.TruthSolves = solves
			return a.score(ctx, process, outline)
		}
		if outline.Dimension() != row.Dimension || len(outline.Sizes) != row.Cells {
			return errors.New("two builds of the same task gave libraries of different sizes; seed every random draw from the task's seed")
		}
		return nil
	})
}

// onlineSeconds returns the time of one query: the median of three calls, each
// looped until the call itself, a fraction of a millisecond, no longer counts.
func onlineSeconds(process *host.Plugin, dimension, points int) (float64, error) {
	const enough, plenty, mostLoops = 15 * time.Millisecond, time.Second, 1 << 28
	var times []float64
	for loops := 1; len(times) < 3; {
		elapsed, err := process.Repeat(dimension, loops)
		if err != nil {
			return 0, err
		}
		if elapsed < enough && len(times) == 0 {
			if loops >= mostLoops {
				return 0, errors.New("Repeat: more loops take no longer; evaluate every point in every loop")
			}
			loops = min(mostLoops, int(math.Ceil(1.2*float64(loops)*enough.Seconds()/elapsed.Seconds())))
			continue
		}
		if times = append(times, elapsed.Seconds()/float64(loops*points)); elapsed > plenty {
			break
		}
	}
	return record.Median(times), nil
}

// score fills in the row's errors and status.
func (a *attempt) score(ctx context.Context, process *host.Plugin, outline *model.Outline) error {
	bases, err := process.Bases(nil)
	if err != nil {
		return err
	}
	answers, err := process.Evaluate(outline.Dimension())
	if err != nil {
		return err
	}
	errs := a.samples.Errors(bases, answers, a.samples.All())
	row, worst := &a.row, slices.Max(errs)
	row.Dimension, row.Cells, row.WorstSample = outline.Dimension(), len(bases), floats.MaxIdx(errs)
	row.MaxError, row.RMSError = record.Number(worst), record.Number(score.RMS(errs))
	row.OutputError = record.Number(a.samples.OutputError(bases, answers))
	for _, size := range outline.Sizes {
		row.Stored += size
	}
	if !row.MaxError.Known() {
		return errors.New("the approximation overflows; scale the basis and the coefficients")
	}
	var boxes []fem.Box
	if outline.Boxes {
		if boxes, err = process.Boxes(a.samples.Points, answers); err != nil {
			return err
		}
	}
	row.Partition = score.Partition(&a.samples.Problem.Domain, len(bases), boxes, answers, errs)
	if painter, ok := a.problem.Definition.(problem.Painter); ok {
		i := row.WorstSample
		row.Fields = painter.Paint(a.samples.Points[i], a.samples.Truth[i], a.samples.Difference(i, bases, answers[i]))
	}
	row.Curve, row.Message = []record.Point{{Dimension: row.Dimension, MaxError: worst}}, outline.Note
	if a.found != nil {
		row.Message = "" // a nested strategy stops because it is told to
		noise := 1e3 * fem.Accuracy * slices.Max(a.samples.Norms)
		if math.Abs(worst-a.found.MaxError) > 0.01*worst+noise {
			return fmt.Errorf("at dimension %d the search saw an error of %.3g, but a fresh build has %.3g: the strategy is not nested "+
				"or not deterministic; run rombench plugin check", a.found.Dimension, a.found.MaxError, worst)
		}
		row.Curve = a.found.Curve
	}
	if row.Status = record.OK; worst > a.study.Tolerance {
		row.Status, row.Message = record.NotReached, a.shortfall(outline)
	}
	if a.groundwork == nil {
		return nil
	}
	return a.diagnose(ctx, process, outline.Bound, bases, boxes, errs)
}

// shortfall says why the tolerance was not reached.
func (a *attempt) shortfall(outline *model.Outline) string {
	switch {
	case a.found == nil:
		return cmp.Or(outline.Note, "the strategy stopped by itself above the tolerance")
	case a.found.Built == a.study.MaxDimension:
		return fmt.Sprintf("the least error up to max_dimension = %d", a.study.MaxDimension)
	default:
		return cmp.Or(a.found.Note, fmt.Sprintf("the strategy has no more than %d vectors", a.found.Built))
	}
}
