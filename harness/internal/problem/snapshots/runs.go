package snapshots

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// noticeRuns warns if test points share a run with training points, by their labels or by their values.
// A model that has seen a frame's neighbours is not tested by it. The points are those without rounding.
func (s *dataset) noticeRuns(points [][]float64, d division) {
	if s.times == nil && s.noticeFrames(points, d) {
		return
	}
	for _, l := range compared(s.labellings, len(points)) {
		g := group(d, func(i int) string { return l.keys[i] })
		if g.shared > 0 && tabular.NamesRuns(l.title) && !l.counts() {
			s.notice("%d of the %d test points have the same run in %s as training points, so their errors say nothing "+
				"of a new run; put whole runs last, and give their count of rows as held_out", g.shared, d.tests(), l.place)
			return
		}
	}
}

// noticeFrames warns if test points differ from training points in what may be a time alone, and reports whether they do.
func (s *dataset) noticeFrames(points [][]float64, d division) bool {
	const fewestFrames = 3
	isTime := func(g grouping) bool {
		return slices.ContainsFunc(g.along, func(j int) bool { return namesTime(s.name(j)) })
	}
	noRuns := func(g grouping) bool {
		return g.count < 2 || g.count == len(points) || len(points) < fewestFrames*g.count && !isTime(g)
	}
	grouped := grouper(points, d)
	var candidates []grouping
	for j := range points[0] {
		if g := grouped(j); !noRuns(g) {
			candidates = append(candidates, g)
		}
	}
	// Several columns may change from frame to frame, such as the time, the step and a load.
	if g := grouped(restless(points)...); len(g.along) > 1 && !noRuns(g) {
		candidates = append(candidates, g)
	}
	// Time is mostly resolved far better than any parameter, so it has the fewest lines. A grid is about as fine each way.
	slices.SortStableFunc(candidates, func(a, b grouping) int { return a.count - b.count })
	if k := slices.IndexFunc(candidates, isTime); k >= 0 {
		candidates = candidates[k : k+1]
	}
	isGrid := len(candidates) > 1 && candidates[1].count < 3*candidates[0].count
	switch {
	case len(candidates) == 0 || candidates[0].shared == 0:
		return false
	case isGrid:
		s.notice("the points lie on a grid, so the test says little of values between its lines; " +
			"if one parameter is a time, name it with time_column")
	default:
		s.describeFrames(candidates[0], d)
	}
	return true
}

func (s *dataset) describeFrames(g grouping, d division) {
	var along, others []string
	for j := range s.points[0] {
		if slices.Contains(g.along, j) {
			along = append(along, s.name(j))
		} else {
			others = append(others, s.name(j))
		}
	}
	time := along[max(0, slices.IndexFunc(along, namesTime))]
	cure := "set time_column = " + time
	if s.names != nil {
		cure = fmt.Sprintf("set time_column = %q", time)
	}
	if len(along) > 1 {
		cure = "remove the other columns that change with it, " + cure
	}
	s.notice("%d of the %d test points differ from training points in parameter %s alone, as frames of one run do, "+
		"so their errors say nothing of other values of the rest (%s) than the %d in the data; "+
		"if parameter %s is a time, %s, and whole trajectories are held out",
		g.shared, d.tests(), input.List(along), input.List(others), g.count, time, cure)
}

func namesTime(name string) bool {
	return strings.EqualFold(name, "t") || strings.EqualFold(name, "time")
}

// restless returns the parameters that change between most rows that follow each other.
func restless(points [][]float64) (parameters []int) {
	for j := range points[0] {
		if changes := len(slices.Compact(column(points, j))) - 1; 3*changes >= 2*len(points) {
			parameters = append(parameters, j)
		}
	}
	return parameters
}

// grouper returns a function that groups the points along some parameters. A group is known by the sum of the hashes
// of its other coordinates, so that all single parameters take linear time together, however many there are.
func grouper(points [][]float64, d division) func(along ...int) grouping {
	type coordinate struct {
		parameter int
		value     float64
	}
	seed := maphash.MakeSeed()
	sums := make([]uint64, len(points))
	for i, y := range points {
		for j, v := range y {
			sums[i] += maphash.Comparable(seed, coordinate{j, v})
		}
	}
	return func(along ...int) grouping {
		g := group(d, func(i int) uint64 {
			sum := sums[i]
			for _, j := range along {
				sum -= maphash.Comparable(seed, coordinate{j, points[i][j]})
			}
			return sum
		})
		g.along = along
		return g
	}
}
