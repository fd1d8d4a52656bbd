package meter

import (
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/wire"
)

const (
	// A pass should last this long, so that the cost of the call is a small part of it.
	enough = 10 * time.Millisecond
	// mostNumbers bounds the points of a pass, in float64s, since a very quick model would need millions.
	mostNumbers = 1 << 19
	// batchSize is the most points of a batch.
	batchSize = 1000
)

// A timer times a model on points that its process has never seen, so that no answer can be remembered.
type timer struct {
	clock     clock
	plugin    Plugin
	domain    *fem.Domain
	frames    int // the answers to one query: one for each stored time
	dimension int
	draws     sampling.Stream
	call      time.Duration // the time of a call that does nothing
	passes    []pass
}

// A pass is one loop through fresh points.
type pass struct {
	work    wire.RepeatRequest_Work
	points  int
	elapsed time.Duration
}

func newTimer(clock clock, plugin Plugin, space *truth.Space, dimension int) *timer {
	return &timer{
		clock:     clock,
		plugin:    plugin,
		domain:    &space.Domain,
		frames:    space.Times.Frames(),
		dimension: dimension,
		draws:     score.Draws(score.ForTiming),
		call:      time.Hour,
	}
}

// mostPoints returns the largest number of points in a pass of single queries.
func (t *timer) mostPoints() int { return max(1, mostNumbers/(t.domain.Dim()*t.frames)) }

func (t *timer) draw(count int) [][]float64 { return t.draws.Draw(count, t.domain.Box, t.domain.Log) }

// firstUse times the very first query, and a decoder's first state. They come before any other call,
// because they may wait for work in the background, and that work would otherwise get a head start.
func (t *timer) firstUse(decoder bool) error {
	start := t.clock.Now()
	_, _, err := t.evaluate(t.draw(1))
	t.passes = append(t.passes, pass{wire.RepeatRequest_WORK_QUERIES, 1, t.clock.Now().Sub(start)})
	if err != nil || !decoder {
		return err
	}
	elapsed, err := t.plugin.Repeat(wire.RepeatRequest_WORK_STATES, t.dimension, 1)
	t.passes = append(t.passes, pass{wire.RepeatRequest_WORK_STATES, 1, elapsed})
	return err
}

// timeEmptyCall finds what a call costs by itself. Noise only adds to that, so the least of a few counts.
func (t *timer) timeEmptyCall() error {
	for range 3 {
		elapsed, err := t.plugin.Repeat(wire.RepeatRequest_WORK_QUERIES, t.dimension, 0)
		if err != nil {
			return err
		}
		t.call = min(t.call, elapsed)
	}
	return nil
}

// timeQueries takes the online, state and batch times, and the answers at the checks.
func (r *Reading) timeQueries(clock clock, plugin Plugin, space *truth.Space, checks [][]float64) (err error) {
	t := newTimer(clock, plugin, space, r.Work.Dimension)
	span := startSpan(clock, plugin)
	if err := t.firstUse(r.Decoder); err != nil {
		return err
	}
	if r.Decoder {
		if r.probes, _, err = t.evaluate(t.draw(probeCount)); err != nil {
			return err
		}
	}
	if err := t.timeEmptyCall(); err != nil {
		return err
	}
	if r.online, err = t.seconds(wire.RepeatRequest_WORK_QUERIES, t.mostPoints()); err != nil {
		return err
	}
	// A long pass has shown already that the loop does work.
	if t.passes[len(t.passes)-1].elapsed < 10*enough {
		if err := t.checkLoops(); err != nil {
			return err
		}
	}
	answers, err := r.confirm(t, checks)
	if err != nil {
		return err
	}
	r.Checks = answers[:len(checks)*t.frames]
	if library, ok := r.Model.(model.Library); ok {
		r.state = r.online + float64(t.frames)*expansion(clock, library, space, answers)
	} else {
		r.state, err = t.seconds(wire.RepeatRequest_WORK_STATES, t.mostPoints())
	}
	if err != nil {
		return err
	}
	span.end(r)
	r.state = max(r.state, r.online) // A state takes a query, whatever the noise says.
	r.deferred += t.excess(wire.RepeatRequest_WORK_QUERIES, r.online) + t.excess(wire.RepeatRequest_WORK_STATES, r.state)
	if !r.Batch {
		return nil
	}
	return r.timeBatch(t)
}

// busy returns how long a call kept the plugin busy. On a crowded machine the wall time includes waiting for a
// processor, so the processor time counts in its place. But a plugin may also sleep, or wait for a
// device, so only a limited wait is forgiven.
func (t *timer) busy(call func() error) (time.Duration, error) {
	const forgiven = 60 * time.Millisecond
	before := t.plugin.ProcessorTime()
	start := t.clock.Now()
	err := call()
	wall := t.clock.Now().Sub(start)
	cpu := t.plugin.ProcessorTime() - before
	return min(wall, max(cpu, wall-forgiven)), err
}

// evaluate returns the answers at the points, and how long the plugin was busy with them.
func (t *timer) evaluate(points [][]float64) (answers []model.Answer, busy time.Duration, err error) {
	if err := t.plugin.SetPoints(points); err != nil {
		return nil, 0, err
	}
	busy, err = t.busy(func() (err error) {
		answers, err = t.plugin.Evaluate(t.dimension)
		return err
	})
	return answers, busy, err
}

