package snapshots

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem"
)

// A puzzle is the files of a field, of which the sizes must tell how the solutions lie in them.
type puzzle struct {
	*definition
	orientation orientation // that of the definition, until divide has given a file new axes
	spec        problem.Spec
	files       []*arrays.Stack
	frames      int           // the states of a solution
	readings    [][][]float64 // the ways to read the points
}

// An arrangement is a way to read all files so that their states have one grid.
type arrangement struct {
	layouts [][]layout // those that each file allows; they end before a file that allows none
	states  int        // in all files
	reading int        // of the points, which has as many solutions; -1 if none has
}

func (a arrangement) first() layout { return a.layouts[0][0] }
func (a arrangement) vectors() bool { return len(a.first().grid()) <= 1 }

func (p *puzzle) timed() bool { return p.frames > 1 }

// solve returns the layout of each file, and the points. It refuses sizes that fit two ways.
func (p *puzzle) solve() (chosen []layout, points [][]float64, err error) {
	ways := make([][]layout, len(p.files))
	for k, file := range p.files {
		if ways[k], err = p.ways(file); err != nil {
			return nil, nil, err
		}
	}
	var all []arrangement
	for _, first := range ways[0] {
		all = append(all, p.arrange(first, ways[1:]))
	}
	fitting := slices.DeleteFunc(slices.Clone(all), func(a arrangement) bool { return a.reading < 0 })
	if len(fitting) == 0 {
		return nil, nil, p.explainMisfit(all)
	}
	fitting = p.plainest(fitting)
	if len(fitting) > 1 {
		return nil, nil, p.errAmbiguous(p.files[0], fitting[0].first(), fitting[1].first())
	}
	for k, layouts := range fitting[0].layouts {
		if len(layouts) > 1 {
			return nil, nil, p.errAmbiguous(p.files[k], layouts[0], layouts[1])
		}
		chosen = append(chosen, layouts[0])
	}
	return chosen, p.readings[fitting[0].reading], nil
}

// ways returns the layouts of a file that give it a state for each time, or make it a single frame.
func (p *puzzle) ways(file *arrays.Stack) ([]layout, error) {
	several := len(p.files) > 1
	if slices.Contains(file.Shape, 0) {
		return nil, file.Source.Errorf("the array is empty; it needs a row or a column for each solution")
	}
	if p.timed() && len(file.Shape) > 2 && (p.orientation == inRows || p.orientation == inColumns) {
		return nil, file.Source.Errorf("the size is %s, and with times orientation = %q is for matrices; "+
			"remove it, or list the axes, as in orientation = %s", file.Size(), p.orientation, axisOrders[0].list())
	}
	orders := p.orientation.orders(p.timed())
	framewise := p.timed() && len(p.files)%p.frames == 0
	if framewise && p.orientation == bySize {
		orders = append(slices.Clone(orders), unknownsAxis)
	}
	found := slices.DeleteFunc(layouts(file.Shape, orders, several || p.timed()), func(l layout) bool {
		isFrame := framewise && l.times == none && l.points == none
		return l.states() != p.frames && !isFrame
	})
	switch {
	case len(found) > 0:
		return found, nil
	case !p.timed():
		return nil, file.Source.Errorf("the size is %s, so orientation lists too many or too few axes; correct it, or remove it",
			file.Size())
	case slices.Contains(file.Shape, p.frames) && p.orientation != bySize:
		return nil, file.Source.Errorf("the size is %s, so the %d times are not where orientation puts them; correct it, or remove it",
			file.Size(), p.frames)
	case slices.Contains(file.Shape, p.frames):
		return nil, file.Source.Errorf("the size is %s, so the %d times lie between the axes of a grid; list all axes, as in "+
			"orientation = %s", file.Size(), p.frames, orientation("points unknowns unknowns times unknowns").list())
	case p.orientation == bySize && slices.Contains(file.Shape, p.frames*len(p.readings[0])):
		return nil, file.Source.Errorf("the size is %s, so one axis may hold the %d times of all points; if so, list the axes "+
			"with the slower of those two first, as in orientation = %s for whole trajectories side by side",
			file.Size(), p.frames, orientation("unknowns points times").list())
	}
	return nil, file.Source.Errorf("the size is %s, and no axis has the length of the %d times in %v; "+
		"all trajectories must be of equal length, with a state for each time, or there must be a file for each point and time; "+
		"to leave out a last time, choose the others as in FILE(1:end-1)",
		file.Size(), p.frames, p.times)
}

