package meter

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/shared/wire"
)

const (
	ms = time.Millisecond
	µs = time.Microsecond
)

// A computer is a clock that moves only as its plugins work.
type computer struct {
	now     time.Time
	own     time.Duration
	threads int
	noise   *rand.Rand // nil on a quiet computer
}

// Now itself takes a microsecond, or a loop that watches the clock would never end.
// That is thus the time from a library's answer to its state.
func (c *computer) Now() time.Time {
	c.now = c.now.Add(µs)
	return c.now
}

func (c *computer) OwnTime() time.Duration { return c.own }

func (c *computer) Threads() int { return c.threads }

// run passes the time of one call, and returns its wall time and the time that its work took on a processor.
// With noise the work is up to 40% slower, and one call in ten waits for up to 15 ms.
func (c *computer) run(work time.Duration) (wall, busy time.Duration) {
	wait := 100 * µs
	if c.noise != nil {
		work += time.Duration(0.4 * c.noise.Float64() * float64(work))
		wait += time.Duration(c.noise.Int64N(int64(200 * µs)))
		if c.noise.IntN(10) == 0 {
			wait += time.Duration(c.noise.Int64N(int64(15 * ms)))
		}
	}
	c.now = c.now.Add(work + wait)
	return work + wait, work
}

// A fake is one process of a strategy. Its fields say what each stage costs, and which shortcuts it takes.
type fake struct {
	language   string
	startup    time.Duration
	load       time.Duration
	build      time.Duration
	usage      host.Usage    // of one build
	processors float64       // that it keeps busy while it works
	background time.Duration // the work that goes on after the build
	outline    model.Outline

	query, decoding        time.Duration
	firstQuery, firstState time.Duration // the work that is put off until then
	loopShare              float64       // the share of a query's work that its timing loop does
	remembers              bool          // whether a point that it has seen costs nothing
	solvesOnline           bool
	batchError             float64
	encode                 func(y []float64) []float64
	decode                 func(latent []float64) ([]float64, error)

	computer       *computer
	used           host.Usage
	cpu            time.Duration
	points         [][]float64
	seen           map[[2]float64]bool
	sawPointsFirst bool // whether it had points before it gave up its basis
}

// honest returns a library that takes 1 s to build and 100 µs to query, and hides nothing.
func honest(c *computer) *fake {
	return &fake{
		language:   "go",
		startup:    20 * ms,
		build:      time.Second,
		usage:      host.Usage{Solves: 20, Snapshots: 20},
		processors: 1,
		outline:    model.Outline{Sizes: []int{2}},
		query:      100 * µs,
		loopShare:  1,
		encode:     slices.Clone[[]float64],
		decode:     func(latent []float64) ([]float64, error) { return slices.Clone(latent), nil },
		computer:   c,
		seen:       map[[2]float64]bool{},
	}
}

func (f *fake) work(d time.Duration) time.Duration {
	wall, busy := f.computer.run(d)
	f.cpu += time.Duration(f.processors * float64(busy))
	return wall
}

func (f *fake) Description() *wire.Description { return &wire.Description{Language: f.language} }
func (f *fake) Startup() time.Duration         { return f.startup }
func (f *fake) ProcessorTime() time.Duration   { return f.cpu }
func (f *fake) Usage() host.Usage              { return f.used }
func (*fake) PeakMemory() uint64               { return 1 << 20 }
func (*fake) Stopped() error                   { return nil }

func (f *fake) Load(host.Task) error {
	f.work(f.load)
	return nil
}

func (f *fake) Build(int) (*model.Outline, error) {
	outline := f.outline
	outline.Elapsed = f.work(f.build) + f.usage.Waited
	f.computer.now = f.computer.now.Add(f.usage.Waited)
	f.used.Solves += f.usage.Solves
	f.used.Snapshots += f.usage.Snapshots
	f.used.Waited += f.usage.Waited
	f.used.Charged += f.usage.Charged
	return &outline, nil
}

