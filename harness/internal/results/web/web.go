// Package web lays out a report as one HTML file, which needs no network and can be read without JavaScript.
// It knows nothing of runs. Its template, style sheet and scripts are in assets.
package web

import (
	"embed"
	"html/template"
	"io"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// Page is a report. Its first part is open, and the rest are folded.
type Page struct {
	Title    string
	Warnings []string
	// Problems and Strategies are what a reader can filter by.
	Problems, Strategies Names
	Parts                []Part
}

// Part is what a reader opens or folds as a whole. It may lack anything but its title.
type Part struct {
	Title           string
	Problem         string // if it is about only one
	Caption, Legend string // before and after the table
	Table           *table.Table
	Class           string // the table's, for the style sheet
	Advice, Notes   []Note // before and after all that
	Figures         []Figure
	Facts           []Facts
}

// Note is a remark on one problem.
type Note struct {
	Problem string
	// Subject is the problem, with any settings that the remark is limited to.
	Subject, Text string
}

// Figure is a figure with its words, and the files that a reader can save of it.
type Figure struct {
	Title, Caption string
	figure.Figure
	Files []File
}

// Facts is a list of terms with their values, and the text of a file.
type Facts struct {
	Title   string
	List    []Fact
	Listing string
}

// Fact is a term with its value.
type Fact struct {
	Term, Value string
	Code        bool // whether the value is something to type
}

// Names are those of the problems or of the strategies, in the study's order.
type Names []Name

// Name is a name, with the form that it has in the title of a panel.
type Name struct {
	Full, Short string
}

// in returns the name that a label begins with, or "". Swept settings and marks may follow it after a space,
// and so may the rest of a longer name, which is why the longest wins.
func (names Names) in(label string) (full string) {
	longest := 0
	for _, name := range names {
		for _, form := range []string{name.Full, name.Short} {
			if len(form) > longest && strings.HasPrefix(label+" ", form+" ") {
				full = name.Full
				longest = len(form)
			}
		}
	}
	return full
}

//go:embed assets
var assets embed.FS

var pageTemplate = template.Must(template.New("page.html").Funcs(template.FuncMap{
	"style":  asset[template.CSS],
	"script": asset[template.JS],
}).ParseFS(assets, "assets/*.html"))

func asset[T ~string](name string) (T, error) {
	source, err := assets.ReadFile("assets/" + name)
	return T(source), err
}

// A document is a page while it is written. The template calls its methods.
type document struct {
	*Page
	Attachments attachments
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	return pageTemplate.Execute(w, &document{Page: p})
}
