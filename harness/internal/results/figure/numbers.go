package figure

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/results/table"
)

// A datum is a point or a tile. Whatever it lacks is NaN.
type datum struct {
	series         string
	x, y           float64
	xRange, yRange [2]float64
	colour         float64
	marker         string
}

// A tabulated panel can list its numbers. A field cannot, since it is only an image of a solution.
type tabulated interface {
	Panel
	data() (x, y Axis, all []datum)
}

// HasNumbers reports whether CSV has anything to write.
func (f Figure) HasNumbers() bool {
	return slices.ContainsFunc(f.Panels, func(p Panel) bool {
		_, ok := p.(tabulated)
		return ok
	})
}

// CSV writes a line for each point and each tile, with every digit.
func (f Figure) CSV(w io.Writer) error {
	lines := [][]string{
		{"panel", "series", "x_axis", "x", "x_low", "x_high", "y_axis", "y", "y_low", "y_high", "colour", "marker"},
	}
	text := table.EscapeCSV
	for _, p := range f.Panels {
		panel, ok := p.(tabulated)
		if !ok {
			continue
		}
		title, _ := panel.heading()
		x, y, all := panel.data()
		for _, d := range all {
			lines = append(lines, slices.Concat(
				[]string{text(title), text(d.series)},
				[]string{text(x.Label)}, coordinate(d.x, d.xRange),
				[]string{text(y.Label)}, coordinate(d.y, d.yRange),
				[]string{exact(d.colour), d.marker}))
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// coordinate returns a value and the ends of its range, which are empty if it has none.
func coordinate(v float64, span [2]float64) []string {
	if span[0] == span[1] {
		return []string{exact(v), "", ""}
	}
	return []string{exact(v), exact(span[0]), exact(span[1])}
}

func exact(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func (p *Curves) data() (x, y Axis, all []datum) {
	none := math.NaN()
	for _, s := range slices.Concat(p.Series, []Series{{Label: frontLabel, Points: p.Front}}) {
		for _, pt := range s.Points {
			all = append(all, datum{s.Label, pt.X, pt.Y, pt.XRange, pt.YRange, none, pt.marker()})
		}
	}
	if p.Level != 0 {
		all = append(all, datum{series: levelLabel, x: none, y: p.Level, colour: none})
	}
	if p.TrainingEnd != nil {
		all = append(all, datum{series: trainingLabel, x: *p.TrainingEnd, y: none, colour: none})
	}
	return p.X, p.Y, all
}

func (pt Point) marker() string {
	switch {
	case !pt.Mark:
		return ""
	case pt.Hollow:
		return "hollow"
	}
	return "filled"
}

func (p *Tiles) data() (x, y Axis, all []datum) {
	for _, t := range p.Tiles {
		d := datum{x: math.NaN(), y: math.NaN(), xRange: t.X, colour: t.Value}
		if p.Y.Label != "" {
			d.yRange = t.Y
		}
		all = append(all, d)
	}
	return p.X, p.Y, all
}
