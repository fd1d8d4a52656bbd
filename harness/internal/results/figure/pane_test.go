package figure

import (
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func twoCurves() Figure {
	return Figure{Columns: 2, Panels: []Panel{
		&Curves{
			Title: "=plate", X: Axis{Label: "dimension", Whole: true}, Y: Axis{Label: "error", Log: true}, Level: 0.01,
			Series: []Series{
				{Label: `@a, "<b>"`, Joined: true, Points: []Point{
					{X: 1, Y: 0.5, YRange: [2]float64{0.25, 0.75}}, {X: 12345, Y: 1. / 3, Mark: true, Hollow: true},
				}},
				{Label: "exact", Pen: 1, Points: []Point{{X: 2, Y: 0, Mark: true}}},
			},
		},
		&Tiles{Title: "bins", X: Axis{Label: "k"}, Tiles: []Tile{
			{X: [2]float64{-1, 0}, Y: [2]float64{0, 1}, Value: 3}, {X: [2]float64{0, 1}, Y: [2]float64{0, 1}, Value: math.NaN()},
		}},
	}}
}

func TestTheNumbersAreExactAndNamesStayText(t *testing.T) {
	var got strings.Builder
	if err := twoCurves().CSV(&got); err != nil {
		t.Fatal(err)
	}
	const want = `panel,series,x_axis,x,x_low,x_high,y_axis,y,y_low,y_high,colour,marker
'=plate,"'@a, ""<b>""",dimension,1,,,error,0.5,0.25,0.75,,
'=plate,"'@a, ""<b>""",dimension,12345,,,error,0.3333333333333333,,,,hollow
'=plate,exact,dimension,2,,,error,0,,,,filled
'=plate,tolerance,dimension,,,,error,0.01,,,,
bins,,k,,-1,0,,,,,3,
bins,,k,,0,1,,,,,,
`
	if got.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &got, want)
	}
	if (Figure{Panels: []Panel{&Field{}}}).HasNumbers() {
		t.Error("an image has numbers")
	}
}

func TestAPaneNamesItsCurvesAndReadsOutThoseThatAreDrawn(t *testing.T) {
	panes := twoCurves().Panes()
	var svg struct {
		Groups []struct {
			Key   string     `xml:"data-key,attr"`
			Paths []struct{} `xml:"path"`
		} `xml:"g>g"`
	}
	if err := xml.Unmarshal([]byte(panes[0].SVG), &svg); err != nil {
		t.Fatal(err)
	}
	paths := map[string]int{}
	for _, group := range svg.Groups {
		paths[group.Key] += len(group.Paths)
	}
	// The first curve is a band, a line, and a marker with its edge. The second has no place on a logarithmic axis.
	if paths[`@a, "<b>"`] != 4 || paths["tolerance"] != 1 || paths["exact"] != 0 {
		t.Errorf("the groups have these numbers of paths: %v", paths)
	}
	var read []string
	for _, trace := range panes[0].Readout.Traces {
		for _, stop := range trace.Stops {
			read = append(read, fmt.Sprint(stop.X, ": ", stop.Y))
		}
	}
	if want := []string{"1: 5.00e-01 (2.50e-01–7.50e-01)", "12345: 3.33e-01"}; !slices.Equal(read, want) {
		t.Errorf("the readout has %q, want %q", read, want)
	}
	if panes[1].Readout != nil {
		t.Error("tiles have a readout")
	}
}
