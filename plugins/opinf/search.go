package opinf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/plugins/internal/radial"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
)

const (
	// maxUnknowns and maxEntries bound the columns and the size of a least-squares problem that the search chooses to pose.
	maxUnknowns = 1600
	maxEntries  = 40_000_000
	// maxDemanded bounds the columns of one that the options or the study's dimension demand.
	maxDemanded = 5000
	// maxWork bounds the multiplications that the search spends on fitting. A clock would make its result depend on the machine.
	maxWork = 3e11
	// gain is the share of the error that a more elaborate model must stay below, to be preferred.
	gain = 0.97
	// rounding is the relative error below which all models count as equal.
	rounding = 1e-11
)

// ridges are those that the search chooses from. The first only keeps the normal equations regular.
var ridges = []float64{1e-30, 1e-20, 1e-16, 1e-14, 1e-12, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1, 100}

// A candidate is a form with its best ridge. Its model is nil if no ridge gives one.
type candidate struct {
	form
	model *model
	ridge int     // the index among the search's ridges
	error float64 // +Inf if it blows up
}

func (c candidate) beats(other candidate) bool {
	return c.error < gain*other.error || other.model == nil && c.model != nil
}

// A search chooses what the options leave open: the dimension, the form and the ridge.
type search struct {
	split
	task      *shared.Task
	ridges    []float64
	monomials []int   // the number of them up to each degree
	floor     float64 // rounding, in the task's measure
	goal      float64
	tried     map[form]candidate
	work      float64
}

func newSearch(task *shared.Task, d data) *search {
	forecast := task.TrainingTimes < len(task.Times)
	s := &search{
		split:  newSplit(d, forecast, task.Options.String("forcing") == "fitted"),
		task:   task,
		ridges: ridges,
		floor:  rounding,
		tried:  map[form]candidate{},
	}
	if ridge := task.Options.Float("ridge"); ridge > 0 {
		s.ridges = []float64{ridge}
	}
	s.monomials = make([]int, maxDegree+1)
	for _, monomial := range radial.Monomials(s.fitted.sites(), maxDegree) {
		for degree := len(monomial); degree <= maxDegree; degree++ {
			s.monomials[degree]++
		}
	}
	if task.RelativeTolerance == 0 {
		s.floor *= d.unit
	}
	s.goal = s.floor
	if task.FixedDimension == 0 {
		s.goal = max(s.floor, task.Options.Float("safety")*reducedbasis.Tolerance(task))
	}
	return s
}

// run returns a candidate of the least dimension that it finds to meet the goal, or else the best that it has seen.
// Dimensions rise by a third, and each starts from the best form so far, so that most forms are tried where they are cheap.
func (s *search) run(ctx context.Context) (candidate, error) {
	limit, err := s.largestDimension()
	if err != nil {
		return candidate{}, err
	}
	best := candidate{form: s.simplest(1), error: math.Inf(1)}
	failed := 0 // the largest dimension that has missed the goal
	for failed < limit && best.error > s.goal && s.work < maxWork && !s.hopeless(best, failed) {
		dimension := min(failed+1+failed/3, limit)
		c, err := s.climb(ctx, best, dimension)
		if err != nil {
			return best, err
		}
		if c.beats(best) || c.error <= s.goal {
			best = c
		}
		if c.error > s.goal {
			failed = dimension
		}
	}

	switch {
	case s.task.FixedDimension > 0:
		s.work = min(s.work, maxWork/2) // the dimension that counts gets its share in any case
		best, err = s.climb(ctx, best, limit)
	case best.error <= s.goal:
		best, err = s.shrink(ctx, best, failed)
	}
	if err == nil && best.model == nil {
		err = errors.New("the least-squares problem of the operators is singular; set a larger ridge, or none")
	}
	return best, err
}

// largestDimension returns the study's dimension if it has one, and otherwise where the search ends.
func (s *search) largestDimension() (int, error) {
	fixed := s.task.FixedDimension
	limit := min(len(s.all.trajectories[0].states[0]), s.task.Dimension, cmp.Or(fixed, maxDimension))
	for fixed == 0 && limit > 1 && s.unknowns(s.simplest(limit)) > maxDemanded {
		limit--
	}
	if unknowns := s.unknowns(s.simplest(limit)); unknowns > maxDemanded {
		return 0, fmt.Errorf("at dimension %d these options need %d unknowns for each mode, and the limit is %d; "+
			`lower the dimension, the degree or the order, or set forcing = "constant"`, limit, unknowns, maxDemanded)
	}
	return limit, nil
}

