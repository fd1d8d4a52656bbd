package score

import (
	"cmp"
	"math"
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

// witnessCount is how many of the worst samples are tried before all the others.
const witnessCount = 4

// A probe is the gauge of one running plugin.
type probe struct {
	plugin    Nested
	samples   *Samples
	grows     bool // the next build will extend the last
	bases     model.Library
	screen    *screen
	witnesses []int
	// The answers when all samples were last looked at, and bounds on their errors.
	answers []model.Answer
	lo, hi  []float64
}

// build implements gauge. It takes in the model's new vectors.
func (p *probe) build(target int) (*model.Outline, error) {
	if !p.grows { // then what is known of its vectors is void
		p.bases = nil
		p.screen = nil
		p.answers = nil
	}
	outline, err := p.plugin.Build(target)
	if err != nil {
		return nil, err
	}
	p.grows = outline.Grows
	if p.bases, err = p.plugin.Bases(p.bases); err != nil {
		return nil, err
	}
	if p.screen == nil {
		if err := p.plugin.SetPoints(p.samples.Points); err != nil {
			return nil, err
		}
		answers, err := p.plugin.Evaluate(1)
		if err != nil {
			return nil, err
		}
		p.screen = newScreen(p.samples, len(p.bases), answers)
	}
	return outline, p.screen.extend(p.bases)
}

// testify implements gauge. It asks the witnesses alone.
func (p *probe) testify(m int, level float64) (float64, error) {
	answers, err := p.plugin.Evaluate(m, p.witnesses...)
	if err != nil {
		return 0, err
	}
	worst := 0.0
	first := p.witnesses[0]
	if p.answers != nil {
		// Its error cannot have fallen by more than its answer has moved.
		worst = max(0, p.lo[first]-p.screen.distance(first, p.samples.Pick(p.answers, first), p.samples.Pick(answers, 0)))
	}
	for k := 0; k < len(p.witnesses) && !(worst > level); k++ {
		theirs := p.samples.Pick(answers, k)
		lo, hi, err := p.screen.bracket(theirs, p.witnesses[k:k+1])
		if err != nil {
			return 0, err
		}
		if lo[0] <= level && level < hi[0] && hi[0] > (1+tight)*lo[0] {
			if lo, err = p.samples.Errors(p.bases, theirs, p.witnesses[k:k+1]); err != nil {
				return 0, err
			}
		}
		if Answered(lo[0]) {
			worst = max(worst, lo[0])
		}
	}
	return worst, nil
}

// measure implements gauge. It also picks new witnesses.
func (p *probe) measure(m int, tolerance float64) (outcome, error) {
	answers, err := p.plugin.Evaluate(m)
	if err != nil {
		return outcome{}, err
	}
	if err := p.updateBounds(answers); err != nil {
		return outcome{}, err
	}
	all := p.samples.All()
	lo := p.lo
	estimates := slices.Clone(p.hi)
	// A tight bracket serves for the curve, but only a measured error may pass the tolerance.
	var suspects []int
	floor := slices.Max(lo)
	for i, hi := range estimates {
		estimates[i] = math.Sqrt((lo[i]*lo[i] + hi*hi) / 2)
		if hi >= floor && (floor <= tolerance || hi > (1+tight)*lo[i]) {
			suspects = append(suspects, i)
		}
	}
	measured, err := p.samples.Errors(p.bases, p.samples.Pick(answers, suspects...), suspects)
	if err != nil {
		return outcome{}, err
	}
	for k, e := range measured {
		estimates[suspects[k]] = e
	}
	summary := Summarise(estimates)
	for _, i := range summary.Diverged {
		estimates[i] = 0 // so that it is no witness
	}
	slices.SortStableFunc(all, func(a, b int) int { return cmp.Compare(estimates[b], estimates[a]) })
	p.witnesses = all[:min(witnessCount, len(all))]
	worst := summary.Max
	if summary.Worst < 0 {
		worst = math.MaxFloat64
	}
	return outcome{worst, len(summary.Diverged)}, nil
}

// updateBounds brings the bounds on all errors up to date. An error cannot have risen by more than its
// answer has moved. If that leaves it below those of all witnesses, it needs no bracket, and its lower bound is 0.
func (p *probe) updateBounds(answers []model.Answer) error {
	contenders := p.samples.All()
	if p.answers == nil {
		p.lo = make([]float64, len(contenders))
		p.hi = make([]float64, len(contenders))
	} else {
		witnessed, _, err := p.screen.bracket(p.samples.Pick(answers, p.witnesses...), p.witnesses)
		if err != nil {
			return err
		}
		for i := range p.lo {
			p.lo[i] = 0
			p.hi[i] += p.screen.distance(i, p.samples.Pick(p.answers, i), p.samples.Pick(answers, i))
		}
		level := slices.Min(witnessed)
		contenders = slices.DeleteFunc(contenders, func(i int) bool { return p.hi[i] < level })
	}
	lo, hi, err := p.screen.bracket(p.samples.Pick(answers, contenders...), contenders)
	if err != nil {
		return err
	}
	for k, i := range contenders {
		p.lo[i], p.hi[i] = lo[k], hi[k]
	}
	p.answers = answers
	return nil
}
