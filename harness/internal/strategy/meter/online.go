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
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/wire"
)

const (
	// A pass has as many points as take this long, unless they are more numbers than mostNumbers.
	enough, mostNumbers = 10 * time.Millisecond, 1 << 19
	// batchSize is the most points of a batch.
	batchSize = 1000
)

// A timer times a model on points that its process has never seen, so that no answer can be remembered.
type timer struct {
	plugin    *host.Plugin
	domain    *fem.Domain
	dimension int
	draws     sampling.Stream
	call      time.Duration // of a call that does nothing
	passes    []pass
}

// A pass is one loop through fresh points.
type pass struct {
	work    wire.RepeatRequest_Work
	points  int
	elapsed time.Duration
}

func newTimer(plugin *host.Plugin, domain *fem.Domain, dimension int) *timer {
	return &timer{plugin: plugin, domain: domain, dimension: dimension, draws: score.Draws(2), call: time.Hour}
}

func (t *timer) draw(count int) [][]float64 { return t.draws.Draw(count, t.domain.Box, t.domain.Log) }

// firstUse times the very first query, and a decoder's first state. They come
// before all else, so that work which they wait for gets no head start.
func (t *timer) firstUse(decoder bool) error {
	start := time.Now()
	_, _, err := t.evaluate(t.draw(1))
	t.passes = append(t.passes, pass{wire.RepeatRequest_WORK_QUERIES, 1, time.Since(start)})
	if err != nil || !decoder {
		return err
	}
	elapsed, err := t.plugin.Repeat(wire.RepeatRequest_WORK_STATES, t.dimension, 1)
	t.passes = append(t.passes, pass{wire.RepeatRequest_WORK_STATES, 1, elapsed})
	return err
}

func (r *Reading) timeQueries(plugin *host.Plugin, space *truth.Space, checks [][]float64) error {
	t := newTimer(plugin, &space.Domain, r.Work.Dimension)
	span := startSpan(plugin)
	err := t.firstUse(r.Decoder)
	if err == nil && r.Decoder {
		r.probes, _, err = t.evaluate(t.draw(probeCount))
	}
	for k := 0; k < 3 && err == nil; k++ {
		var elapsed time.Duration
		elapsed, err = plugin.Repeat(wire.RepeatRequest_WORK_QUERIES, t.dimension, 0)
		t.call = min(t.call, elapsed)
	}
	if err != nil {
		return err
	}
	if r.online, err = t.seconds(wire.RepeatRequest_WORK_QUERIES, mostNumbers/space.Dim()); err != nil {
		return err
	}
	if t.passes[len(t.passes)-1].elapsed < 10*enough {
		if err := t.checkLoops(); err != nil {
			return err
		}
	}
	answers, err := r.confirm(t, checks)
	if err != nil {
		return err
	}
	r.Checks = answers[:len(checks)]
	if library, ok := r.Model.(model.Library); ok {
		r.state = r.online + expansion(library, space, answers)
	} else {
		r.state, err = t.seconds(wire.RepeatRequest_WORK_STATES, mostNumbers/space.Dim())
	}
	if err != nil {
		return err
	}
	span.end(r)
	r.state = max(r.state, r.online)
	r.deferred += t.excess(wire.RepeatRequest_WORK_QUERIES, r.online) + t.excess(wire.RepeatRequest_WORK_STATES, r.state)
	if !r.Batch {
		return nil
	}
	return r.timeBatch(t)
}

// busy returns the time of a call, less what a busy machine may have kept the plugin waiting.
func (t *timer) busy(call func() error) (time.Duration, error) {
	const wait = 60 * time.Millisecond
	cpu := t.plugin.ProcessorTime()
	start := time.Now()
	err := call()
	wall := time.Since(start)
	return min(wall, max(t.plugin.ProcessorTime()-cpu, wall-wait)), err
}

// evaluate returns the answers at the points, and how long the plugin was busy with them.
func (t *timer) evaluate(points [][]float64) (answers []model.Answer, busy time.Duration, err error) {
	if err = t.plugin.SetPoints(points); err == nil {
		busy, err = t.busy(func() (err error) { answers, err = t.plugin.Evaluate(t.dimension); return err })
	}
	return answers, busy, err
}

// seconds returns the time of the work for one point: the median of three passes of at most so many points.
// Shorter passes before them find how many it takes.
func (t *timer) seconds(work wire.RepeatRequest_Work, most int) (float64, error) {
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
		net := max(elapsed-t.call, elapsed/2)
		if net < enough/2 && count < most { // also after a pass that was long for another reason
			count = min(most, int(math.Ceil(float64(count)*enough.Seconds()/net.Seconds())))
			times = nil
			continue
		}
		times = append(times, net.Seconds()/float64(count))
		if len(times) == 3 || len(times) == 2 && slices.Min(times)*float64(count) > plenty.Seconds() {
			return number.Median(times), nil
		}
	}
}

// checkLoops refuses a plugin whose Repeat does nothing. An honest one gets busy with enough loops.
func (t *timer) checkLoops() error {
	for loops := 1; loops <= 1<<21; loops *= 8 {
		busy, err := t.busy(func() error {
			_, err := t.plugin.Repeat(wire.RepeatRequest_WORK_QUERIES, t.dimension, loops)
			return err
		})
		if err != nil || busy > enough/4 {
			return err
		}
	}
	return errors.New("Repeat: more loops take no longer; evaluate every point in every loop")
}

// confirm times Evaluate, whose answers are seen, on other points. If time and again that is far slower than the loop and
// the transport can explain, it takes the loop's place. The first points are the checks; it returns the answers there and beyond.
func (r *Reading) confirm(t *timer, checks [][]float64) (first []model.Answer, err error) {
	count := int(min(max(enough.Seconds()/2/r.online, 4), batchSize))
	transport := 0.5e-6 + 50e-9*float64(t.dimension)
	if t.plugin.Description().GetLanguage() != "go" {
		transport += 3e-6 // an interpreter may handle each answer
	}
	// On a crowded machine several tries in a row can be kept waiting, so short ones are repeated more often.
	const fewest, most, patience = 4, 16, 4 * time.Second
	least := math.Inf(1)
	start := time.Now()
	for try := 0; try < fewest || try < most && time.Since(start) < patience; try++ {
		points := append(slices.Clip(checks), t.draw(max(count-len(checks), 1))...)
		answers, elapsed, err := t.evaluate(points)
		if err != nil {
			return nil, err
		}
		checks = nil
		if try == 0 {
			first = answers
		}
		least = min(least, (elapsed-3*t.call-time.Millisecond).Seconds()/float64(len(points)))
		if least <= 2*r.online+transport {
			return first, nil
		}
	}
	// The machine may have become busy in between.
	again, err := t.seconds(wire.RepeatRequest_WORK_QUERIES, mostNumbers/t.domain.Dim())
	r.idleLoop = least > 2*again+transport
	if r.idleLoop {
		r.online = least
	}
	return first, err
}

// excess returns the time that the passes of one kind of work took beyond all that noise and their steady
// time for each point explain. That is offline work which was put off until the first queries.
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
	if r.batch, err = t.seconds(wire.RepeatRequest_WORK_BATCH, batchSize); err != nil {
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
