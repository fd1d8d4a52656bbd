package score

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/rombench/rombench/harness/internal/model"
)

// Point is the largest error over the samples at one dimension.
type Point struct {
	Dimension int     `json:"dimension"`
	MaxError  float64 `json:"max_error"`
}

// Found is the outcome of a search.
type Found struct {
	// Point is the smallest dimension that meets the tolerance at all samples. If none does, it is one that meets
	// it wherever the model answers, or else the one with the least error.
	Point
	Curve []Point
	// Built is the largest dimension that the plugin had, and Note what it said last.
	Built int
	Note  string
}

// firstTarget is the dimension of the first build.
const firstTarget = 8

// tight is the relative width of a bracket whose middle can stand for the error.
const tight = 1e-3

// A gauge gives a search the errors of a nested strategy's models.
type gauge interface {
	// build makes models of up to the target dimension.
	build(target int) (*model.Outline, error)
	// testify returns a lower bound on the largest error at a dimension. It may stop at one above level.
	testify(m int, level float64) (float64, error)
	// measure returns the outcome at all samples. An error above the tolerance need only be right to the width of a bracket.
	measure(m int, tolerance float64) (outcome, error)
}

// An outcome is the largest error over the samples that have an answer, or math.MaxFloat64, and the count of the others.
type outcome struct {
	worst    float64
	diverged int
}

// A Search finds the dimensions at which one nested strategy meets tolerances.
type Search struct {
	gauge     gauge
	limit     int
	tolerance float64
	outline   *model.Outline // of the last build
	target    int            // of that build
	dismissed int            // no dimension up to this one meets the tolerance
	curve     []Point
	skipped   []Point // with lower bounds for errors
	// diverged counts, for each dimension of the curve, the samples without an answer. Its error is that of the rest.
	diverged map[int]int
}

// NewSearch returns a search up to a limit on the dimension.
func NewSearch(plugin Nested, samples *Samples, limit int) *Search {
	return newSearch(&probe{plugin: plugin, samples: samples}, limit)
}

func newSearch(g gauge, limit int) *Search {
	return &Search{gauge: g, limit: limit, diverged: map[int]int{}}
}

// Find returns the smallest dimension at which the largest error over all samples
// is within the tolerance. It goes on from the last call, whose tolerance must be larger.
//
// Errors do not fall monotonically, so it tries every dimension in turn. Most
// are dismissed by a witness, one of the samples that were worst last time.
// All samples are looked at only if no witness objects, or for the curve.
func (s *Search) Find(tolerance float64) (*Found, error) {
	s.tolerance = tolerance
	if s.outline == nil {
		if err := s.build(min(firstTarget, s.limit)); err != nil {
			return nil, err
		}
	}
	for {
		found, err := s.scan()
		if found != nil || err != nil {
			return found, err
		}
		if err := s.grow(); err != nil {
			return nil, err
		}
	}
}

// scan tries the dimensions that are built and not yet dismissed. It returns nil if the search needs more vectors.
func (s *Search) scan() (*Found, error) {
	built := s.outline.Dimension()
	for ; s.dismissed < built; s.dismissed++ {
		m := s.dismissed + 1
		worst, err := s.try(m, m == built)
		if err != nil {
			return nil, err
		}
		if worst <= s.tolerance && s.diverged[m] == 0 {
			return &Found{Point: s.curve[len(s.curve)-1], Curve: slices.Clone(s.curve), Built: built}, nil
		}
	}
	exhausted := built < s.target || built == s.limit
	// More vectors may cure a model that diverges somewhere, but if twice as many do not, they are not the cause.
	if partial, ok := s.partial(); ok && (exhausted || built >= 2*partial.Dimension+8) {
		return &Found{Point: partial, Curve: slices.Clone(s.curve), Built: built}, nil
	}
	if !exhausted {
		return nil, nil
	}
	best, err := s.best()
	if err != nil {
		return nil, err
	}
	return &Found{Point: best, Curve: slices.Clone(s.curve), Built: built, Note: s.outline.Note}, nil
}

