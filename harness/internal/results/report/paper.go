package report

import (
	"fmt"
	"strconv"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// published is Table 1 of the paper: the terms that 1e-4 takes, for s = 2, 3 and 4.
var published = []struct {
	aMin  float64
	cells int
	terms [3]int
}{
	{0.1, 1, [3]int{102, 68, 61}},
	{0.1, 3, [3]int{29, 13, 9}},
	{0.1, 8, [3]int{22, 8, 5}},
	{0.01, 1, [3]int{666, 614, 603}},
	{0.01, 3, [3]int{48, 30, 27}},
	{0.01, 10, [3]int{24, 11, 8}},
}

// paperTable sets a run's dimensions beside the published ones. It applies only
// to a run at the paper's tolerance and samples that has a row for every entry.
func paperTable(run *record.Run) section {
	samples := run.Study.Samples
	if run.Study.Tolerance != 1e-4 || run.Study.Relative || samples.Count != 1000 || samples.Seed != 515 ||
		samples.Generator != "libstdc++" {
		return section{}
	}
	t := &table.Table{Header: []string{"a_min", "N"}}
	for s := 2; s <= 4; s++ {
		t.Header = append(t.Header, fmt.Sprintf("s=%d ours", s), fmt.Sprintf("s=%d published", s))
	}
	for _, line := range published {
		cells := []string{fmt.Sprint(line.aMin), strconv.Itoa(line.cells)}
		for i, terms := range line.terms {
			ours := taylorTerms(run, float64(i+2), line.aMin, line.cells)
			if ours == "" {
				return section{}
			}
			cells = append(cells, ours, strconv.Itoa(terms))
		}
		t.Add(cells...)
	}
	return section{
		Title: "Table 1 of the paper", Table: t,
		Caption: "Taylor terms on each of N cells for an error of 1e-4. The published columns are quoted from Bonito, " +
			"Cohen, DeVore, " +
			"Guignard, Jantsch and Petrova, ESAIM: M2AN 55 (2021), and were not computed here.",
	}
}

// taylorTerms returns the entry of Table 1 from the one row that has it, or "".
func taylorTerms(run *record.Run, s, aMin float64, cells int) (entry string) {
	strategy := "taylor-adaptive"
	if cells > 1 {
		strategy = fmt.Sprint("piecewise cells=", cells)
	}
	for _, row := range run.Rows {
		if b := run.Problem(row.Problem).Board; row.Strategy != strategy || b == nil || b.S != s || b.AMin != aMin {
			continue
		}
		if entry != "" || row.FixedDimension > 0 || row.MaxSnapshots > 0 {
			return "" // several meshes or layouts, or limits that the paper has not
		}
		entry = string(row.Status)
		if row.Status == record.OK {
			entry = strconv.Itoa(row.Dimension)
		}
	}
	return entry
}
