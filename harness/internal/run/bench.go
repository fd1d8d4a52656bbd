package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/shared/ladder"
)

// A bench is a problem that is ready for strategies: its solver is set up and its truth is known.
type bench struct {
	*Plan
	problem    *problem.Instance
	truth      *truth.Truth
	scratch    string         // the folder of the truth solutions, or "" if they are in memory
	samples    *score.Samples // with the study's kind of error
	absolute   *score.Samples
	centreNorm float64 // turns a relative tolerance into an absolute one
	// checks are random points at which the timed answers are scored. It is nil where there are none to be had.
	checks *score.Samples
	groundwork
}

// open tells the user what was assumed of a problem, and opens it.
func open(ctx context.Context, in *problem.Instance, work problem.Workplace) (*truth.Truth, error) {
	for _, notice := range in.Notices {
		work.Logf("%s: %s", in.Name, notice)
	}
	return in.Open(ctx, work)
}

// prepare sets up a problem's solver and computes its truth.
func (p *Plan) prepare(ctx context.Context, pr *subject, folder *output.Folder, display *progress.Display) (*bench, error) {
	runtime.GC() // so that the last problem's truth makes room for this one's
	bar := display.Bar("truth: "+pr.Name, pr.Count())
	defer bar.Done()
	limitGarbage(pr.Bytes(0))
	t, err := open(ctx, pr.Instance, problem.Workplace{Folder: folder.Path, Timed: true, Logf: display.Printf})
	b := &bench{Plan: p, problem: pr.Instance, truth: t}
	if err == nil {
		b.scratch, err = p.scratchFolder(pr.Instance)
	}
	if err == nil {
		limitGarbage(pr.Bytes(b.residentVectors()))
		display.Logf("%s: %d truth solutions of %d unknowns, kept in %s",
			pr.Name, pr.Count(), pr.Unknowns, cmp.Or(b.scratch, "memory"))
		b.absolute, err = score.Solve(ctx, t, pr.Points(), b.scratch, bar.Add)
	}
	b.samples = b.absolute
	if err == nil && p.study.Relative {
		b.samples = b.absolute.Relative()
	}
	if err == nil && (p.study.Relative || p.study.Tolerance() == 0) {
		b.centreNorm, err = b.normAtCentre(ctx)
	}
	if err == nil {
		_, err = t.Solver.Inner() // so that no strategy pays for being the first to need it
	}
	if err != nil {
		b.close()
		return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", pr.Name, err))
	}
	return b, nil
}

// close frees the disk space of the truth solutions. A nil bench has none.
func (b *bench) close() {
	if b == nil {
		return
	}
	for _, s := range []*score.Samples{b.absolute, b.checks, b.stress} {
		if s != nil {
			s.Truth.Close()
		}
	}
}

// solve returns the truth at points of the harness's own choosing, with the study's kind of error.
// It leaves out those at which the problem has no solution, and returns nil if that is all.
func (b *bench) solve(ctx context.Context, points [][]float64) (*score.Samples, error) {
	for len(points) > 0 {
		s, err := score.Solve(ctx, b.truth, points, b.scratch, func(int) {})
		if at, ok := errors.AsType[*fem.PointError](err); ok && b.truth.Source == nil {
			if left := slices.DeleteFunc(slices.Clone(points), func(y []float64) bool {
				return slices.Equal(y, at.Point)
			}); len(left) < len(points) {
				points = left
				continue
			}
		}
		if err == nil && b.study.Relative {
			s = s.Relative()
		}
		return s, err
	}
	return nil, nil
}

// normAtCentre returns the norm of u there. Where that is zero or not to be had, the samples' median stands in.
// Of a data set it takes the median of the training part, since strategies are told it.
func (b *bench) normAtCentre(ctx context.Context) (float64, error) {
	if b.problem.Rung == ladder.Data {
		var norms []float64
		err := b.eachTraining(ctx, func(s *score.Samples) error {
			norms = append(norms, s.Norms...)
			return nil
		})
		if err != nil {
			return 0, err
		}
		return typicalNorm(norms), nil
	}
	centre, err := b.solve(ctx, [][]float64{b.truth.Problem.Centre()})
	if centre != nil {
		centre.Truth.Close()
	}
	typical := typicalNorm(b.samples.Norms)
	if err != nil || centre == nil || centre.Norms[0] <= 1e-12*typical {
		return typical, err
	}
	return centre.Norms[0], nil
}

// eachTraining visits the training part of a data set, a block at a time.
func (b *bench) eachTraining(ctx context.Context, visit func(*score.Samples) error) error {
	for points := range slices.Chunk(b.truth.Training, fem.BlockSize) {
		s, err := score.Solve(ctx, b.truth, points, "", func(int) {})
		if err != nil {
			return err
		}
		if err := visit(s); err != nil {
			return err
		}
	}
	return nil
}

func typicalNorm(norms []float64) float64 { return cmp.Or(number.Median(norms), slices.Max(norms), 1) }

// checkCount returns the number of a problem's checks. A user's solver may take hours for one.
func (p *Plan) checkCount(in *problem.Instance) int {
	switch {
	case in.Rung.Serves(ladder.Operators):
		return 2 * fem.BlockSize
	case in.Rung == ladder.Snapshots && p.study.Diagnostics:
		return min(12, (in.Count()+3)/4)
	}
	return 0
}

// drawChecks returns fresh points that are distributed as the samples are, so that a model has the same errors on both.
func (b *bench) drawChecks() [][]float64 {
	domain := &b.truth.Problem.Domain
	count := b.checkCount(b.problem)
	if b.study.Samples.File != nil {
		return score.Between(domain, b.samples.Points, count)
	}
	return score.Draws(3).Draw(count, domain.Box, domain.Log)
}

func (b *bench) checkPoints() [][]float64 {
	if b.checks == nil {
		return nil
	}
	return b.checks.Points
}

// survey records what is known of the problem whatever the strategy.
func (b *bench) survey(ctx context.Context, stored *record.Problem) (err error) {
	stored.Unknowns = b.problem.Unknowns
	stored.MaxResidual = b.samples.MaxResidual
	stored.MaxNorm = slices.Max(b.samples.Norms)
	if err := b.price(ctx, stored); err != nil {
		return err
	}
	if refiner, ok := b.problem.Definition.(problem.Refiner); ok {
		distance, err := refiner.Discretisation(ctx, b.samples.Points, b.samples.Truth, b.samples.Norms)
		if err != nil {
			return err
		}
		stored.Discretisation = number.Value(distance)
	}
	meanError, err := b.meanError(ctx)
	if err != nil {
		return err
	}
	stored.MeanError = number.Value(meanError)
	stored.Notices = slices.Concat(b.problem.Notices, b.meanNotices(meanError))
	b.checks, err = b.solve(ctx, b.drawChecks())
	if err == nil && b.study.Diagnostics {
		err = b.layGroundwork(ctx)
	}
	return err
}
