package row

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rombench/rombench/harness/internal/budget"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
)

// Searched is the outcome of a job's search. A job that needs none has the zero Searched.
type Searched struct {
	Found *score.Found
	Err   error
	// borrowed says that the strategy was told another row's tolerance.
	borrowed bool
	// builds and startup are what the search showed of the plugin's costs, on the first fold.
	builds  []meter.Work
	startup time.Duration
	// spent is what the job has used of its timeout.
	spent time.Duration
}

// Recalled stands for the search of an earlier run, which found the dimension.
func Recalled(dimension int) Searched {
	return Searched{Found: &score.Found{Point: score.Point{Dimension: dimension}}}
}

// SearchAll runs the searches of jobs on one bench. Jobs that differ in their tolerance alone share one.
// Searches are not timed, so they run side by side, as far as memory allows.
func SearchAll(ctx context.Context, setups []Setup, display progress.Display) []Searched {
	outcomes := make([]Searched, len(setups))
	groups := groupBySearch(setups)
	if len(groups) == 0 {
		return outcomes
	}
	b := setups[0].Bench
	bar := display.Bar("search: "+b.Problem.Name, len(groups))
	defer bar.Done()
	var running errgroup.Group
	running.SetLimit(budget.Searches(b.Problem, b.Resident(), b.Study.MaxDimension))
	for _, group := range groups {
		running.Go(func() error {
			var members []Setup
			for _, i := range group {
				members = append(members, setups[i])
			}
			for k, outcome := range searchTogether(ctx, members, 0) {
				outcomes[group[k]] = outcome
			}
			bar.Add(1)
			return nil
		})
	}
	_ = running.Wait() // failures are in the outcomes
	return outcomes
}

// groupBySearch groups the positions of the jobs that can share a search.
// Each group runs from the loosest tolerance to the tightest.
func groupBySearch(setups []Setup) (groups [][]int) {
	type task struct {
		method       string
		maxSnapshots int
		seed         uint64
	}
	positions := map[task]int{}
	for i, setup := range setups {
		j := setup.Job
		if !j.Searches() {
			continue
		}
		key := task{strings.TrimSuffix(j.Label, j.Suffix), j.MaxSnapshots, j.TrainingSeed}
		if _, known := positions[key]; !known {
			positions[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[positions[key]] = append(groups[positions[key]], i)
	}
	for _, group := range groups {
		slices.SortFunc(group, func(a, b int) int { return cmp.Compare(setups[b].Job.Tolerance, setups[a].Job.Tolerance) })
	}
	return groups
}

// Search finds the dimension of one job, if it needs that.
func Search(ctx context.Context, setup Setup) Searched {
	if !setup.Job.Searches() {
		return Searched{}
	}
	return searchAlone(ctx, setup, 0)
}

// searchAlone finds the dimension of one job, which has used so much of its timeout before.
func searchAlone(ctx context.Context, setup Setup, before time.Duration) Searched {
	return searchTogether(ctx, []Setup{setup}, before)[0]
}

// searchTogether finds the dimensions of one nested strategy for several tolerances, the loosest first.
// The strategy is told the tightest. Its process sees the test samples, so only the dimensions are taken from it,
// and the rows' models are built by other processes.
func searchTogether(ctx context.Context, setups []Setup, before time.Duration) (outcomes []Searched) {
	tightest := len(setups) - 1
	watch := process.StartStopwatch()
	spent, err := withSearch(ctx, setups[tightest], before, func(search *score.Search, costs func() Searched) error {
		for k, setup := range setups {
			found, err := search.Find(setup.Job.Tolerance)
			if err != nil {
				return err
			}
			outcome := costs()
			outcome.Found = found
			outcome.borrowed = k != tightest
			if watch.Suspended() {
				outcome.builds = nil
			}
			outcomes = append(outcomes, outcome)
		}
		return nil
	})
	if err == nil {
		return outcomes
	}
	// The tightest job has failed. The others that are left may do well if the strategy is told a looser tolerance.
	if len(outcomes) < tightest && ctx.Err() == nil {
		outcomes = append(outcomes, searchTogether(ctx, setups[len(outcomes):tightest], before)...)
	}
	for len(outcomes) < len(setups) {
		outcomes = append(outcomes, Searched{Err: err, spent: spent})
	}
	return outcomes
}

// withSearch calls use with a search, and with a function that says what that has cost so far.
// It takes and returns what the job has used of its timeout.
//
// A single fold keeps one process, whose model may grow. Several may be too many to keep, and start one for each build.
func withSearch(
	ctx context.Context, setup Setup, before time.Duration, use func(search *score.Search, costs func() Searched) error,
) (time.Duration, error) {
	b := setup.Bench
	if len(b.Folds) == 1 {
		return withRecorder(ctx, setup, before, func(s session, recorder *meter.Recorder) error {
			return use(score.NewSearch(recorder, b.Samples, b.Study.MaxDimension), func() Searched {
				return Searched{builds: recorder.Builds, startup: s.plugin.Startup(), spent: s.spent()}
			})
		})
	}
	costs := Searched{spent: before}
	var folds []score.Fold
	for k, fold := range b.Folds {
		visit := func(build func(score.Nested) error) (err error) {
			costs.spent, err = withRecorder(ctx, setup.On(fold), costs.spent, func(s session, recorder *meter.Recorder) error {
				err := build(recorder)
				if k == 0 {
					costs.builds = append(costs.builds, recorder.Builds...)
					costs.startup = s.plugin.Startup()
				}
				return err
			})
			return nameFold(b, k, err)
		}
		folds = append(folds, score.Fold{Samples: fold.Samples, Visit: visit})
	}
	err := use(score.NewJointSearch(folds, b.Study.MaxDimension), func() Searched { return costs })
	return costs.spent, err
}

// withRecorder is withProcess with a plugin that is loaded, and keeps account of its builds.
func withRecorder(
	ctx context.Context, setup Setup, before time.Duration, f func(session, *meter.Recorder) error,
) (time.Duration, error) {
	return withProcess(ctx, setup, before, func(s session) error {
		if err := s.plugin.Load(s.task); err != nil {
			return err
		}
		return f(s, &meter.Recorder{Plugin: s.plugin})
	})
}
