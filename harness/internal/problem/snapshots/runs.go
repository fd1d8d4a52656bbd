package snapshots

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// lines describes the sets of points that differ in one parameter alone. If that is a time, each is a run.
type lines struct {
	parameter int
	count     int
	shared    int // the test points that are on a line with a training point
}

// noticeRuns warns if most test points of a steady data set differ from training points in one parameter alone.
// Frames of one run do so, and a model that has seen a frame's neighbours is not tested by it.
func (s *dataset) noticeRuns(isTest []bool, tests int) {
	candidates := slices.DeleteFunc(s.lines(isTest), func(l lines) bool {
		const fewestFrames = 3
		return l.count < 2 || len(s.points) < fewestFrames*l.count || 2*l.shared <= tests
	})
	if len(candidates) == 0 {
		return
	}
	// Time is mostly resolved far better than any parameter, so it has the fewest lines. A grid is about as fine each way.
	slices.SortStableFunc(candidates, func(a, b lines) int { return a.count - b.count })
	along := candidates[0]
	grid := len(candidates) > 1 && candidates[1].count < 3*along.count
	if k := slices.IndexFunc(candidates, func(l lines) bool { return namesTime(s.name(l.parameter)) }); k >= 0 {
		along = candidates[k]
		grid = false
	}
	if grid {
		s.notice("the points lie on a grid, so the test says little of values between its lines; " +
			"if one parameter is a time, name it with time_column")
		return
	}
	var others []string
	for j := range s.points[0] {
		if j != along.parameter {
			others = append(others, s.name(j))
		}
	}
	name := s.name(along.parameter)
	value := name
	if s.names != nil {
		value = fmt.Sprintf("%q", name)
	}
	s.notice("%d of the %d test points differ from training points in parameter %s alone, as frames of one run do, "+
		"so their errors say nothing of other values of the rest (%s) than the %d in the data; "+
		"if parameter %[3]s is a time, set time_column = %[6]s, and whole trajectories are held out",
		along.shared, tests, name, input.List(others), along.count, value)
}

func namesTime(name string) bool {
	return strings.EqualFold(name, "t") || strings.EqualFold(name, "time")
}

// lines returns those along each parameter. A line is known by the sum of the hashes of its other coordinates,
// which takes linear time however many parameters there are.
func (s *dataset) lines(isTest []bool) (all []lines) {
	type coordinate struct {
		parameter int
		value     float64
	}
	seed := maphash.MakeSeed()
	sums := make([]uint64, len(s.points))
	for i, y := range s.points {
		for j, v := range y {
			sums[i] += maphash.Comparable(seed, coordinate{j, v})
		}
	}
	for j := range s.points[0] {
		line := func(i int) uint64 { return sums[i] - maphash.Comparable(seed, coordinate{j, s.points[i][j]}) }
		trained := map[uint64]bool{}
		for i := range s.points {
			trained[line(i)] = trained[line(i)] || !isTest[i]
		}
		l := lines{parameter: j, count: len(trained)}
		for i := range s.points {
			if isTest[i] && trained[line(i)] {
				l.shared++
			}
		}
		all = append(all, l)
	}
	return all
}
