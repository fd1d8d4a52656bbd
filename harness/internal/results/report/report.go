// Package report renders a stored run in every format.
package report

import (
	"io"

	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/shared/ladder"
)

// A Publication has results that a run may reproduce. A report sets the two side by side.
type Publication interface {
	// Studies reports whether a problem is of the kind that the publication studies. It measures
	// only the error of the state, and so does a report that has no other problems.
	Studies(p *record.Problem) bool
	// Abbreviate shortens the name of such a problem for the title of a panel, and leaves other names as they are.
	Abbreviate(problem string) string
	// Compare returns the run's figures beside the published ones. The table is nil unless the run has them all.
	Compare(run *record.Run) (title, caption string, t *table.Table)
}

// A view is a run as its reports see it.
type view struct {
	*record.Run
	standings *standings.Standings
	published Publication
	languages map[string]bool // those that the models are written in
}

func newView(run *record.Run, published Publication) *view {
	v := &view{Run: run, standings: standings.New(run), published: published, languages: map[string]bool{}}
	for _, row := range run.Rows {
		if row.Scored() && row.Language != "" {
			v.languages[row.Language] = true
		}
	}
	return v
}

// isData reports whether a problem has no solver.
func (v *view) isData(problem string) bool {
	p := v.Problem(problem)
	return p.Rung == ladder.Data.String() && !p.HasOwnSolver()
}

func (v *view) errorKind() string {
	if v.Study.Relative {
		return "relative"
	}
	return "absolute"
}

var formats = []struct {
	file   string
	render func(*view, *page, io.Writer) error
}{
	{"table.md", func(_ *view, p *page, w io.Writer) error { return p.markdown(w) }},
	{"results.csv", func(v *view, _ *page, w io.Writer) error { return v.resultsCSV(w) }},
	{"errors.csv", func(v *view, _ *page, w io.Writer) error { return v.errorsCSV(w) }},
	{"bench.txt", func(v *view, _ *page, w io.Writer) error { return benchmarks(w, v.Run) }},
	{"table.tex", (*view).latex},
}

// Files lists what Write puts in a folder.
func Files() []string {
	files := []string{pageFile, plotDir}
	for _, f := range formats {
		files = append(files, f.file)
	}
	return files
}

// Text writes a run's tables for a terminal.
func Text(w io.Writer, run *record.Run, published Publication) error {
	return newView(run, published).page().text(w)
}

// Write renders the run into the folder.
func Write(folder *output.Folder, run *record.Run, published Publication) error {
	v := newView(run, published)
	p := v.page()
	for _, f := range formats {
		if err := folder.Write(f.file, func(w io.Writer) error { return f.render(v, p, w) }); err != nil {
			return err
		}
	}
	p.Pictures = v.pictures()
	p.Problems, p.Strategies = v.names()
	return p.write(folder, pageFile)
}
