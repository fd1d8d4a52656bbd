package report

import (
	_ "embed"
	"html/template"
	"io"
	"path"
	"slices"

	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

const (
	pageFile = "report.html"
	plotDir  = "plots"
)

// A page is the contents of a report. As HTML it is one self-contained file.
type page struct {
	Run      *record.Run // how it was made
	Title    string
	PlotDir  string
	Warnings []string
	Sections []section
	Notes    []note
	Pictures []picture
}

// A section is a table with what a reader needs to read it right.
type section struct {
	Title           string
	Caption, Legend string // before and after the table
	Table           *table.Table
	Class           string // the table's CSS class; a table that has one cannot be sorted
	Noted           bool   // whether the page's notes follow the section
	Picture         string // the name of a picture that follows the section
}

// A note is a remark that belongs to no row of a table.
type note struct {
	Subject, Text, Output string
}

// A picture is a figure with its words.
type picture struct {
	Name           string // of its files
	Title, Caption string
	Folded         bool // whether the page hides it until it is opened
	figure.Figure
	// Panes are its panels one by one, so that a narrow screen can stack them.
	Panes []template.HTML
}

//go:embed page.html
var pageSource string

var (
	pageFuncs    = template.FuncMap{"svg": svg, "class": class}
	pageTemplate = template.Must(template.New("page").Funcs(pageFuncs).Parse(pageSource))
)

func svg(d figure.Drawing) template.HTML { return template.HTML(d.SVG()) }

// class tells the style sheet the labels from the figures, and which of those a phone can do without.
func class(t *table.Table, column int, c table.Cell) string {
	switch {
	case column < t.Labels:
		return "label"
	case c.Text == table.None:
		return "none"
	}
	return when(slices.Contains(t.Spare, t.Header[column]), "spare")
}

// write writes the page, and each of its pictures as SVG and PDF.
func (p *page) write(folder *output.Folder, name string) error {
	err := parallel.Try(len(p.Pictures), func(i int) error {
		picture := &p.Pictures[i]
		for _, piece := range picture.Pieces() {
			picture.Panes = append(picture.Panes, svg(piece))
		}
		return folder.WriteBytes(path.Join(p.PlotDir, picture.Name+".svg"), []byte(picture.Whole().SVG()))
	})
	if err != nil {
		return err
	}
	// The PDF writer's font cache is not made for concurrent use.
	for _, picture := range p.Pictures {
		if err := folder.Write(path.Join(p.PlotDir, picture.Name+".pdf"), picture.Whole().PDF); err != nil {
			return err
		}
	}
	return folder.Write(name, func(w io.Writer) error { return pageTemplate.Execute(w, p) })
}

// Placed reports whether a picture belongs to a section.
func (p *page) Placed(name string) bool {
	return slices.ContainsFunc(p.Sections, func(s section) bool { return s.Picture == name })
}