// hopeless reports whether twice the modes have brought no gain, although the error is far above what the modes miss.
func (s *search) hopeless(best candidate, dimension int) bool {
	const leastDimension = 20
	return dimension >= max(2*best.dimension, leastDimension) && s.projectionError(dimension) < best.error/100
}

// shrink bisects between a dimension that has missed the goal and a candidate that meets it.
func (s *search) shrink(ctx context.Context, best candidate, failed int) (candidate, error) {
	for best.dimension > failed+1 {
		f := best.form
		f.dimension = (failed + best.dimension) / 2
		c, err := s.try(ctx, f, best.ridge)
		if err != nil {
			return best, err
		}
		if c.error <= s.goal {
			best = c
		} else {
			failed = f.dimension
		}
	}
	return best, nil
}

// climb returns the best candidate that it finds at one dimension. It tries the
// simplest form and that of the guess, and then moves to better neighbours.
func (s *search) climb(ctx context.Context, guess candidate, dimension int) (candidate, error) {
	best, err := s.try(ctx, s.simplest(dimension), guess.ridge)
	if err != nil {
		return best, err
	}
	guess.dimension = dimension
	queue := []form{guess.form}
	if !s.allows(guess.form) {
		queue = s.neighbours(guess.form)
	}
	for len(queue) > 0 && best.error > s.goal && s.work < maxWork {
		centre := best.form
		for _, f := range queue {
			if !s.allows(f) || s.work >= maxWork {
				continue
			}
			c, err := s.try(ctx, f, guess.ridge)
			if err != nil {
				return best, err
			}
			if c.beats(best) {
				best = c
			}
		}
		next := s.neighbours(best.form)
		if best.form == centre && slices.Equal(next, queue) {
			break
		}
		queue = next
	}
	return s.simplify(ctx, best)
}

// simplify takes from a candidate that meets the goal whatever it can do without.
func (s *search) simplify(ctx context.Context, best candidate) (candidate, error) {
	if best.error > s.goal {
		return best, nil
	}
	for _, f := range s.neighbours(best.form) {
		if !s.allows(f) || s.unknowns(f) >= s.unknowns(best.form) {
			continue
		}
		c, err := s.try(ctx, f, best.ridge)
		if err != nil {
			return best, err
		}
		if c.error <= s.goal {
			return s.simplify(ctx, c)
		}
	}
	return best, nil
}

// simplest returns the smallest form that the options allow.
func (s *search) simplest(dimension int) form {
	options := s.task.Options
	f := form{dimension: dimension, order: max(options.Int("order"), 1), degree: max(options.Int("degree"), 0)}
	if options.String("model") == "quadratic" {
		f.quadratic = fixedQuadratic
	}
	if options.String("forcing") == "fitted" {
		f.forcing = s.all.times
	}
	return f
}

// neighbours returns the forms that differ from f in one thing that the options leave open.
func (s *search) neighbours(f form) (forms []form) {
	options := s.task.Options
	for _, change := range []int{-1, 1} {
		if options.Int("degree") < 0 {
			g := f
			g.degree += change
			forms = append(forms, g)
		}
		if options.Int("order") == 0 {
			g := f
			g.order += change
			forms = append(forms, g)
		}
		if options.String("model") != "linear" {
			g := f
			g.quadratic += quadratic(change)
			forms = append(forms, g)
		}
	}
	if options.String("forcing") == "auto" && s.fitted.times == s.all.times {
		g := f
		g.forcing = s.all.times - f.forcing
		forms = append(forms, g)
	}
	return forms
}

// allows reports whether a form is within the limits, and has no more unknowns than there are steps to fit them to.
func (s *search) allows(f form) bool {
	least := s.simplest(f.dimension)
	switch {
	case f.order < least.order || f.order > maxOrder:
		return false
	case f.degree < least.degree || f.degree > maxDegree:
		return false
	case f.quadratic < least.quadratic || f.quadratic > parametricQuadratic:
		return false
	}
	return s.unknowns(f) <= min(s.equations(f), maxUnknowns) && s.unknowns(f)*s.equations(f) <= maxEntries
}

