package web

import (
	"html/template"
	"path"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/figure"
)

// A figureLayout is a figure as the template needs it.
type figureLayout struct {
	Title, Caption string
	Across         int
	Keys           []key
	Panes          []pane
	Downloads      []download
}

type key struct {
	Label, Strategy string
	Sample          template.HTML
}

type pane struct {
	Title, Problem string
	SVG            template.HTML
	Readout        *figure.Readout
}

type download struct {
	Name, Format string
}

// LayOutFigure draws a figure, and attaches its files to the document. Its title is left out if it stands under the same.
func (d *document) LayOutFigure(f Figure, under string) figureLayout {
	layout := figureLayout{Caption: f.Caption, Across: f.Across()}
	if f.Title != under {
		layout.Title = f.Title
	}
	for _, k := range f.Legend() {
		layout.Keys = append(layout.Keys, key{k.Label, d.Strategies.in(k.Label), template.HTML(k.Sample.SVG())})
	}
	for _, p := range f.Panes() {
		layout.Panes = append(layout.Panes, pane{p.Title, d.Problems.in(p.Title), template.HTML(p.SVG), p.Readout})
	}
	for _, file := range f.Files {
		if d.Attachments.add(file) {
			format := strings.ToUpper(strings.TrimPrefix(path.Ext(file.Name), "."))
			layout.Downloads = append(layout.Downloads, download{file.Name, format})
		}
	}
	return layout
}
