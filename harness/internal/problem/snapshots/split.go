package snapshots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/sampling"
)

// settleDomain takes from the data what the study does not say of the parameters.
// Where there is none, a placeholder with a single value stands in, since every problem has one.
func (s *dataset) settleDomain() {
	if !problem.ValidNames(s.names) {
		s.names = nil
	}
	switch {
	case len(s.points[0]) == 0:
		s.points = [][]float64{{0}}
		s.names = nil
		s.domain = fem.Domain{Box: problem.Hull(s.points), Log: []bool{false}}
	case s.domain.Dim() == 0:
		s.domain = s.hull()
	}
}

// name returns that of a parameter, or else its number.
func (s *dataset) name(j int) string {
	if s.names == nil {
		return fmt.Sprint(j + 1)
	}
	return s.names[j]
}

// hull returns the box of the data, with some width along a parameter that does not vary.
func (s *dataset) hull() fem.Domain {
	d := fem.Domain{Box: problem.Hull(s.points), Log: make([]bool, len(s.points[0]))}
	for j, lo := range d.Lo {
		name := s.name(j)
		if hi := d.Hi[j]; lo == hi {
			room := cmp.Or(math.Abs(lo), 1) / 2
			d.Lo[j], d.Hi[j] = lo-room, hi+room
			s.notice("parameter %s is %v at every point, so the data say nothing of it", name, lo)
		} else if below := s.countBelow(j, hi/10); lo > 0 && hi > 100*lo && 3*below > len(s.points) {
			s.notice(`parameter %s looks spread on a log scale; if so, give it spacing = "log" under parameters`, name)
		}
	}
	return d
}

func (s *dataset) countBelow(j int, limit float64) (count int) {
	for _, y := range s.points {
		if y[j] < limit {
			count++
		}
	}
	return count
}

// held marks the test samples: the last so many, or the share that draws the lowest numbers from the seed.
func held(total int, heldOut float64, seed uint32) (marks []bool, count int) {
	order := make([]int, total)
	draws := make([]float64, total)
	next := sampling.LibStdCxx(seed)
	for i := range order {
		order[i] = total - 1 - i
		draws[i] = next()
	}
	if heldOut < 1 {
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(draws[a], draws[b]), a-b) })
		heldOut = max(1, math.Round(heldOut*float64(total)))
	}
	marks = make([]bool, total)
	count = int(min(heldOut, float64(total)))
	for _, i := range order[:count] {
		marks[i] = true
	}
	return marks, count
}

// parts is a data set that has been split. Both keep the order of the files.
type parts struct {
	training, test [][]float64
	numbers        table
	folds          [][]int // for cross-validation: the positions of the test points of each
}

// fewestTraining is the least number of points that must be left when some are held out.
const fewestTraining = 2

// split chooses the test samples. Trajectories that are too few to hold one out are tested on their later states.
func (d *definition) split(s *dataset, spec problem.Request, times truth.Times) (*parts, error) {
	if d.folds > 0 {
		return s.fold(spec, d.folds)
	}
	count := len(s.points)
	if times.Steady() || count > fewestTraining {
		return s.holdOut(spec, d.heldOut)
	}
	few := "there is a single trajectory"
	if count > 1 {
		few = fmt.Sprintf("there are only %d trajectories", count)
	}
	switch {
	case !times.Forecast():
		return nil, spec.Errorf("%s in %v, so none can be held out for the test; "+
			"give more, or a train_until before the last time, %v, to test a forecast", few, d.solutions.all()[0], s.times[len(s.times)-1])
	case d.heldOutGiven:
		return nil, spec.Errorf("%s in %v, so none can be held out; remove held_out, and the forecast is the test",
			few, d.solutions.all()[0])
	}
	s.notice("%s, so none is held out: strategies learn from the first %d of the %d stored times, "+
		"and only the error at the later ones is a test", few, times.Training, times.Frames())
	p := &parts{training: s.points, test: s.points, numbers: table{}}
	for i, y := range s.points {
		p.numbers[key(y)] = i
	}
	return p, nil
}

// holdOut parts the points, each with its whole solution.
func (s *dataset) holdOut(spec problem.Request, heldOut float64) (*parts, error) {
	marks, count := held(len(s.points), heldOut, spec.Seed)
	prints, err := s.fingerprints()
	if err != nil {
		return nil, err
	}
	p := &parts{numbers: table{}}
	differing := 0
	for i, y := range s.points {
		if first, known := p.numbers[key(y)]; !marks[i] && !known {
			p.training = append(p.training, y)
			p.numbers[key(y)] = i
		} else if !marks[i] && prints[first] != prints[i] {
			differing++
		}
	}
	if len(p.training) < fewestTraining {
		return nil, spec.Errorf("held_out = %v leaves %d distinct points of the %d for training, and at least 2 are needed; "+
			"hold out fewer, or give more data", heldOut, len(p.training), len(s.points))
	}
	if twice := len(s.points) - count - len(p.training); twice > 0 {
		s.notice("%d training points repeat earlier ones, and are left out", twice)
	}
	if differing > 0 {
		s.notice("%d of those have another solution than the first; is a parameter, such as time, missing from the points?",
			differing)
	}

	s.noticeSplit(heldOutOf(marks))
	s.addTests(p, marks, prints)
	return p, nil
}

// addTests makes the marked points test samples.
// A point stands for one solution. One that comes again with another is moved by its last bit, into the box.
func (s *dataset) addTests(p *parts, marks []bool, prints []fingerprint) {
	moved := map[string]float64{}
	for i, y := range s.points {
		if !marks[i] {
			continue
		}
		original := key(y)
		inward := math.Copysign(math.Inf(1), (s.domain.Lo[0]+s.domain.Hi[0])/2-y[0])
		for other, taken := p.numbers[original]; taken && prints[other] != prints[i]; other, taken = p.numbers[key(y)] {
			y[0] = math.Nextafter(cmp.Or(moved[original], y[0]), inward)
			moved[original] = y[0]
		}
		p.test = append(p.test, y)
		p.numbers[key(y)] = i
	}
}
