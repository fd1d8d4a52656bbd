package snapshots

import (
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/document"
)

// An orientation says how the solutions lie in their files. It is one of the constants, or the names of an array's axes
// in their order, with spaces between. If "unknowns" is there once, it stands for all the axes of a grid.
type orientation string

const (
	bySize    orientation = ""        // the sizes must tell
	inRows    orientation = "rows"    // the first axis counts the states
	inColumns orientation = "columns" // the last axis counts the states
)

const (
	pointsAxis   = "points"
	timesAxis    = "times"
	unknownsAxis = "unknowns"
)

// The orders of axes among which the sizes may choose, for steady data and for trajectories.
var (
	steadyOrders = []orientation{"points unknowns", "unknowns points"}
	axisOrders   = []orientation{
		"points times unknowns", "points unknowns times", "times points unknowns",
		"times unknowns points", "unknowns points times", "unknowns times points",
	}
)

func readOrientation(r *document.Reader, t *document.Value) orientation {
	v := t.Field("orientation")
	if v == nil {
		return bySize
	}
	if v.Kind != document.List {
		return orientation(r.Choice(t, v.Key, string(inRows), string(inColumns)))
	}
	var names []string
	counts := map[string]int{}
	for _, item := range v.Items {
		names = append(names, item.Text)
		counts[item.Text]++
	}
	known := counts[pointsAxis] + counts[timesAxis] + counts[unknownsAxis]
	switch {
	case counts[timesAxis] > 0 && t.Field("times") == nil:
		r.Fail(v, `an axis of times needs the key times; without it, orientation is "rows" or "columns"`)
	case known < len(names) || counts[pointsAxis] > 1 || counts[timesAxis] > 1 || counts[unknownsAxis] == 0:
		r.Fail(v, `orientation must list the axes in the order that the array has them, as in %s; only "unknowns" may come again`,
			axisOrders[0].list())
	}
	return orientation(strings.Join(names, " "))
}

// list returns an order of axes as a study has it.
func (o orientation) list() string { return `["` + strings.ReplaceAll(string(o), " ", `", "`) + `"]` }

// orders returns the orders of axes that the orientation allows.
func (o orientation) orders(timed bool) []orientation {
	switch {
	case o == bySize && timed:
		return axisOrders
	case o == bySize:
		return steadyOrders
	case o == inRows && timed:
		return []orientation{"times unknowns"}
	case o == inColumns && timed:
		return []orientation{"unknowns times"}
	case o == inRows:
		return steadyOrders[:1]
	case o == inColumns:
		return steadyOrders[1:]
	}
	return []orientation{o}
}

// none stands for an axis that a file lacks, since it has only one point or one time.
const none = -1

// A layout is one way to read a file: which axis counts the points, and which the times. All others span a grid.
type layout struct {
	shape         []int
	points, times int
	order         orientation // that gives this layout
}

func (l layout) side(axis int) int {
	if axis == none {
		return 1
	}
	return l.shape[axis]
}

// states returns how many there are for each point of the file.
func (l layout) states() int { return l.side(l.times) }

// grid returns the sides of a state that are longer than 1.
func (l layout) grid() (sides []int) {
	for axis, side := range l.shape {
		if axis != l.points && axis != l.times && side > 1 {
			sides = append(sides, side)
		}
	}
	return sides
}

// axes returns all of them in the order of a solution, the slowest first: the times, and then those of the grid.
func (l layout) axes(firstFastest bool) (axes []int) {
	for axis := range l.shape {
		if axis != l.times {
			axes = append(axes, axis)
		}
	}
	if firstFastest {
		slices.Reverse(axes)
	}
	if l.times == none {
		return axes
	}
	return slices.Insert(axes, 0, l.times)
}

// layouts returns the different ways to read an array in the given orders. If it may be of a single point,
// it may lack that axis. It may also lack that of a single unknown, which MATLAB drops.
func layouts(shape []int, orders []orientation, single bool) (found []layout) {
	for _, order := range orders {
		variants := [][]string{strings.Fields(string(order))}
		if k := slices.Index(variants[0], pointsAxis); single && k >= 0 {
			variants = append(variants, without(variants[0], k))
		}
		for _, names := range variants {
			names = spread(names, len(shape))
			if len(names) != len(shape) {
				continue
			}
			l := layout{shape, slices.Index(names, pointsAxis), slices.Index(names, timesAxis), order}
			if l.side(l.points) == 1 {
				l.points = none
			}
			if !slices.ContainsFunc(found, func(other layout) bool { return other.points == l.points && other.times == l.times }) {
				found = append(found, l)
			}
		}
	}
	return found
}

// spread lets a lone name "unknowns" stand for as many axes as the other names leave.
func spread(names []string, axes int) []string {
	k := slices.Index(names, unknownsAxis)
	if slices.Contains(names[k+1:], unknownsAxis) || axes < len(names)-1 {
		return names
	}
	return slices.Concat(names[:k], slices.Repeat(names[k:k+1], axes-len(names)+1), names[k+1:])
}
