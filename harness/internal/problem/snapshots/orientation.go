package snapshots

import (
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
)

// An orientation says how the solutions lie in their files. It is one of the
// constants, or the names of an array's three axes in their order, with spaces between.
type orientation string

const (
	bySize    orientation = ""        // the sizes must tell
	inRows    orientation = "rows"    // a state is a row of a matrix
	inColumns orientation = "columns" // a state is a column of a matrix
)

// axisNames has the axes of an array of trajectories, in the order in which they are kept.
var axisNames = []string{"points", "times", "unknowns"}

// axisOrders has all the orders in which a file may have them.
var axisOrders = []orientation{
	"points times unknowns", "points unknowns times", "times points unknowns",
	"times unknowns points", "unknowns points times", "unknowns times points",
}

func readOrientation(r *document.Reader, t *document.Value) orientation {
	v := t.Field("orientation")
	if v == nil {
		return bySize
	}
	if v.Kind != document.List {
		return orientation(r.Choice(t, v.Key, string(inRows), string(inColumns)))
	}
	var names []string
	for _, item := range v.Items {
		names = append(names, item.Text)
	}
	o := orientation(strings.Join(names, " "))
	switch {
	case t.Field("times") == nil:
		r.Fail(v, `a list of axes needs the key times; without it, orientation is "rows" or "columns"`)
	case !slices.Contains(axisOrders, o):
		r.Fail(v, "orientation must list three axes in the order that the array has them, as in %s", axisOrders[0].list())
	}
	return o
}

// list returns an order of axes as a study has it.
func (o orientation) list() string { return `["` + strings.ReplaceAll(string(o), " ", `", "`) + `"]` }

// A layout is one way to read a file as trajectories.
type layout struct {
	*arrays.Tensor             // points × times × unknowns
	order          orientation // of the axes in the file
}

func (l layout) points() int   { return l.Shape[0] }
func (l layout) times() int    { return l.Shape[1] }
func (l layout) unknowns() int { return l.Shape[2] }

// layouts returns the different ways in which an array of two or three axes can be read as trajectories.
// A matrix lacks an axis of length 1: mostly that of the points, but MATLAB also drops that of a single unknown.
func (o orientation) layouts(t *arrays.Tensor) (found []layout) {
	for _, order := range axisOrders {
		names := strings.Fields(string(order))
		var axes []int
		for _, name := range axisNames {
			axes = append(axes, slices.Index(names, name))
		}
		points, times, unknowns := axes[0], axes[1], axes[2]
		wholes := []*arrays.Tensor{t}
		switch {
		case o == inRows && times < unknowns, o == inColumns && unknowns < times:
			wholes = []*arrays.Tensor{t.Expand(points)}
		case o != bySize && o != order:
			continue
		case len(t.Shape) == 2:
			wholes = []*arrays.Tensor{t.Expand(points), t.Expand(unknowns)}
		}
		for _, whole := range wholes {
			l := layout{whole.Permute(axes...), order}
			if !slices.ContainsFunc(found, func(other layout) bool { return other.SameOrder(l.Tensor) }) {
				found = append(found, l)
			}
		}
	}
	return found
}
