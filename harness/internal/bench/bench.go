// Package bench makes a problem ready for strategies: it computes the truth at the test samples, and all else
// that does not depend on a strategy.
package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/budget"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/study"
)

// A Bench is a problem whose solver is set up and whose truth is known. It does not change.
type Bench struct {
	Study   *study.Study
	Problem *problem.Instance
	Truth   truth.Truth
	// Samples measures errors as the study asks, relative or absolute. Absolute has the same solutions, and is never relative.
	Samples, Absolute *score.Samples
	// Scale is the typical norm of a solution, by which a relative tolerance becomes an absolute one.
	// It is found only if the study's errors are relative, or it has no tolerance.
	Scale float64
	// Folds share out the samples, and each has a model of its own. Without cross-validation the bench is its only fold.
	Folds []Fold

	scratch string // the folder of the truth solutions, or "" if they are in memory
}

// Open sets up a problem's solver and computes its truth. The folder is that of the results.
func Open(ctx context.Context, s *study.Study, in *problem.Instance, folder string, display progress.Display) (*Bench, error) {
	runtime.GC() // so that the last problem's truth makes room for this one's
	b := &Bench{Study: s, Problem: in}
	if err := b.solveSamples(ctx, folder, display); err != nil {
		b.Close()
		return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", in.Name, err))
	}
	return b, nil
}

// solveSamples fills in the bench. If it fails, the bench must still be closed.
func (b *Bench) solveSamples(ctx context.Context, folder string, display progress.Display) (err error) {
	in := b.Problem
	bar := display.Bar("truth: "+in.Name, in.Count())
	defer bar.Done()
	budget.LimitGarbage(in, 0)
	if b.Truth, err = in.Open(ctx, problem.Workplace{Folder: folder, Timed: true, Logf: display.Printf}); err != nil {
		return err
	}
	if b.scratch, err = budget.ScratchFolder(in, SolutionCount(b.Study, in)); err != nil {
		return err
	}
	budget.LimitGarbage(in, b.Resident())
	display.Logf("%s: %d truth solutions of %d unknowns, kept in %s",
		in.Name, in.Count(), in.Unknowns, cmp.Or(b.scratch, "memory"))
	if err := b.solveAt(ctx, in.Points(), bar.Add); err != nil {
		return err
	}
	return b.openFolds(ctx)
}

// solveAt makes the points the bench's samples, and calls solved with each number of them that it has finished.
func (b *Bench) solveAt(ctx context.Context, points [][]float64, solved func(count int)) (err error) {
	if b.Absolute, err = score.Solve(ctx, b.Truth, points, b.scratch, solved); err != nil {
		return err
	}
	b.Samples = b.inStudysMeasure(b.Absolute)
	if NeedsScale(b.Study) {
		if b.Scale, err = b.typicalNorm(ctx); err != nil {
			return err
		}
	}
	_, err = b.Truth.Space().Riesz() // so that no strategy pays for being the first to need it
	return err
}

// Close frees the disk space of the truth solutions.
func (b *Bench) Close() {
	b.Absolute.Close()
	for _, fold := range b.Folds {
		if fold.Bench != b {
			fold.Close()
		}
	}
}

// Resident returns the most states that are in memory at a time.
func (b *Bench) Resident() int {
	if b.scratch != "" {
		return 0
	}
	return SolutionCount(b.Study, b.Problem) * b.Problem.Times.Frames()
}

// Elliptic returns the problem's matrices and bounds if it is elliptic, and otherwise nil.
func (b *Bench) Elliptic() *fem.Problem {
	if !b.Problem.Offers.Has(capability.Elliptic) {
		return nil
	}
	return truth.Shown(b.Truth)
}

// inStudysMeasure makes the errors at the samples relative if the study asks for that.
func (b *Bench) inStudysMeasure(s *score.Samples) *score.Samples {
	if b.Study.Relative {
		return s.Relative()
	}
	return s
}

// Solve returns the truth at points of the harness's own choosing, with the study's kind of error.
// It leaves out those at which the equation has no solution, and returns nil if none is left.
func (b *Bench) Solve(ctx context.Context, points [][]float64) (*score.Samples, error) {
	for len(points) > 0 {
		s, err := score.Solve(ctx, b.Truth, points, b.scratch, func(int) {})
		if err == nil {
			return b.inStudysMeasure(s), nil
		}
		failure, ok := errors.AsType[*fem.PointError](err)
		if !ok {
			return nil, err
		}
		left := slices.DeleteFunc(slices.Clone(points), func(y []float64) bool { return slices.Equal(y, failure.Point) })
		if len(left) == len(points) {
			return nil, err
		}
		points = left
	}
	return nil, nil
}

// NeedsScale reports whether what strategies are told of the tolerance depends on the size of the solutions.
func NeedsScale(s *study.Study) bool { return s.Relative || s.Tolerance() == 0 }

// typicalNorm returns the norm of u at the centre. Where that is zero or not to be had, the samples' median stands in.
// Of a data set it takes the median of the training part: strategies are told the result, which must not leak the test part.
// A centred solution is close to zero at the centre, so there it takes the median of those that gave the mean.
func (b *Bench) typicalNorm(ctx context.Context) (float64, error) {
	if data, ok := b.Truth.(truth.DataSet); ok {
		var norms []float64
		err := eachTraining(ctx, data, func(s *score.Samples) error {
			norms = append(norms, s.TrainingNorms()...)
			return nil
		})
		if err != nil {
			return 0, err
		}
		return medianNorm(norms), nil
	}
	space := b.Truth.Space()
	points := [][]float64{space.Centre()}
	if space.Standard != nil {
		points = space.Standard.Points
	}
	typical, err := b.Solve(ctx, points)
	if err != nil {
		return 0, err
	}
	defer typical.Close()
	median := medianNorm(b.Samples.TrainingNorms())
	if typical == nil {
		return median, nil
	}
	if norm := number.Median(typical.TrainingNorms()); norm > 1e-12*median {
		return norm, nil
	}
	return median, nil
}

// medianNorm returns the median, or else the largest, or else 1. It scales a tolerance, so it must not be zero.
func medianNorm(norms []float64) float64 { return cmp.Or(number.Median(norms), slices.Max(norms), 1) }

// eachTraining visits the training part of a data set, a block at a time.
func eachTraining(ctx context.Context, data truth.DataSet, visit func(*score.Samples) error) error {
	for points := range slices.Chunk(data.Training(), min(fem.BlockSize, data.Space().Batch())) {
		s, err := score.Solve(ctx, data, points, "", func(int) {})
		if err != nil {
			return err
		}
		if err := visit(s); err != nil {
			return err
		}
	}
	return nil
}
