package report

import (
	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/results/web"
)

const (
	pageFile = "report.html"
	plotDir  = "plots"
)

// A page is the contents of a report. As HTML it is one self-contained file.
type page struct {
	Run      *record.Run   // how it was made
	Seeds    []record.Seed // beside those that the run lists
	Title    string
	PlotDir  string
	Warnings []string
	Sections []section
	Notes    []note
	Pictures []picture
	// Problems and Strategies are what the HTML can be filtered by.
	Problems, Strategies web.Names
}

// A section is a table with what a reader needs to read it right.
type section struct {
	Title           string
	Advice          []note // what the section comes to, before all else
	Caption, Legend string // before and after the table
	Table           *table.Table
	Class           string // web.Answer, web.Grid or nothing
	Noted           bool   // whether the page's notes follow the section
	Closing         bool   // whether a terminal has it last, where it stays in sight
	Picture         string // the name of a picture that follows the section
}

// A note is a remark that belongs to no row of a table.
type note = web.Note

// A picture is a figure with its words.
type picture struct {
	Name           string // of its files
	Title, Caption string
	Problem        string // if it is of only one
	figure.Figure
	files []web.File // once it is drawn
}
