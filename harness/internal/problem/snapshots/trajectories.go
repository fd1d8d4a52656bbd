package snapshots

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem"
)

// A block is a file of trajectories.
type block struct {
	source  arrays.Source
	size    string
	layouts []layout // those that have a state for each time
}

// loadTrajectories reads a trajectory for each point, and finds from the sizes which way they lie.
func (d *definition) loadTrajectories(s *dataset, spec problem.Spec) (err error) {
	if s.times, s.notices, err = d.times.Load(); err != nil {
		return err
	}
	readings := [][][]float64{{{}}} // a single point, without parameters
	if d.points != nil {
		if readings, err = d.readPoints(s); err != nil {
			return err
		}
	}
	blocks, err := d.readBlocks(len(s.times))
	if err != nil {
		return err
	}
	var chosen []layout
	for _, first := range blocks[0].layouts {
		layouts, count := fitting(blocks, first)
		k := slices.IndexFunc(readings, func(points [][]float64) bool { return len(points) == count })
		if k < 0 {
			continue
		}
		if chosen != nil {
			return blocks[0].errAmbiguous(chosen[0], first)
		}
		s.points = readings[k]
		for i, ways := range layouts {
			if len(ways) > 1 {
				return blocks[i].errAmbiguous(ways[0], ways[1])
			}
			chosen = append(chosen, ways[0])
		}
	}
	if chosen == nil {
		return d.explainMisfit(spec, blocks, len(readings[0]))
	}
	for _, l := range chosen {
		s.solutions = append(s.solutions, l.Rows()...)
	}
	return d.checkDistinct(s.points)
}

// readBlocks reads the files of solutions, each of which must have an axis of so many times.
func (d *definition) readBlocks(times int) (blocks []block, err error) {
	var files arrays.Files
	defer files.Close()
	for _, source := range d.solutions {
		t, err := files.ReadTensor(source)
		switch {
		case errors.Is(err, arrays.ErrComplex):
			return nil, errComplex(source)
		case err != nil:
			return nil, err
		case t.Empty():
			return nil, source.Errorf("the array is empty; it needs a state for each time")
		case len(t.Shape) > len(axisNames):
			return nil, source.Errorf("the size is %s, and trajectories have at most three axes; "+
				"make each state a vector, as in u.reshape(points, times, -1)", t.Size())
		case len(t.Shape) == len(axisNames) && (d.orientation == inRows || d.orientation == inColumns):
			return nil, source.Errorf("the size is %s, and orientation = %q is for matrices; "+
				"remove it, or list the axes, as in orientation = %s", t.Size(), d.orientation, axisOrders[0].list())
		}
		layouts := slices.DeleteFunc(d.orientation.layouts(t), func(l layout) bool { return l.times() != times })
		if len(layouts) == 0 && slices.Contains(t.Shape, times) {
			return nil, source.Errorf("the size is %s, so the %d times are not where orientation puts them; correct it, or remove it",
				t.Size(), times)
		}
		if len(layouts) == 0 {
			return nil, source.Errorf("the size is %s, and no axis has the length of the %d times in %v; "+
				"all trajectories must be of equal length, with a state for each time", t.Size(), times, d.times)
		}
		blocks = append(blocks, block{source, t.Size(), layouts})
	}
	return blocks, nil
}

// fitting returns the ways to read each file if the first lies as given, and the number of trajectories in all.
// That is 0 if some file has no states of the same length, and the ways then end before that file.
func fitting(blocks []block, first layout) (layouts [][]layout, count int) {
	layouts = [][]layout{{first}}
	count = first.points()
	for _, b := range blocks[1:] {
		ways := slices.DeleteFunc(slices.Clone(b.layouts), func(l layout) bool { return l.unknowns() != first.unknowns() })
		if len(ways) == 0 {
			return layouts, 0
		}
		layouts = append(layouts, ways)
		count += ways[0].points()
	}
	return layouts, count
}

func (b block) errAmbiguous(one, other layout) error {
	return b.source.Errorf("the size is %s, so the orientation is ambiguous: the axes fit two ways; "+
		"list them in their order, as in orientation = %s or %s", b.size, one.order.list(), other.order.list())
}

// explainMisfit says why no way to read the files gives so many trajectories. It takes the one with the longest states.
func (d *definition) explainMisfit(spec problem.Spec, blocks []block, points int) error {
	first := slices.MaxFunc(blocks[0].layouts, func(a, b layout) int { return a.unknowns() - b.unknowns() })
	layouts, count := fitting(blocks, first)
	if count == 0 {
		b := blocks[len(layouts)]
		return b.source.Errorf("the size is %s, which does not match the %s of %v; all states must have one length",
			b.size, blocks[0].size, blocks[0].source)
	}
	has := fmt.Sprintf("%v is %s", blocks[0].source, blocks[0].size)
	if len(blocks) > 1 {
		has = fmt.Sprintf("the %d files of solutions hold %d trajectories", len(blocks), count)
	}
	if d.points == nil {
		return spec.Errorf(`without points there must be a single trajectory, but %s; give points = "FILE", with a row for each`, has)
	}
	return spec.Errorf("the counts do not match: there are %d points in %v, but %s; each point needs one trajectory, "+
		"and if each is one frame, give time_column in place of times", points, d.points[0], has)
}

// checkDistinct refuses two trajectories at one point, since one might be the test of a model that has learnt the other.
func (d *definition) checkDistinct(points [][]float64) error {
	seen := map[string]int{}
	for i, y := range points {
		if first, ok := seen[valueKey(y)]; ok {
			return d.points[0].Errorf("points %d and %d are both %s, so a trajectory is given twice; "+
				"remove one, or add the parameter in which they differ", first+1, i+1, input.Shorten(fmt.Sprint(y)))
		}
		seen[valueKey(y)] = i
	}
	return nil
}

// valueKey is the key of a point's values, for which -0 is 0.
func valueKey(y []float64) string {
	values := make([]float64, len(y))
	for j, v := range y {
		if v != 0 {
			values[j] = v
		}
	}
	return key(values)
}
