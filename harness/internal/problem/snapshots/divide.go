package snapshots

import (
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// divide gives a single file the axes that orientation lists, if it has fewer because some were joined: all solutions in
// one vector, say, or all trajectories side by side. The sizes alone could not tell which of two joined axes runs faster.
func (p *puzzle) divide() {
	names := strings.Fields(string(p.orientation))
	file := p.files[0]
	// Labels would be lost, and the solutions then paired with their points by position.
	labelled := slices.ContainsFunc(file.Columns, func(c tabular.Column) bool { return c.Name != "" || c.Labels != nil })
	if len(p.files) > 1 || labelled || !slices.Contains(names, pointsAxis) {
		return
	}
	points := len(p.readings[0])
	known := map[string]int{pointsAxis: points, timesAxis: p.frames, unknownsAxis: arrays.Product(file.Shape) / (points * p.frames)}
	var sides []int
	for _, name := range names {
		sides = append(sides, known[name])
	}
	var divided []string
	for _, k := range file.Divide(sides) {
		divided = append(divided, names[k])
	}
	if divided != nil {
		p.orientation = orientation(strings.Join(divided, " "))
	}
}
