package report

import (
	"bytes"
	"fmt"
	"io"
	"path"
	"slices"

	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/web"
)

// write writes the page as HTML, and the files of each of its pictures, which the HTML carries too.
func (p *page) write(folder *output.Folder, name string) error {
	if err := p.drawPictures(); err != nil {
		return err
	}
	for _, picture := range p.Pictures {
		for _, file := range picture.files {
			if err := folder.WriteBytes(path.Join(p.PlotDir, file.Name), file.Data); err != nil {
				return err
			}
		}
	}
	html := web.Page{Title: p.Title, Warnings: p.Warnings, Problems: p.Problems, Strategies: p.Strategies, Parts: p.parts()}
	return folder.Write(name, html.Write)
}

// drawPictures gives each picture its files: an SVG, a PDF and, if it has numbers, a CSV.
func (p *page) drawPictures() error {
	err := parallel.Try(len(p.Pictures), func(i int) error {
		picture := &p.Pictures[i]
		picture.files = []web.File{{Name: picture.Name + ".svg", Data: []byte(picture.Whole().SVG())}}
		if !picture.HasNumbers() {
			return nil
		}
		return picture.addFile(".csv", picture.CSV)
	})
	if err != nil {
		return err
	}
	// The PDF writer's font cache is not made for concurrent use.
	for i := range p.Pictures {
		picture := &p.Pictures[i]
		if err := picture.addFile(".pdf", picture.Whole().PDF); err != nil {
			return err
		}
	}
	return nil
}

func (p *picture) addFile(extension string, write func(io.Writer) error) error {
	var data bytes.Buffer
	if err := write(&data); err != nil {
		return fmt.Errorf("cannot write %s: %w", p.Name+extension, err)
	}
	p.files = append(p.files, web.File{Name: p.Name + extension, Data: data.Bytes()})
	return nil
}

// parts returns the sections, the pictures that compare the strategies, those of each problem, and how the run was made.
func (p *page) parts() (parts []web.Part) {
	pictures := slices.Clone(p.Pictures)
	take := func(belongs func(picture) bool) (figures []web.Figure) {
		for _, picture := range pictures {
			if belongs(picture) {
				figures = append(figures, picture.webFigure())
			}
		}
		pictures = slices.DeleteFunc(pictures, belongs)
		return figures
	}
	for _, s := range p.Sections {
		part := web.Part{Title: s.Title, Advice: s.Advice, Caption: s.Caption, Legend: s.Legend, Table: s.Table, Class: s.Class}
		part.Figures = take(func(picture picture) bool { return picture.Name == s.Picture })
		if s.Noted {
			part.Notes = p.Notes
		}
		parts = append(parts, part)
	}
	for _, f := range take(func(picture picture) bool { return picture.Problem == "" }) {
		parts = append(parts, web.Part{Title: f.Title, Figures: []web.Figure{f}})
	}
	for len(pictures) > 0 {
		problem := pictures[0].Problem
		figures := take(func(picture picture) bool { return picture.Problem == problem })
		parts = append(parts, web.Part{Title: "Where the errors lie: " + problem, Problem: problem, Figures: figures})
	}
	return append(parts, p.origin())
}

func (p *picture) webFigure() web.Figure {
	return web.Figure{Title: p.Title, Caption: p.Caption, Figure: p.Figure, Files: p.files}
}

// names returns the problems and the strategies that a reader of the page can filter by.
func (v *view) names() (problems, strategies web.Names) {
	for _, problem := range v.standings.Problems {
		problems = append(problems, web.Name{Full: problem, Short: v.published.Abbreviate(problem)})
	}
	for _, method := range v.standings.Methods {
		strategies = append(strategies, web.Name{Full: method})
	}
	return problems, strategies
}
