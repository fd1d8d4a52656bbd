// Package meter takes the costs of a plugin's model, and names the shortcuts that would flatter them.
// docs/measurement.md gives the rules. Nothing else may run while it measures.
//
// [Measure] has one fresh process build a model, and returns a [Reading]. The readings of a row, with its
// errors and what [Witness] finds of a decoder, make up the [Evidence], from which the warnings follow.
package meter

import (
	"runtime"
	"time"

	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// Reading is what one fresh process built, and what that cost.
type Reading struct {
	*model.Outline
	Model model.Model
	Work
	Offers capability.Set
	// Checks holds the answers at the points that the caller wanted checked.
	Checks []model.Answer

	startup, cpu         time.Duration
	online, state, batch float64 // seconds a point
	memory               uint64

	// The rest are the signs of shortcuts, which Evidence weighs.
	load          float64        // the processors that were kept busy, or 0 unless they were surely more than the threads
	threads       int            // the processors that the plugin was allowed
	lateSolves    int            // the truth solves after the build
	deferred      time.Duration  // the work that was put off until the first queries, or went on in the background
	restless      bool           // whether the background work outlasted the wait for it
	probes        []model.Answer // a decoder's answers at the points where Witness examines it
	idleLoop      bool           // whether the timing loop did far less than Evaluate
	batchDiverges bool           // whether a batch got other answers than single queries
}

// Work is what the offline stage took, up to some dimension.
type Work struct {
	Asked, Dimension  int // the most vectors that the build was allowed, and those that it made
	Solves, Snapshots int
	Offline           time.Duration
}

// A Recorder is a loaded plugin that keeps account of its builds.
type Recorder struct {
	*host.Plugin
	// Builds has the cost of each model. That of a model which grew from an earlier one includes the earlier one's.
	Builds []Work
}

// Build builds, and adds to Builds.
func (r *Recorder) Build(dimension int) (*model.Outline, error) {
	outline, work, err := buildAfter(r.Builds, r.Plugin, dimension)
	if err != nil {
		return nil, err
	}
	r.Builds = append(r.Builds, work)
	return outline, nil
}

// buildAfter builds in a process that has made the earlier builds, and returns all that the model has cost.
func buildAfter(earlier []Work, plugin offlineStage, dimension int) (*model.Outline, Work, error) {
	before := plugin.Usage()
	outline, err := plugin.Build(dimension)
	if err != nil {
		return nil, Work{}, err
	}
	after := plugin.Usage()
	work := Work{
		Asked:     dimension,
		Dimension: outline.Dimension(),
		Solves:    after.Solves - before.Solves,
		Snapshots: after.Snapshots,
		Offline:   outline.Elapsed - (after.Waited - before.Waited),
	}
	if outline.Grows && len(earlier) > 0 {
		last := earlier[len(earlier)-1]
		work.Solves += last.Solves
		work.Offline += last.Offline
	}
	return outline, work, nil
}

// Measure has a process that has just started build a model of at most the dimension, and times its queries.
// The plugin also answers at the checks, which may be none.
func Measure(plugin Plugin, task host.Task, dimension int, checks [][]float64) (*Reading, error) {
	runtime.GC() // Otherwise the harness might collect its garbage on the plugin's time.
	return measure(systemClock{}, plugin, task, dimension, checks)
}

func measure(clock clock, plugin Plugin, task host.Task, dimension int, checks [][]float64) (r *Reading, err error) {
	r = &Reading{Offers: truth.Offers(task.Truth), startup: plugin.Startup()}
	r.threads = clock.Threads()
	ours := clock.OwnTime()
	span := startSpan(clock, plugin)
	if err := plugin.Load(task); err != nil {
		return nil, err
	}
	if r.Outline, err = plugin.Build(dimension); err != nil {
		return nil, err
	}
	wall, cpu := span.end(r)
	usage := plugin.Usage()
	// The wait for a user's solver depends on what its cache holds, so a fixed price takes the place of that wait.
	r.Work = Work{
		Asked:     dimension,
		Dimension: r.Outline.Dimension(),
		Solves:    usage.Solves,
		Snapshots: usage.Snapshots,
		Offline:   max(wall-usage.Waited, 0) + usage.Charged,
	}
	r.cpu = cpu + clock.OwnTime() - ours + usage.Charged
	r.settle(plugin)
	// The basis is taken before any point is sent, so that the plugin cannot fit it to the points.
	if r.Model, err = plugin.Model(); err != nil {
		return nil, err
	}
	r.memory = plugin.PeakMemory()
	if err := r.timeQueries(clock, plugin, task.Truth.Space(), checks); err != nil {
		return nil, err
	}
	r.Offline += r.deferred
	r.lateSolves = plugin.Usage().Solves - usage.Solves
	return r, nil
}

// settle waits for work that goes on after the build has returned, in a thread or a child process, and charges it.
func (r *Reading) settle(plugin Plugin) {
	// The threads of BLAS and OpenMP spin for up to 0.2 s after their last job, which is no work of the strategy's.
	const spinning, leastWork = 300 * time.Millisecond, 100 * time.Millisecond
	wall, cpu, rested := plugin.Settle(max(time.Minute, 10*r.Offline))
	r.restless = !rested
	if wall > spinning && cpu > leastWork {
		r.deferred += wall
		r.cpu += cpu
	}
}

// Costs returns the reading as one repeat of a row.
func (r *Reading) Costs() record.Costs {
	c := record.Costs{
		Rules: record.Rules, OfflineSeconds: []float64{r.Offline.Seconds()}, OnlineSeconds: []float64{r.online},
		StateSeconds: []float64{r.state},
		CPUSeconds:   []float64{r.cpu.Seconds()}, StartupSeconds: []float64{r.startup.Seconds()}, PeakMemory: r.memory,
	}
	if r.batch > 0 {
		c.BatchSeconds = []float64{r.batch}
	}
	return c
}

// A span is a stretch of a plugin's work.
type span struct {
	clock  clock
	plugin Plugin
	start  time.Time
	cpu    time.Duration
}

func startSpan(clock clock, plugin Plugin) span {
	cpu := plugin.ProcessorTime()
	return span{clock: clock, plugin: plugin, start: clock.Now(), cpu: cpu}
}

// end returns the wall and processor time of the span, and notes in the reading if the plugin kept more
// processors busy than it has threads. A busy machine can hide that, but cannot make it appear.
func (s span) end(r *Reading) (wall, cpu time.Duration) {
	// The allowances are for the threads that serve gRPC, and for the ticks in which the system counts processor time.
	const factor, margin = 1.3, 0.04
	wall = s.clock.Now().Sub(s.start)
	cpu = s.plugin.ProcessorTime() - s.cpu
	// The plugin may have worked while its processor time was read, so that is compared with a longer wall time.
	outer := s.clock.Now().Sub(s.start).Seconds()
	if cpu.Seconds() > factor*float64(r.threads)*outer+margin {
		r.load = max(r.load, cpu.Seconds()/outer)
	}
	return wall, cpu
}

// expansion returns the time from a library's answer to the full vector, on one thread.
func expansion(clock clock, m model.Library, space *truth.Space, answers []model.Answer) float64 {
	u := make([]float64, space.Unknowns())
	var times []float64
	for next := 0; len(times) < 3; {
		start := clock.Now()
		count := 0
		for ; count == 0 || clock.Now().Sub(start) < time.Millisecond; count++ {
			clear(u)
			m.Expand(u, answers[next%len(answers)])
			next++
		}
		times = append(times, clock.Now().Sub(start).Seconds()/float64(count))
	}
	return number.Median(times)
}
