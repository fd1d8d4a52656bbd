package snapshots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/points"
	"github.com/rombench/rombench/harness/internal/problem"
)

// A timeColumn is the column of the points that holds the time of each frame.
type timeColumn struct {
	input.Place
	name   string // "" if it is given by its number
	number int    // from 1
}

func readTimeColumn(r *document.Reader, t *document.Value) *timeColumn {
	v := t.Field("time_column")
	switch {
	case v == nil:
		return nil
	case v.Kind == document.Number:
		return &timeColumn{Place: v.Place, number: int(r.Check(v, document.Whole(1, problem.MaxParameters)))}
	}
	return &timeColumn{Place: v.Place, name: r.Name(t, v.Key)}
}

func (c *timeColumn) digests() []string {
	if c == nil {
		return nil
	}
	return []string{fmt.Sprintf("time_column %q %d", c.name, c.number)}
}

// find returns the position of the time among so many columns of a file, whose names may be nil.
func (c *timeColumn) find(source arrays.Source, names []string, columns int) (int, error) {
	switch {
	case c.number > columns:
		return 0, c.Errorf("time_column = %d, but the points in %v have %d columns; count from 1", c.number, source, columns)
	case c.number > 0:
		return c.number - 1, nil
	case names == nil:
		return 0, c.Errorf("time_column = %q, but the columns of %v have no names; "+
			"give the column's number, counting from 1, as in time_column = %d", c.name, source, columns)
	case !slices.Contains(names, c.name):
		return 0, c.Errorf("there is no time column %q in %v; %s", c.name, source, input.Suggest(c.name, names))
	}
	return slices.Index(names, c.name), nil
}

// declare adds the time to the parameters that the study lists, unless it is
// one of them, so that the points are read with it. It returns its position there.
func (c *timeColumn) declare(s *dataset, source arrays.Source) (int, error) {
	name := c.name
	if slices.Contains(s.names, name) {
		return slices.Index(s.names, name), nil
	}
	at := len(s.names)
	// A file that also has columns of text can be read only by the names of those that are wanted.
	set, err := points.ReadFree(source)
	if err != nil && name == "" {
		return 0, err
	}
	if err == nil {
		columns := len(set.Rows[0])
		column, err := c.find(source, set.Names, columns)
		if err != nil {
			return 0, err
		}
		if set.Names != nil {
			name = set.Names[column]
		}
		if slices.Contains(s.names, name) {
			return slices.Index(s.names, name), nil
		}
		if set.Names == nil && columns == len(s.names) {
			return column, nil
		}
		at = min(at, column)
	}
	s.names = slices.Insert(slices.Clone(s.names), at, cmp.Or(name, "the time"))
	s.domain = fem.Domain{
		Box: fem.Box{
			Lo: slices.Insert(slices.Clone(s.domain.Lo), at, -math.MaxFloat64),
			Hi: slices.Insert(slices.Clone(s.domain.Hi), at, math.MaxFloat64),
		},
		Log: slices.Insert(slices.Clone(s.domain.Log), at, false),
	}
	return at, nil
}

// loadFrames reads a state for each row of the points, and joins those with the same parameters into trajectories.
func (d *definition) loadFrames(s *dataset, spec problem.Spec) (err error) {
	source := d.points[0]
	declared := s.names != nil
	var column int
	if declared {
		if column, err = d.timeColumn.declare(s, source); err != nil {
			return err
		}
	}
	readings, err := d.readPoints(s)
	if err != nil {
		return err
	}
	if err := d.loadSolutions(s, spec, readings); err != nil {
		return err
	}
	if declared {
		s.domain = fem.Domain{
			Box: fem.Box{Lo: without(s.domain.Lo, column), Hi: without(s.domain.Hi, column)},
			Log: without(s.domain.Log, column),
		}
	} else if column, err = d.timeColumn.find(source, s.names, len(s.points[0])); err != nil {
		return err
	}
	if s.names != nil {
		s.names = without(s.names, column)
	}
	return s.join(s.runs(column), source)
}

// without returns a copy that lacks the k-th item.
func without[T any](items []T, k int) []T { return slices.Delete(slices.Clone(items), k, k+1) }

// A run is the frames at one point, in the order of their times.
type run struct {
	point  []float64
	frames []frame
}

type frame struct {
	time float64
	row  int // of the points and of the solutions
}

// runs sorts the rows into runs, which come in the order of their first rows.
func (s *dataset) runs(column int) (runs []*run) {
	known := map[string]*run{}
	for i, row := range s.points {
		y := without(row, column)
		r := known[valueKey(y)]
		if r == nil {
			r = &run{point: y}
			known[valueKey(y)] = r
			runs = append(runs, r)
		}
		r.frames = append(r.frames, frame{time: row[column], row: i})
	}
	for _, r := range runs {
		slices.SortStableFunc(r.frames, func(a, b frame) int { return cmp.Compare(a.time, b.time) })
	}
	return runs
}

// join makes each run one point of the data set, with its trajectory. All must have the same times, but for rounding.
func (s *dataset) join(runs []*run, source arrays.Source) error {
	for _, r := range runs {
		for k, f := range r.frames[1:] {
			if before := r.frames[k]; before.time == f.time {
				return source.Errorf("a frame is given twice: points %d and %d are both %s at time %v; "+
					"remove one, or add the parameter in which they differ", before.row+1, f.row+1, s.describe(r), f.time)
			}
		}
	}
	longest := slices.MaxFunc(runs, func(a, b *run) int { return len(a.frames) - len(b.frames) })
	if len(longest.frames) < 2 {
		return source.Errorf("no two points differ in the time column alone, so there is no trajectory; " +
			"check time_column, and remove any other column that changes within a run, such as the number of the step")
	}
	step := math.Inf(1)
	for k, f := range longest.frames {
		s.times = append(s.times, f.time)
		if k > 0 {
			step = min(step, f.time-s.times[k-1])
		}
	}
	s.points = nil
	joined := regrouped{of: s.solutions}
	for _, r := range runs {
		if len(r.frames) != len(s.times) {
			return source.Errorf("the trajectories are of unequal length: %s has %d frames, and %s has %d; "+
				"add the missing frames, or keep only the times that all have",
				s.describe(longest), len(s.times), s.describe(r), len(r.frames))
		}
		var rows []int
		for k, f := range r.frames {
			if math.Abs(f.time-s.times[k]) > 1e-4*step {
				return source.Errorf("the trajectories have different times: frame %d of %s is at %v, and that of %s at %v; "+
					"interpolate all to the same times", k+1, s.describe(longest), s.times[k], s.describe(r), f.time)
			}
			rows = append(rows, f.row)
		}
		s.points = append(s.points, r.point)
		joined.groups = append(joined.groups, rows)
	}
	s.solutions = joined
	return nil
}

// describe names a run in a message.
func (s *dataset) describe(r *run) string {
	switch {
	case len(r.point) == 0:
		return "the run"
	case s.names == nil:
		return "the run at " + input.Shorten(fmt.Sprint(r.point))
	}
	var values []string
	for j, v := range r.point {
		values = append(values, fmt.Sprint(s.names[j], " = ", v))
	}
	return "the run at " + input.List(values)
}