func (s *search) unknowns(f form) int { return f.unknowns(s.monomials[f.degree]) }

// equations returns the number of steps that a form is fitted to.
func (s *search) equations(f form) int {
	return len(s.fitted.trajectories) * (s.fitted.times - f.order)
}

// try fits a form, and chooses its ridge. Where that is cheap it tries
// every ridge. Otherwise it walks from the guess for as long as the error falls.
func (s *search) try(ctx context.Context, f form, guess int) (candidate, error) {
	if c, ok := s.tried[f]; ok {
		return c, nil
	}
	best := candidate{form: f, error: math.Inf(1)}
	r, err := newRegression(s.fitted, f)
	if err != nil {
		return best, err
	}
	unknowns := float64(len(r.gram))
	s.work += unknowns * unknowns * float64(s.equations(f))
	s.work += 4 * math.Pow(float64(len(s.fitted.trajectories)), 3) // for the interpolation of the first states

	// improves reports whether to walk on, which is also right while every ridge has blown up.
	improves := func(ridge int) bool {
		// With more unknowns than steps, a tiny ridge would leave it to rounding to choose among the exact fits.
		if len(r.gram) > s.equations(f) && len(s.ridges) > 1 && s.ridges[ridge] < roundingRidge {
			return true
		}
		c := s.judge(r, ridge, best)
		if c.beats(best) {
			best = c
			return true
		}
		return math.IsInf(best.error, 1)
	}
	const cheap = 100
	if unknowns <= cheap {
		for ridge := range s.ridges {
			improves(ridge)
		}
	} else {
		for ridge := guess; ridge < len(s.ridges); ridge++ {
			if !improves(ridge) {
				break
			}
		}
		for ridge := guess - 1; ridge >= 0 && best.ridge == ridge+1; ridge-- {
			improves(ridge)
		}
	}
	s.tried[f] = best
	return best, ctx.Err()
}

// judge returns the candidate of one ridge. The test of stability is spared where it cannot beat its rival.
func (s *search) judge(r *regression, ridge int, rival candidate) candidate {
	c := candidate{form: r.blank.form, model: r.solve(s.ridges[ridge]), ridge: ridge, error: math.Inf(1)}
	unknowns := float64(len(r.gram))
	s.work += unknowns * unknowns * (unknowns/3 + float64(c.dimension))
	if c.model == nil {
		return c
	}
	// Products of a matrix and a vector are several times slower by the multiplication.
	const slower = 8
	integration := slower * float64(c.dimension) * (unknowns + float64(c.terms()*len(s.all.envelope)))
	s.work += integration * float64(len(s.tests))
	c.error = max(s.error(c.model), s.floor)
	if c.beats(rival) {
		s.work += integration * float64(len(s.all.trajectories))
		if !s.stable(c.model) {
			c.error = math.Inf(1)
		}
	}
	return c
}

// refit returns the candidate's form and ridge fitted to all the data, or the candidate's own model if only that is stable.
func (s *search) refit(c candidate) (*model, error) {
	r, err := newRegression(s.all, c.form)
	if err != nil {
		return nil, err
	}
	m := r.solve(s.ridges[c.ridge])
	if m == nil || !math.IsInf(c.error, 1) && !s.stable(m) {
		return c.model, nil
	}
	return m, nil
}

// verdict says how the candidate did in the validation.
func (s *search) verdict(c candidate) string {
	switch {
	case math.IsInf(c.error, 1):
		return "every model that the options allow blew up at a training point"
	case !s.holdsBack():
		return "there were too few trajectories to hold any back as a check"
	case c.error <= s.floor:
		return "on data held back as a check, its error was at the level of rounding"
	case c.error <= s.goal || s.task.FixedDimension > 0:
		return fmt.Sprintf("on data held back as a check, its error was %.2g", c.error)
	}
	verdict := fmt.Sprintf("no map that it tried was accurate enough on data held back as a check, "+
		"and this one came nearest, with an error of %.2g there", c.error)
	if s.work >= maxWork {
		verdict += "; the search reached its limit of work, and options that fix the form would take it further"
	}
	return verdict
}
