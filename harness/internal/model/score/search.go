package score

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/rombench/rombench/harness/internal/model"
)

// Nested is a loaded plugin whose strategy is nested.
type Nested interface {
	Build(dimension int) (*model.Outline, error)
	Bases(have model.Library) (model.Library, error)
	SetPoints(points [][]float64) error
	Evaluate(dimension int, indices ...int) ([]model.Answer, error)
}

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

// witnessCount is how many of the worst samples are tried before all the others.
const witnessCount = 4

// tight is the relative width of a bracket whose middle can stand for the error.
const tight = 1e-3

// A Search finds the dimensions at which one nested strategy meets tolerances.
type Search struct {
	plugin    Nested
	samples   *Samples
	limit     int
	tolerance float64
	outline   *model.Outline // of the last build
	target    int            // of that build
	dismissed int            // no dimension up to this one meets the tolerance
	bases     model.Library
	screen    *screen
	witnesses []int
	// The answers when all samples were last looked at, and bounds on their errors.
	answers []model.Answer
	lo, hi  []float64
	curve   []Point
	skipped []Point // with lower bounds for errors
	// diverged counts, for each dimension of the curve, the samples without an answer. Its error is that of the rest.
	diverged map[int]int
}

// NewSearch returns a search up to a limit on the dimension.
func NewSearch(plugin Nested, samples *Samples, limit int) *Search {
	return &Search{plugin: plugin, samples: samples, limit: limit, diverged: map[int]int{}}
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
	// The strategy starts again each time, so doubling wastes the least, and what is known of its vectors is void.
	s.bases = nil
	s.screen = nil
	s.answers = nil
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

// build asks the plugin for a model of the target dimension, and takes in its new vectors.
func (s *Search) build(target int) (err error) {
	s.target = target
	if s.outline, err = s.plugin.Build(target); err != nil {
		return err
	}
	if s.bases, err = s.plugin.Bases(s.bases); err != nil {
		return err
	}
	if s.screen == nil {
		if err := s.plugin.SetPoints(s.samples.Points); err != nil {
			return err
		}
		answers, err := s.plugin.Evaluate(1)
		if err != nil {
			return err
		}
		s.screen = newScreen(s.samples, len(s.bases), answers)
	}
	return s.screen.extend(s.bases)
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
		worst, err := s.testify(m, s.tolerance)
		if err != nil || worst > s.tolerance {
			s.skipped = append(s.skipped, Point{Dimension: m, MaxError: worst})
			return worst, err
		}
	}
	return s.measure(m)
}

// testify returns a lower bound on the largest error, from the witnesses alone. It stops at one above level.
func (s *Search) testify(m int, level float64) (float64, error) {
	answers, err := s.plugin.Evaluate(m, s.witnesses...)
	if err != nil {
		return 0, err
	}
	worst := 0.0
	first := s.witnesses[0]
	if s.answers != nil {
		// Its error cannot have fallen by more than its answer has moved.
		worst = max(0, s.lo[first]-s.screen.distance(first, s.samples.Pick(s.answers, first), s.samples.Pick(answers, 0)))
	}
	for k := 0; k < len(s.witnesses) && !(worst > level); k++ {
		theirs := s.samples.Pick(answers, k)
		lo, hi, err := s.screen.bracket(theirs, s.witnesses[k:k+1])
		if err != nil {
			return 0, err
		}
		if lo[0] <= level && level < hi[0] && hi[0] > (1+tight)*lo[0] {
			if lo, err = s.samples.Errors(s.bases, theirs, s.witnesses[k:k+1]); err != nil {
				return 0, err
			}
		}
		if Answered(lo[0]) {
			worst = max(worst, lo[0])
		}
	}
	return worst, nil
}

// measure returns the largest error over all samples, adds it to the curve, and picks new witnesses.
func (s *Search) measure(m int) (float64, error) {
	answers, err := s.plugin.Evaluate(m)
	if err != nil {
		return 0, err
	}
	if err := s.updateBounds(answers); err != nil {
		return 0, err
	}
	all := s.samples.All()
	lo := s.lo
	estimates := slices.Clone(s.hi)
	// A tight bracket serves for the curve, but only a measured error may pass the tolerance.
	var suspects []int
	floor := slices.Max(lo)
	for i, hi := range estimates {
		estimates[i] = math.Sqrt((lo[i]*lo[i] + hi*hi) / 2)
		if hi >= floor && (floor <= s.tolerance || hi > (1+tight)*lo[i]) {
			suspects = append(suspects, i)
		}
	}
	measured, err := s.samples.Errors(s.bases, s.samples.Pick(answers, suspects...), suspects)
	if err != nil {
		return 0, err
	}
	for k, e := range measured {
		estimates[suspects[k]] = e
	}
	summary := Summarise(estimates)
	s.diverged[m] = len(summary.Diverged)
	for _, i := range summary.Diverged {
		estimates[i] = 0 // so that it is no witness
	}
	slices.SortStableFunc(all, func(a, b int) int { return cmp.Compare(estimates[b], estimates[a]) })
	s.witnesses = all[:min(witnessCount, len(all))]
	worst := summary.Max
	if summary.Worst < 0 {
		worst = math.MaxFloat64
	}
	s.curve = append(s.curve, Point{Dimension: m, MaxError: worst})
	return worst, nil
}

// updateBounds brings the bounds on all errors up to date. An error cannot have risen by more than its
// answer has moved. If that leaves it below those of all witnesses, it needs no bracket, and its lower bound is 0.
func (s *Search) updateBounds(answers []model.Answer) error {
	contenders := s.samples.All()
	if s.answers == nil {
		s.lo = make([]float64, len(contenders))
		s.hi = make([]float64, len(contenders))
	} else {
		witnessed, _, err := s.screen.bracket(s.samples.Pick(answers, s.witnesses...), s.witnesses)
		if err != nil {
			return err
		}
		for i := range s.lo {
			s.lo[i] = 0
			s.hi[i] += s.screen.distance(i, s.samples.Pick(s.answers, i), s.samples.Pick(answers, i))
		}
		level := slices.Min(witnessed)
		contenders = slices.DeleteFunc(contenders, func(i int) bool { return s.hi[i] < level })
	}
	lo, hi, err := s.screen.bracket(s.samples.Pick(answers, contenders...), contenders)
	if err != nil {
		return err
	}
	for k, i := range contenders {
		s.lo[i], s.hi[i] = lo[k], hi[k]
	}
	s.answers = answers
	return nil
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
		bound, err := s.testify(p.Dimension, level)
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