func (f *fake) Settle(patience time.Duration) (wall, cpu time.Duration, rested bool) {
	before := f.cpu
	wall = f.work(min(f.background, patience))
	return wall, f.cpu - before, f.background <= patience
}

func (f *fake) Model() (model.Model, error) {
	f.sawPointsFirst = f.points != nil
	if !f.outline.Decoder {
		return model.Library{{{1, 0}, {0, 1}}}, nil
	}
	return model.Decoder(f.states), nil
}

func (f *fake) states(latent [][]float64) (states [][]float64, err error) {
	for _, z := range latent {
		u, err := f.decode(z)
		if err != nil {
			return nil, err
		}
		states = append(states, u)
	}
	return states, nil
}

func (f *fake) SetPoints(points [][]float64) error {
	f.points = points
	f.work(0)
	return nil
}

// queries returns the work of answering at every point once.
func (f *fake) queries() time.Duration {
	work := f.firstQuery
	f.firstQuery = 0
	if f.solvesOnline {
		f.used.Solves += len(f.points)
	}
	if !f.remembers {
		return work + f.query*time.Duration(len(f.points))
	}
	for _, y := range f.points {
		work += f.query / 100
		if !f.seen[[2]float64(y)] {
			f.seen[[2]float64(y)] = true
			work += f.query
		}
	}
	return work
}

func (f *fake) Evaluate(int, ...int) (answers []model.Answer, err error) {
	f.work(f.queries())
	for _, y := range f.points {
		answers = append(answers, model.Answer{Coefficients: f.encode(y)})
	}
	return answers, nil
}

func (f *fake) EvaluateBatch(dimension int) ([]model.Answer, error) {
	answers, err := f.Evaluate(dimension)
	for _, a := range answers {
		a.Coefficients[0] += f.batchError
	}
	return answers, err
}

func (f *fake) Repeat(kind wire.RepeatRequest_Work, _, loops int) (time.Duration, error) {
	if f.loopShare == 0 {
		return f.work(0), nil
	}
	var work time.Duration
	for range loops {
		work += time.Duration(f.loopShare * float64(f.queries()))
		if kind == wire.RepeatRequest_WORK_STATES {
			work += f.firstState + f.decoding*time.Duration(len(f.points))
			f.firstState = 0
		}
	}
	if kind == wire.RepeatRequest_WORK_BATCH {
		work /= 10
	}
	return f.work(work), nil
}

// square is an elliptic problem of two parameters and two unknowns. The fakes never solve it.
type square struct{ truth.System }

func (square) Problem() *fem.Problem { return &fem.Problem{} }

func (square) Space() *truth.Space {
	return &truth.Space{
		Domain: fem.Domain{Box: fem.Box{Lo: []float64{-1, -1}, Hi: []float64{1, 1}}},
		Inner:  fem.NewSparse(2, []fem.Entry{{Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1}}),
	}
}

func task() host.Task { return host.Task{Truth: square{}} }

// gather measures a strategy as a study of two repeats does. Each process is honest until change has made it otherwise.
func gather(t *testing.T, c *computer, change func(*fake)) *Evidence {
	t.Helper()
	e := &Evidence{Errors: []float64{1e-3}, Size: 1, Noise: 1e-12}
	for range 2 {
		plugin := honest(c)
		change(plugin)
		r, err := measure(c, plugin, task(), 50, nil)
		if err != nil {
			t.Fatal(err)
		}
		e.Language = plugin.language
		e.Readings = append(e.Readings, r)
	}
	return e
}

// everywhere runs a test on a quiet computer and on many noisy ones, all with one thread.
// The test is told by what share a time may be off there.
func everywhere(t *testing.T, test func(c *computer, slack float64)) {
	t.Helper()
	test(&computer{threads: 1}, 0.01)
	for seed := range uint64(20) {
		if t.Failed() {
			return
		}
		t.Logf("with the noise of seed %d", seed)
		test(&computer{threads: 1, noise: rand.New(rand.NewPCG(seed, 0))}, 0.5)
	}
}