// grow has the plugin build a larger model.
func (s *Search) grow() error {
	built := s.outline.Dimension()
	if s.outline.Grows {
		return s.build(min(s.limit, built+s.step()))
	}
	// The strategy starts again each time, so doubling wastes the least.
	return s.build(min(s.limit, max(2*built, 2*firstTarget)))
}

// partial returns the dimension that diverges at the fewest samples, among those that meet the tolerance at the rest.
func (s *Search) partial() (best Point, ok bool) {
	for _, p := range s.curve {
		if p.MaxError <= s.tolerance && (!ok || s.diverged[p.Dimension] < s.diverged[best.Dimension]) {
			best, ok = p, true
		}
	}
	return best, ok
}

func (s *Search) build(target int) (err error) {
	s.target = target
	s.outline, err = s.gauge.build(target)
	return err
}

// step returns how many vectors to add: most of what the recent rate of
// convergence says is missing, and never more than there are already.
func (s *Search) step() int {
	last := s.curve[len(s.curve)-1]
	earlier := s.curve[slices.IndexFunc(s.curve, func(p Point) bool { return 2*p.Dimension >= last.Dimension })]
	rate := math.Log(earlier.MaxError/last.MaxError) / float64(last.Dimension-earlier.Dimension)
	missing := 0.8 * math.Log(last.MaxError/s.tolerance) / rate
	if !(rate > 0 && missing < float64(last.Dimension)) {
		return last.Dimension
	}
	return max(int(missing), 3, last.Dimension/50)
}

// onCurve selects the dimensions of the curve: all up to 32, then six for each doubling.
func onCurve(m int) bool {
	return m <= 32 || m%(1<<(bits.Len(uint(m/6))-1)) == 0
}

// try returns the largest error at dimension m, or a lower bound on it that exceeds the tolerance.
// If inFull is set, or m is on the curve, the witnesses are not enough.
func (s *Search) try(m int, inFull bool) (float64, error) {
	if n := len(s.curve); n > 0 && s.curve[n-1].Dimension == m { // it met the last tolerance
		return s.curve[n-1].MaxError, nil
	}
	if !inFull && !onCurve(m) {
		worst, err := s.gauge.testify(m, s.tolerance)
		if err != nil || worst > s.tolerance {
			s.skipped = append(s.skipped, Point{Dimension: m, MaxError: worst})
			return worst, err
		}
	}
	return s.measure(m)
}

// measure returns the largest error over all samples, and adds it to the curve.
func (s *Search) measure(m int) (float64, error) {
	o, err := s.gauge.measure(m, s.tolerance)
	if err != nil {
		return 0, err
	}
	s.diverged[m] = o.diverged
	s.curve = append(s.curve, Point{Dimension: m, MaxError: o.worst})
	return o.worst, nil
}

// best returns the dimension with the least error. It measures every skipped one
// that could beat the curve by more than the width of a bracket.
func (s *Search) best() (Point, error) {
	byError := func(a, b Point) int {
		return cmp.Or(cmp.Compare(a.MaxError, b.MaxError), cmp.Compare(a.Dimension, b.Dimension))
	}
	slices.SortFunc(s.skipped, byError)
	for _, p := range s.skipped {
		level := slices.MinFunc(s.curve, byError).MaxError / (1 + tight)
		if p.MaxError > level {
			break
		}
		bound, err := s.gauge.testify(p.Dimension, level)
		if err == nil && bound <= level {
			_, err = s.measure(p.Dimension)
		}
		if err != nil {
			return p, err
		}
	}
	s.skipped = nil
	slices.SortFunc(s.curve, func(a, b Point) int { return cmp.Compare(a.Dimension, b.Dimension) })
	return slices.MinFunc(s.curve, byError), nil
}
