package figure

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const sampleWidth vg.Length = 24

// The labels of the lines that are no series.
const (
	levelLabel    = "tolerance"
	frontLabel    = "Pareto front"
	trainingLabel = "end of training"
)

// Key is an entry of a legend.
type Key struct {
	Sample Drawing
	Label  string
}

// Legend returns a key for each label of a series, references first and the rest in the order of the pens,
// and then those of the other lines.
func (f Figure) Legend() (keys []Key) {
	var series []Series
	var level, front, training bool
	for _, panel := range f.Panels {
		curves, ok := panel.(*Curves)
		if !ok {
			continue
		}
		level = level || curves.Level != 0
		front = front || curves.Front != nil
		training = training || curves.TrainingEnd != nil
		for _, s := range curves.Series {
			if i := slices.IndexFunc(series, func(known Series) bool { return known.Label == s.Label }); i >= 0 {
				series[i].Joined = series[i].Joined || s.Joined
			} else if s.Label != "" {
				series = append(series, s)
			}
		}
	}
	place := func(s Series) Pen {
		if s.Reference {
			return -1
		}
		return s.Pen
	}
	slices.SortStableFunc(series, func(a, b Series) int { return int(place(a) - place(b)) })
	add := func(label string, paint func(draw.Canvas)) {
		keys = append(keys, Key{Drawing{sampleWidth, lineHeight, paint}, label})
	}
	across := func(c draw.Canvas, line draw.LineStyle) {
		c.StrokeLine2(line, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
	for _, s := range series {
		add(s.Label, func(c draw.Canvas) {
			if s.Joined {
				across(c, s.line())
			}
			if !s.Reference {
				s.Pen.mark(c, c.Center(), false)
			}
		})
	}
	if level {
		add(levelLabel, func(c draw.Canvas) { across(c, levelLine) })
	}
	if front {
		add(frontLabel, func(c draw.Canvas) { across(c, frontLine) })
	}
	if training {
		add(trainingLabel, func(c draw.Canvas) { across(c, trainingLine) })
	}
	return keys
}

// entry returns the sample with its label, within a width.
func (k Key) entry(width vg.Length) Drawing {
	const indent, gap = sampleWidth + 3, 10
	label := style(fontSize)
	lines := wrap(k.Label, fontSize, width-indent-gap)
	label.YAlign = draw.YCenter
	return Drawing{indent + label.Width(strings.Join(lines, "\n")) + gap, lineHeight*vg.Length(len(lines)) + 1,
		func(c draw.Canvas) {
			left := c.Min.X + gap/2
			k.Sample.place(c, vg.Point{X: left, Y: c.Max.Y})
			for i, line := range lines {
				c.FillText(label, vg.Point{X: left + indent, Y: c.Max.Y - lineHeight*(vg.Length(i)+0.4)}, line)
			}
		}}
}
