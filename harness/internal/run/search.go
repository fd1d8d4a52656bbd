package run

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
)

// searches reports whether the attempt's dimension is yet to be found.
func (a *attempt) searches() bool { return a.err == nil && a.nested && a.FixedDimension == 0 }

// searchAll runs the searches, one for all attempts that differ in their tolerance alone.
// They are not timed, so they run side by side, as far as memory allows.
func (b *bench) searchAll(ctx context.Context, attempts []*attempt, display *progress.Display) {
	var groups [][]*attempt
	for _, a := range attempts {
		if !a.searches() {
			continue
		}
		i := slices.IndexFunc(groups, func(g []*attempt) bool {
			return g[0].strategy == a.strategy && g[0].MaxSnapshots == a.MaxSnapshots && g[0].TrainingSeed == a.TrainingSeed
		})
		if i < 0 {
			i = len(groups)
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], a)
	}
	bar := display.Bar("search: "+b.problem.Name, len(groups))
	defer bar.Done()
	var running errgroup.Group
	room := machine.Memory() / b.problem.Bytes(b.residentVectors()+4*min(b.study.MaxDimension, 1000))
	running.SetLimit(max(1, min(runtime.GOMAXPROCS(0), int(room))))
	for _, group := range groups {
		running.Go(func() error {
			search(ctx, group...)
			bar.Add(1)
			return nil
		})
	}
	_ = running.Wait() // failures are in the attempts
}

// search finds the dimensions of one nested strategy for several tolerances, the loosest first. Its
// process sees the test samples, so nothing but those numbers is taken from it into the rows' models.
func search(ctx context.Context, attempts ...*attempt) {
	slices.SortFunc(attempts, func(a, b *attempt) int { return cmp.Compare(b.Tolerance, a.Tolerance) })
	tightest := attempts[len(attempts)-1]
	watch := process.StartStopwatch()
	spent, err := tightest.session(ctx, func(s *session) error {
		if err := s.Load(s.task); err != nil {
			return err
		}
		recorder := &meter.Recorder{Plugin: s.Plugin}
		search := score.NewSearch(recorder, tightest.samples, tightest.study.MaxDimension)
		for ; len(attempts) > 0; attempts = attempts[1:] {
			found, err := search.Find(attempts[0].Tolerance)
			if err != nil {
				return err
			}
			a := attempts[0]
			a.found, a.borrowed, a.spent = found, a != tightest, s.spent()
			if !watch.Suspended() {
				a.evidence.Search = recorder.Builds
			}
			a.evidence.Startup = min(a.evidence.Startup, s.Startup())
		}
		return nil
	})
	if err == nil {
		return
	}
	// Those that are left may do well if the strategy is told a looser tolerance.
	tightest.err, tightest.spent = err, spent
	if len(attempts) > 1 && ctx.Err() == nil {
		search(ctx, attempts[:len(attempts)-1]...)
	}
}
