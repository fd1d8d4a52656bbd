package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"path"
	"strings"

	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

const (
	pageFile = "report.html"
	plotDir  = "plots"
)

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{"cells": cells}).Parse(pageSource))

// A page is the contents of a report. As HTML it is one self-contained file.
type page struct {
	Run      *record.Run // how it was made
	Title    string
	PlotDir  string
	Warnings []string
	Sections []section
	Notes    []note
	Pictures []picture
	SVGs     []template.HTML // of the pictures
	painter  *painter
}

// write writes the page, and each of its pictures as SVG and PDF.
func (p *page) write(folder *record.Folder, name string) error {
	p.SVGs = make([]template.HTML, len(p.Pictures))
	err := parallel.Try(len(p.Pictures), func(i int) error {
		var svg bytes.Buffer
		if err := p.Pictures[i].SVG(&svg); err != nil {
			return err
		}
		// gonum/plot escapes all text, and labels its PNG images as JPEG.
		document := strings.ReplaceAll(svg.String(), `xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`)
		_, drawing, _ := strings.Cut(document, "<svg")
		p.SVGs[i] = template.HTML("<svg" + drawing)
		return folder.WriteBytes(path.Join(p.PlotDir, p.Pictures[i].Name+".svg"), []byte(document))
	})
	// The PDF writer's font cache is not made for concurrent use.
	for i := 0; i < len(p.Pictures) && err == nil; i++ {
		err = folder.Write(path.Join(p.PlotDir, p.Pictures[i].Name+".pdf"), p.Pictures[i].PDF)
	}
	if err != nil {
		return err
	}
	return folder.Write(name, func(w io.Writer) error { return pageTemplate.Execute(w, p) })
}

// Colour returns the colour of a strategy's pen, or "" for any other text.
func (p *page) Colour(strategy string) string {
	if p.painter == nil {
		p.painter = newPainter(p.Run)
	}
	pen := p.painter.pen(strategy)
	if pen < 0 {
		return ""
	}
	c := pen.Colour()
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}

// A cell is an entry of a table on the page.
type cell struct {
	Text, Column string
	Label        bool
	Key          string // what it sorts by, if that is not its text
}

func cells(t *table.Table) [][]cell {
	rows := make([][]cell, len(t.Rows))
	for i, row := range t.Rows {
		for j, text := range row {
			c := cell{Text: text, Column: t.Header[j], Label: j < t.Labels}
			if !c.Label && t.Values != nil {
				c.Key = exact(t.Values[i][j-t.Labels])
			}
			rows[i] = append(rows[i], c)
		}
	}
	return rows
}
