package solver

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// A timing is the time of one call.
type timing struct {
	points  int
	seconds float64
}

// Price implements truth.Priced. The price is fixed once for the test samples, and kept in the cache,
// so that later runs and other shards charge the same.
func (s *source) Price(ctx context.Context) (truth.Price, error) {
	price, found := s.keptPrice()
	if !found {
		measured, err := s.measurePrice(ctx)
		if err != nil {
			return truth.Price{}, err
		}
		price = s.keepPrice(measured)
	}
	s.price.Store(&price)
	return price, nil
}

const pricePrefix = "price-"

// pricePath names the file of a price. One that includes the start-up has its own, since a larger batch can better it.
func (s *source) pricePath(withStartup bool) string {
	parts := []string{strconv.FormatBool(withStartup)}
	for _, y := range s.work.Points {
		parts = append(parts, id(y))
	}
	return filepath.Join(s.cache.dir, pricePrefix+digest.Of(parts...)+".json")
}

// onlySingles reports whether there is no way to a call at two test samples.
func (s *source) onlySingles() bool { return s.batch == 1 || len(s.work.Points) == 1 }

func (s *source) keptPrice() (price truth.Price, found bool) {
	for _, withStartup := range []bool{false, s.onlySingles()} {
		text, err := os.ReadFile(s.pricePath(withStartup))
		if err == nil && json.Unmarshal(text, &price) == nil && price.Snapshot > 0 {
			return price, true
		}
	}
	return truth.Price{}, false
}

// keepPrice returns the price that is in the cache afterwards, which is another process's if that was first.
func (s *source) keepPrice(price truth.Price) truth.Price {
	path := s.pricePath(price.WithStartup)
	text, _ := json.Marshal(price) // it has only integers and a flag
	if writeWhole(path, text, os.Link) == nil {
		return price
	}
	if first, found := s.keptPrice(); found {
		return first
	}
	// The file is damaged, or there are no hard links here. If this fails too, the next run measures again.
	_ = writeWhole(path, text, os.Rename)
	return price
}

// measurePrice takes the price from the calls that filled the cache. It makes calls of its own only if those
// all had one size: no more than two, at three points in all.
func (s *source) measurePrice(ctx context.Context) (truth.Price, error) {
	calls := s.cache.calls()
	if price, stated := s.statedPrice(calls); stated {
		return price, nil
	}
	var timings []timing
	sizes := map[int]bool{}
	for share, paths := range calls {
		timings = append(timings, timing{len(paths), share * float64(len(paths))})
		sizes[len(paths)] = true
	}
	for _, size := range []int{1, 2} {
		if len(sizes) > 1 || sizes[size] || size > 1 && s.onlySingles() || s.cache.err != nil {
			continue
		}
		s.work.Logf("%s: solving %d of the test samples again, to tell the solver's start-up from its solves", s.name, size)
		t, err := s.timeCall(ctx, s.work.Points[:size])
		if _, failed := errors.AsType[*pointError](err); failed && len(timings) > 0 {
			s.work.Logf("%s: %v", s.name, err)
			break
		}
		if err != nil {
			return truth.Price{}, err
		}
		timings = append(timings, t)
		sizes[size] = true
	}
	if len(timings) == 0 {
		return truth.Price{}, cmp.Or(s.cache.err, s.cache.errCleared())
	}
	return fit(timings), nil
}

// timeCall runs the solver only for its time. The cache keeps the solutions that it has.
func (s *source) timeCall(ctx context.Context, points [][]float64) (timing, error) {
	// The claim keeps another process from taking the call for an abandoned one.
	if err := s.cache.awaitClaim(ctx, points[0]); err != nil {
		return timing{}, err
	}
	defer s.cache.release(points[:1])
	c := &call{source: s, points: points}
	defer c.discard()
	err := c.run(ctx)
	if err == nil {
		_, err = c.read()
	}
	if f, ok := errors.AsType[*fault](err); ok {
		err = c.explain(f, points)
	}
	return timing{len(points), c.took.Seconds()}, err
}

// statedPrice returns the mean of the times that the solver stated for the test samples, if it did.
// The start-up is what its calls took beyond the times stated in them.
func (s *source) statedPrice(calls map[float64][]string) (truth.Price, bool) {
	var stated []float64
	for _, y := range s.work.Points {
		if seconds, ok := loadStated(s.cache.path(y)); ok {
			stated = append(stated, seconds)
		}
	}
	if stated == nil {
		return truth.Price{}, false
	}
	price := truth.Price{Snapshot: max(duration(stat.Mean(stated, nil)), time.Nanosecond)}
	var rests []float64
	for share, paths := range calls {
		rest := 0.0
		complete := true
		for _, path := range paths {
			seconds, ok := loadStated(path)
			rest += share - seconds
			complete = complete && ok
		}
		if complete {
			rests = append(rests, max(rest, 0))
		}
	}
	if rests != nil {
		price.Startup = duration(median(rests, nil))
	}
	return price, true
}

// fit finds the start-up and the price in seconds = start-up + price × points, from at least one call.
//
// The line goes through the median of the smallest calls. Its slope is the median of those to the larger calls, each
// weighted by its further points. So a call that was slow for another reason, as the first often is, does not count.
func fit(timings []timing) truth.Price {
	bySize := map[int][]float64{}
	for _, t := range timings {
		bySize[t.points] = append(bySize[t.points], t.seconds)
	}
	sizes := slices.Sorted(maps.Keys(bySize))
	smallest := sizes[0]
	largest := sizes[len(sizes)-1]
	base := median(bySize[smallest], nil)
	share := median(bySize[largest], nil) / float64(largest)
	if smallest == largest {
		return truth.Price{Snapshot: max(duration(share), time.Nanosecond), WithStartup: true}
	}
	var slopes, weights []float64
	for _, t := range timings {
		if further := float64(t.points - smallest); further > 0 {
			slopes = append(slopes, (t.seconds-base)/further)
			weights = append(weights, further)
		}
	}
	// A solve takes no more than its share of a call, and less than a hundredth of that is lost in the start-up's noise.
	price := min(max(median(slopes, weights), share/100), share)
	return truth.Price{
		Snapshot: max(duration(price), time.Nanosecond),
		Startup:  duration(max(base-float64(smallest)*price, 0)),
	}
}

// median returns the lower weighted median, since noise only adds time. It sorts its arguments.
func median(values, weights []float64) float64 {
	stat.SortWeighted(values, weights)
	return stat.Quantile(0.5, stat.Empirical, values, weights)
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// planTimings has the test samples that are still to be solved go in calls of unequal sizes, if the run needs a price.
func (s *source) planTimings() {
	if s.work.Timed {
		count := len(s.unsettled(s.work.Points))
		s.queue.change(func() { s.queue.planned = unequalSizes(count, s.batch, len(s.queue.slots)) })
	}
}

// unequalSizes returns the sizes of the first calls for so many test samples, from which fit can tell the start-up.
// One has several points, and up to three have one each. The first is single, since it may find the machine cold.
func unequalSizes(count, batch, slots int) []int {
	if count < 2 || batch == 1 {
		return nil
	}
	singles := min(3, count/3)
	several := max(2, min(batch, (count-singles)/slots))
	return slices.Insert(slices.Repeat([]int{1}, singles), min(1, singles), several)
}
