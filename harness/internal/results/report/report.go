// Package report renders a stored run in every format.
package report

import (
	"io"

	"github.com/rombench/rombench/harness/internal/results/record"
)

var formats = []struct {
	file   string
	render func(io.Writer, *record.Run) error
}{
	{"table.md", func(w io.Writer, run *record.Run) error { return summary(run).markdown(w) }},
	{"results.csv", resultsCSV},
	{"bench.txt", benchmarks},
	{"table.tex", func(w io.Writer, run *record.Run) error { return summary(run).latex(w) }},
}

// Files lists what Write puts in a folder.
func Files() []string {
	files := []string{pageFile, plotDir}
	for _, f := range formats {
		files = append(files, f.file)
	}
	return files
}

// Write renders the run into the folder.
func Write(folder *record.Folder, run *record.Run) error {
	for _, f := range formats {
		if err := folder.Write(f.file, func(w io.Writer) error { return f.render(w, run) }); err != nil {
			return err
		}
	}
	p := summary(run)
	p.Pictures = pictures(run)
	return p.write(folder, pageFile)
}