// seconds returns the time of the work for one point: the median of three passes of at most so many points.
// It starts with a few points, and takes more until a pass is long enough to time.
func (t *timer) seconds(work wire.RepeatRequest_Work, most int) (float64, error) {
	// Passes that last this long vary little, so two of them will do.
	const plenty = time.Second
	var times []float64
	for count := min(8, most); ; {
		if err := t.plugin.SetPoints(t.draw(count)); err != nil {
			return 0, err
		}
		elapsed, err := t.plugin.Repeat(work, t.dimension, 1)
		if err != nil {
			return 0, err
		}
		t.passes = append(t.passes, pass{work, count, elapsed})
		// The time of a call is itself noisy, so it may take away no more than half of a pass.
		net := max(elapsed-t.call, elapsed/2)
		if net < enough/2 && count < most {
			// Any earlier pass of this size was long only through noise or a first use, so its time is dropped.
			count = min(most, int(math.Ceil(float64(count)*enough.Seconds()/net.Seconds())))
			times = nil
			continue
		}
		times = append(times, net.Seconds()/float64(count))
		long := slices.Min(times)*float64(count) > plenty.Seconds()
		if len(times) == 3 || (len(times) == 2 && long) {
			return number.Median(times), nil
		}
	}
}

// checkLoops refuses a plugin whose Repeat does nothing. However quick an honest model is,
// enough loops keep it busy for a time that can be measured.
func (t *timer) checkLoops() error {
	// A crowded machine can make an idle call look busy once, but hardly several times in a row.
	const needed = 3
	inARow := 0
	for loops := 1; loops <= 1<<21; {
		busy, err := t.busy(func() error {
			_, err := t.plugin.Repeat(wire.RepeatRequest_WORK_QUERIES, t.dimension, loops)
			return err
		})
		if err != nil {
			return err
		}
		if busy <= enough/4 {
			inARow = 0
			loops *= 8
			continue
		}
		inARow++
		if inARow == needed {
			return nil
		}
	}
	return errors.New("Repeat: more loops take no longer; evaluate every point in every loop")
}

// confirm checks the online time, which came from a loop whose results nobody sees. It times Evaluate, whose answers
// are seen, on other points. If every try takes more than twice as long as the loop, beyond what sending
// the answers explains, the time of Evaluate becomes the online time.
//
// The first try begins with the checks, and confirm returns the answers of that try.
func (r *Reading) confirm(t *timer, checks [][]float64) (first []model.Answer, err error) {
	count := int(min(max(enough.Seconds()/2/r.online, 4), batchSize))
	// This is a generous allowance, in seconds, for sending one answer.
	transport := 0.5e-6 + 50e-9*float64(t.dimension)
	if t.plugin.Description().GetLanguage() != "go" {
		transport += 3e-6 // An interpreter may handle the answers one by one.
	}
	transport *= float64(t.frames)
	// On a crowded machine several tries in a row can be kept waiting, so short ones are repeated more often.
	const fewest, most, patience = 4, 16, 4 * time.Second
	least := math.Inf(1)
	deadline := t.clock.Now().Add(patience)
	for try := 0; try < fewest || (try < most && t.clock.Now().Before(deadline)); try++ {
		points := append(slices.Clip(checks), t.draw(max(count-len(checks), 1))...)
		answers, elapsed, err := t.evaluate(points)
		if err != nil {
			return nil, err
		}
		checks = nil
		if try == 0 {
			first = answers
		}
		// A call that streams its answers costs more than an empty one.
		overhead := 3*t.call + time.Millisecond
		least = min(least, (elapsed-overhead).Seconds()/float64(len(points)))
		if least <= 2*r.online+transport {
			return first, nil
		}
	}
	// The machine may have become busy since the loop was timed, so the loop gets a second hearing.
	again, err := t.seconds(wire.RepeatRequest_WORK_QUERIES, t.mostPoints())
	r.idleLoop = least > 2*again+transport
	if r.idleLoop {
		r.online = least
	}
	return first, err
}

// excess returns the offline work that was put off until the first queries. It shows as a pass that took far
// longer than its points explain, at the steady time of so many seconds for each.
func (t *timer) excess(work wire.RepeatRequest_Work, seconds float64) (sum time.Duration) {
	const noise = 20 * time.Millisecond
	for _, p := range t.passes {
		steady := t.call + time.Duration(seconds*float64(p.points)*1e9)
		if p.work == work && p.elapsed > 3*steady+noise {
			sum += p.elapsed - steady
		}
	}
	return sum
}

// timeBatch times batches, if they give the answers that single queries give.
func (r *Reading) timeBatch(t *timer) (err error) {
	if r.batch, err = t.seconds(wire.RepeatRequest_WORK_BATCH, max(1, batchSize/t.frames)); err != nil {
		return err
	}
	single, _, err := t.evaluate(t.draw(8))
	if err != nil {
		return err
	}
	batch, err := t.plugin.EvaluateBatch(t.dimension)
	r.batchDiverges = !agree(single, batch, 1e-3)
	if r.batchDiverges {
		r.batch = 0
	}
	return err
}

// agree reports whether two lists of answers are the same, to within a share of their size.
func agree(first, second []model.Answer, share float64) bool {
	return slices.EqualFunc(first, second, func(a, b model.Answer) bool {
		if a.Cell != b.Cell || !a.Given() || !b.Given() {
			return a.Cell == b.Cell && a.Given() == b.Given()
		}
		return floats.Distance(a.Coefficients, b.Coefficients, 2) <= share*floats.Norm(a.Coefficients, 2)
	})
}
