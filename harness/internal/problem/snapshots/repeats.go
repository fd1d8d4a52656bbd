package snapshots

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem"
)

// A division has for each point the fold that tests it, or untested. Models learn from all points outside their fold.
// What is held out is a single fold.
type division []int

const untested = -1

// heldOutOf returns the division in which the marked points are held out.
func heldOutOf(marks []bool) division {
	d := make(division, len(marks))
	for i, isTest := range marks {
		if !isTest {
			d[i] = untested
		}
	}
	return d
}

func (d division) tests() (count int) {
	for _, fold := range d {
		if fold != untested {
			count++
		}
	}
	return count
}

// A grouping describes sets of points that have something in common.
type grouping struct {
	along  []int // the parameters that change within a group
	count  int   // of the groups
	shared int   // the test points that are in a group with a training point of their model
}

// group returns the grouping of the points by what the function of returns for each.
func group[K comparable](d division, of func(i int) K) grouping {
	folds := map[K]int{} // of some point in each group
	mixed := map[K]bool{}
	for i, fold := range d {
		key := of(i)
		if other, known := folds[key]; known && other != fold {
			mixed[key] = true
		}
		folds[key] = fold
	}
	g := grouping{count: len(folds)}
	for i, fold := range d {
		if fold != untested && mixed[of(i)] {
			g.shared++
		}
	}
	return g
}

// noticeSplit says what makes a test easier or harder than it seems.
func (s *dataset) noticeSplit(d division) {
	points := unrounded(s.points)
	repeats := group(d, func(i int) string { return valueKey(s.points[i]) }).shared
	rounded := group(d, func(i int) string { return valueKey(points[i]) }).shared - repeats
	if repeats > 0 {
		s.notice("%d of the %d test points repeat training points, so their errors flatter a model that interpolates",
			repeats, d.tests())
	}
	if rounded > 0 {
		s.notice("%d of the %d test points repeat training points but for rounding, "+
			"so their errors flatter a model that interpolates; keep each point once", rounded, d.tests())
	}
	if outside := d.countOutside(points); outside > 0 {
		s.notice("%d of the %d test points lie outside the range of the training points, so models extrapolate there",
			outside, d.tests())
	}
	s.noticeRuns(points, d)
}

// countOutside returns how many test points lie outside the box of their model's training points.
func (d division) countOutside(points [][]float64) (outside int) {
	for fold := range slices.Max(d) + 1 {
		var training [][]float64
		for i, y := range points {
			if d[i] != fold {
				training = append(training, y)
			}
		}
		box := problem.Hull(training)
		for i, y := range points {
			if d[i] == fold && !box.Contains(y) {
				outside++
			}
		}
	}
	return outside
}

// unrounded returns a copy of the points in which the values of a parameter that differ only by rounding are equal.
func unrounded(points [][]float64) [][]float64 {
	same := dense.New(len(points), len(points[0]))
	for j := range points[0] {
		values := slices.Compact(slices.Sorted(slices.Values(column(points, j))))
		least := leastAlike(values)
		for i, y := range points {
			k, _ := slices.BinarySearch(values, y[j])
			same[i][j] = least[k]
		}
	}
	return same
}

// leastAlike returns, for each of some distinct and sorted values, the least that is the same but for rounding.
func leastAlike(values []float64) []float64 {
	width := values[len(values)-1] - values[0]
	// Neighbours on a fine grid, such as 0.123 and 0.1231, are no roundings of each other.
	most := width / max(1000, 4*float64(len(values)))
	if len(values) == 2 {
		most = max(most, 5e-6*math.Abs(values[0])) // They may be one value, and then their distance is no scale.
	}
	reach := func(v float64) float64 {
		if v == 0 {
			return 1e-15 * width
		}
		// Fewer than three digits are more likely meant than rounded.
		_, unit := arrays.LastDigit(v)
		return min(min(unit/2, 5e-3*math.Abs(v))+singlePrecision*math.Abs(v), most)
	}
	// A value joins the one before it if some value on one side of the gap reaches across it.
	joins := make([]bool, len(values))
	up := math.Inf(-1)
	for k, v := range values {
		joins[k] = v <= up
		up = max(up, v+reach(v))
	}
	down := math.Inf(1)
	for k := len(values) - 1; k > 0; k-- {
		down = min(down, values[k]-reach(values[k]))
		joins[k] = joins[k] || down <= values[k-1]
	}
	least := slices.Clone(values)
	for k := range least {
		if joins[k] {
			least[k] = least[k-1]
		}
	}
	return least
}
