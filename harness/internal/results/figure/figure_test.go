package figure

import (
	"encoding/xml"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
)

func TestThirteenPensDifferWithoutColourOrLines(t *testing.T) {
	colour := regexp.MustCompile(`style="[^"]*"`)
	seen := map[string]Pen{}
	for pen := range Pen(13) {
		key := Figure{Panels: []Panel{&Curves{Series: []Series{{Label: "a", Pen: pen}}}}}.Legend()[0]
		look := colour.ReplaceAllString(key.Sample.SVG(), "")
		if other, known := seen[look]; known {
			t.Errorf("pens %d and %d look alike", other, pen)
		}
		seen[look] = pen
	}
}

func TestALongLabelIsWrappedAndKeptWhole(t *testing.T) {
	label := "<b>&" + strings.Repeat("piecewise=", 30) + " and " + strings.Repeat("cells=8 ", 20)
	var svg struct {
		Texts []struct {
			Text  string  `xml:",chardata"`
			Width float64 `xml:"textLength,attr"`
		} `xml:"g>text"`
	}
	if err := xml.Unmarshal([]byte(Figure{Panels: []Panel{&Curves{Title: label,
		Series: []Series{{Label: label}}}}}.Whole().SVG()), &svg); err != nil {
		t.Fatal(err)
	}
	all := ""
	for _, text := range svg.Texts {
		all += text.Text
		if text.Width > 1.5*float64(panelWidth) {
			t.Errorf("%q is wider than the figure", text.Text)
		}
	}
	if strings.Count(strings.ReplaceAll(all, " ", ""), strings.ReplaceAll(label, " ", "")) != 2 {
		t.Errorf("the title and the legend read %q", all)
	}
}

func TestAnyLogarithmicRangeHasTwoLabels(t *testing.T) {
	for _, whole := range []bool{false, true} {
		for lo := 3.0; lo < 1e7; lo *= 1.37 {
			for hi := 1.6 * lo; hi < 1e5*lo; hi *= 1.37 {
				ticks := slices.DeleteFunc(Axis{Log: true, Whole: whole}.ticks(lo, hi), plot.Tick.IsMinor)
				if len(ticks) < 2 || len(ticks) > 8 {
					t.Fatalf("from %g to %g the labels are %v", lo, hi, ticks)
				}
			}
		}
	}
}
