// Package meter takes the costs of a plugin's model, and names the shortcuts that would flatter
// them. docs/measurement.md gives the rules. Nothing else may run while it measures.
package meter

import (
	"runtime"
	"time"

	"github.com/rombench/rombench/harness/internal/machine/process"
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

	// What the shortcuts show in.
	load          float64 // processors kept busy, if they were surely more than the threads
	lateSolves    int
	deferred      time.Duration  // work that was put off until the first queries, or went on in the background
	restless      bool           // the background work did not end
	probes        []model.Answer // a decoder's, for Witness
	idleLoop      bool
	batchDiverges bool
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
	Builds []Work // each with all that the model then had cost
}

// Build builds, and adds to Builds.
func (r *Recorder) Build(dimension int) (*model.Outline, error) {
	before := r.Usage()
	outline, err := r.Plugin.Build(dimension)
	if err != nil {
		return nil, err
	}
	after := r.Usage()
	work := Work{
		dimension, outline.Dimension(), after.Solves - before.Solves, after.Snapshots,
		outline.Elapsed - (after.Waited - before.Waited),
	}
	if n := len(r.Builds); outline.Grows && n > 0 {
		work.Solves = work.Solves + r.Builds[n-1].Solves
		work.Offline = work.Offline + r.Builds[n-1].Offline
	}
	r.Builds = append(r.Builds, work)
	return outline, nil
}

// Measure has a process that has just started build a model of at most the dimension, and times its
// queries. It takes the model before it sends any point. The plugin answers at the checks too, which may be none.
func Measure(plugin *host.Plugin, task host.Task, dimension int, checks [][]float64) (r *Reading, err error) {
	r = &Reading{Offers: truth.Offers(task.Truth), startup: plugin.Startup()}
	runtime.GC() // so that the collector does not run on the plugin's time
	ours := process.OwnTime()
	span := startSpan(plugin)
	if err := plugin.Load(task); err != nil {
		return nil, err
	}
	if r.Outline, err = plugin.Build(dimension); err != nil {
		return nil, err
	}
	wall, cpu := span.end(r)
	usage := plugin.Usage()
	r.Work = Work{dimension, r.Outline.Dimension(), usage.Solves, usage.Snapshots, max(wall-usage.Waited, 0) + usage.Charged}
	r.cpu = cpu + process.OwnTime() - ours + usage.Charged
	r.settle(plugin)
	if r.Model, err = plugin.Model(); err != nil {
		return nil, err
	}
	r.memory = plugin.PeakMemory()
	if err := r.timeQueries(plugin, task.Truth.Space(), checks); err != nil {
		return nil, err
	}
	r.Offline += r.deferred
	r.lateSolves = plugin.Usage().Solves - usage.Solves
	return r, nil
}

// settle waits for work that goes on after the build has returned, in a thread or a child process, and charges it.
func (r *Reading) settle(plugin *host.Plugin) {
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
	plugin *host.Plugin
	start  time.Time
	cpu    time.Duration
}

func startSpan(plugin *host.Plugin) span {
	cpu := plugin.ProcessorTime()
	return span{plugin, time.Now(), cpu}
}

// end returns the wall and processor time of the span, and notes if the plugin kept more processors busy
// than it has threads. A busy machine can only hide that. The allowance is for the clock's ticks and for transport.
func (s span) end(r *Reading) (wall, cpu time.Duration) {
	wall = time.Since(s.start)
	cpu = s.plugin.ProcessorTime() - s.cpu
	if outer := time.Since(s.start).Seconds(); cpu.Seconds() > 1.3*float64(runtime.GOMAXPROCS(0))*outer+0.04 {
		r.load = max(r.load, cpu.Seconds()/outer)
	}
	return wall, cpu
}

// expansion returns the time from a library's answer to the full vector, on one thread.
func expansion(m model.Library, space *truth.Space, answers []model.Answer) float64 {
	u := make([]float64, space.Unknowns())
	var times []float64
	for next := 0; len(times) < 3; {
		start := time.Now()
		count := 0
		for ; count == 0 || time.Since(start) < time.Millisecond; count++ {
			clear(u)
			m.Expand(u, answers[next%len(answers)])
			next++
		}
		times = append(times, time.Since(start).Seconds()/float64(count))
	}
	return number.Median(times)
}
