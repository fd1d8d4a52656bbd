package bench

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/study"
)

// StressPoints is the number of random points in the stress test. Half as many corners go with them.
const StressPoints = 128

// A Survey is what a run needs of a problem beyond its samples, whatever the strategy.
type Survey struct {
	// TruthSeconds has the time of one solve, for each repeat. A user's solver has one price, and a data set none.
	TruthSeconds []float64
	// SolverStartup is what each call of a user's solver takes beside its solves.
	SolverStartup time.Duration
	// Discretisation estimates how far the truth is from the solution of the PDE.
	Discretisation number.Value
	// MeanError is the largest error of always answering with the mean solution.
	MeanError number.Value
	// Notices say what the survey found that the user should know.
	Notices []string
	// Checks are random points at which the timed answers are scored. It is nil where there are none to be had.
	Checks *score.Samples
	// swamped says that a notice names a part of the solutions that hides the rest, with its cure.
	swamped bool

	// The rest is for the diagnostics. Stress is nil where the harness does not solve, since that would cost too much.
	Stress   *score.Samples
	Floors   map[float64]int // by tolerance
	LoadNorm float64         // of an elliptic problem
}

// Close frees the disk space of the survey's solutions.
func (s *Survey) Close() {
	s.Checks.Close()
	s.Stress.Close()
}

// Known is what an earlier survey of the same problem has found, and what takes long to find again. Either may be missing.
type Known struct {
	Discretisation number.Value
	Floors         map[float64]int // by tolerance
}

// Survey finds what the rows of a run share. It times the truth solver, so nothing else may be running.
func (b *Bench) Survey(ctx context.Context, known Known) (*Survey, error) {
	s := &Survey{Discretisation: known.Discretisation, Floors: map[float64]int{}}
	maps.Copy(s.Floors, known.Floors)
	steps := []func(context.Context, *Survey) error{
		b.surveyPrice, b.surveyDiscretisation, b.surveySwamping, b.surveyMean, b.surveyVanishing, b.surveyChecks,
	}
	if b.Study.Diagnostics {
		steps = append(steps, b.surveyStress, b.surveyFloors, b.surveyLoadNorm)
	}
	for _, step := range steps {
		if err := step(ctx, s); err != nil {
			s.Close()
			return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", b.Problem.Name, err))
		}
	}
	return s, nil
}

// CheckCount returns the number of points in a survey's Checks.
// A user's solver gets few or none, since it may take hours for one.
func CheckCount(s *study.Study, in *problem.Instance) int {
	switch {
	case in.Offers.Has(capability.Equation):
		return 2 * fem.BlockSize
	case in.Offers.Has(capability.Snapshots) && s.Diagnostics:
		return min(12, (in.Count()+3)/4)
	}
	return 0
}

// SolutionCount returns the most truth solutions that are kept at a time.
func SolutionCount(s *study.Study, in *problem.Instance) int {
	count := in.Count() + CheckCount(s, in)
	if in.Folds != nil {
		count += in.Count() // each fold has its own, since it may centre and scale them
	}
	if s.Diagnostics {
		const boxCorners, cellCorners = StressPoints / 2, StressPoints
		count += StressPoints + boxCorners + cellCorners
	}
	return count
}

func (b *Bench) surveyDiscretisation(ctx context.Context, s *Survey) error {
	refiner, ok := b.Problem.Prepared.(problem.Refiner)
	if !ok || s.Discretisation.Known() {
		return nil
	}
	distance, err := refiner.Discretisation(ctx, b.Samples.Points, b.Samples.Solutions, b.Samples.Norms)
	s.Discretisation = number.Value(distance)
	return err
}

// surveyChecks solves at fresh points that are distributed as the samples are,
// so that a model which has not seen the samples has about the same errors on both.
func (b *Bench) surveyChecks(ctx context.Context, s *Survey) (err error) {
	domain := &b.Truth.Space().Domain
	count := CheckCount(b.Study, b.Problem)
	if b.Study.Samples.File != nil {
		s.Checks, err = b.Solve(ctx, score.Between(domain, b.Samples.Points, count))
	} else {
		s.Checks, err = b.Solve(ctx, score.Draws(score.ForChecks).Draw(count, domain.Box, domain.Log))
	}
	return err
}

func (b *Bench) surveyStress(ctx context.Context, s *Survey) (err error) {
	if b.Problem.Offers.Has(capability.Equation) {
		s.Stress, err = b.Solve(ctx, score.StressPoints(&b.Truth.Space().Domain, StressPoints))
	}
	return err
}

func (b *Bench) surveyFloors(_ context.Context, s *Survey) error {
	tolerances := b.Study.Tolerances()
	lacks := func(tolerance float64) bool {
		_, known := s.Floors[tolerance]
		return !known
	}
	// The states of trajectories are too many for this. Their rows have the error of the best approximation instead.
	if !b.Problem.Times.Steady() || !slices.ContainsFunc(tolerances, lacks) {
		return nil
	}
	spectrum, err := b.Samples.Spectrum(b.Study.Tolerance())
	for _, tolerance := range tolerances {
		s.Floors[tolerance] = spectrum.Floor(tolerance)
	}
	return err
}

func (b *Bench) surveyLoadNorm(ctx context.Context, s *Survey) error {
	p := b.Elliptic()
	if p == nil {
		return nil
	}
	inner, err := b.Truth.Space().Riesz()
	if err != nil {
		return err
	}
	norms, err := inner.DualNorms(ctx, [][]float64{p.Load})
	if err != nil {
		return err
	}
	s.LoadNorm = norms[0]
	return nil
}