// arrange returns how the other files lie if the first lies as given.
func (p *puzzle) arrange(first layout, others [][]layout) arrangement {
	a := arrangement{layouts: [][]layout{{first}}, states: first.side(first.points) * first.states(), reading: -1}
	grid := first.grid()
	for _, ways := range others {
		ways = slices.DeleteFunc(slices.Clone(ways), func(l layout) bool {
			return l.states() != first.states() || !slices.Equal(l.grid(), grid)
		})
		if len(ways) == 0 {
			return a
		}
		a.layouts = append(a.layouts, ways)
		a.states += ways[0].side(ways[0].points) * first.states()
	}
	a.reading = slices.IndexFunc(p.readings, func(points [][]float64) bool { return len(points)*p.frames == a.states })
	return a
}

// plainest takes matrices of states for just that, and not for grids. With steady ones, it takes points in rows if they fit.
func (p *puzzle) plainest(fitting []arrangement) []arrangement {
	if !slices.ContainsFunc(fitting, arrangement.vectors) {
		return fitting
	}
	fitting = slices.DeleteFunc(fitting, func(a arrangement) bool { return !a.vectors() })
	if p.timed() {
		return fitting
	}
	first := slices.MinFunc(fitting, func(a, b arrangement) int { return a.reading - b.reading }).reading
	return slices.DeleteFunc(fitting, func(a arrangement) bool { return a.reading != first })
}

func (p *puzzle) errAmbiguous(file *arrays.Stack, one, other layout) error {
	switch {
	case p.timed():
		return file.Source.Errorf("the size is %s, so the orientation is ambiguous: the axes fit two ways; "+
			"list them in their order, as in orientation = %s or %s", file.Size(), one.order.list(), other.order.list())
	case len(file.Shape) > 2:
		return file.Source.Errorf(`the size is %s, so the orientation is ambiguous: the first or the last axis may count the `+
			`solutions; set orientation = "rows" for the first, or "columns" for the last`, file.Size())
	}
	return file.Source.Errorf(`the size is %s, so the orientation is ambiguous: `+
		`a solution may be a row or a column; set orientation = "rows" or "columns"`, file.Size())
}

// explainMisfit says why no arrangement has a solution for each point. It takes the one that comes closest.
func (p *puzzle) explainMisfit(all []arrangement) error {
	points := len(p.readings[0])
	distance := func(a arrangement) int { return max(a.states-points*p.frames, points*p.frames-a.states) }
	// Any matrix could be trajectories of a single unknown, which is seldom what is meant.
	scalar := func(a arrangement) bool { return p.timed() && len(a.first().grid()) == 0 }
	if others := slices.DeleteFunc(slices.Clone(all), scalar); len(others) > 0 {
		all = others
	}
	best := slices.MinFunc(all, func(a, b arrangement) int {
		return cmp.Or(len(b.layouts)-len(a.layouts), distance(a)-distance(b))
	})
	first := p.files[0]
	if len(best.layouts) < len(p.files) {
		file := p.files[len(best.layouts)]
		return file.Source.Errorf("the size is %s, which does not match the %s of %v; all solutions must have one length, or one grid",
			file.Size(), first.Size(), first.Source)
	}
	has := fmt.Sprintf("%v is %s", first.Source, first.Size())
	if len(p.files) > 1 {
		has = fmt.Sprintf("the %d files of solutions hold %d", len(p.files), best.states/p.frames)
	}
	if len(p.files) > 1 && p.timed() {
		has += " trajectories"
	}
	cure := "each point needs one solution"
	switch {
	case p.points == nil:
		return p.spec.Errorf(`without points there must be a single trajectory, but %s; give points = "FILE", with a row for each`, has)
	case p.timed():
		cure = "each point needs one trajectory, and if each is one frame, give time_column in place of times"
	case len(first.Shape) > 2:
		cure += `, along the first or the last axis unless orientation lists the axes; if these are trajectories, give times = "FILE"`
	case len(p.files) == 1 && slices.Contains(first.Shape, 1):
		cure += fmt.Sprintf("; if this one vector holds them all, set orientation = %s where each comes whole, or else %s",
			steadyOrders[0].list(), steadyOrders[1].list())
	case first.Shape[1] == points+1:
		cure += "; if a first column only numbers the entries, choose the others as in FILE(:,2:end)"
	}
	return p.spec.Errorf("the counts do not match: there are %d points in %v, but %s; %s", points, p.points[0], has, cure)
}
