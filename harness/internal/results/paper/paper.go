// Package paper sets a run beside the results of Bonito et al., "Nonlinear methods for model reduction", on the checkerboard.
package paper

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// kind is that of the paper's problems, whose keys a record keeps under this name.
const kind = "checkerboard"

// published is Table 1 of the paper: the terms that an error of 1e-4 takes, for s = 2, 3 and 4.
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

// Table1 is the paper's first table, as a report's Publication.
type Table1 struct{}

// Studies reports whether the problem is a checkerboard.
func (Table1) Studies(p *record.Problem) bool { return p.Details[kind] != nil }

// Abbreviate names a checkerboard by its keys alone, as the paper does.
func (Table1) Abbreviate(problem string) string { return strings.TrimPrefix(problem, kind+" ") }

// Compare sets a run's dimensions beside the published ones. It applies only
// to a run at the paper's tolerance and samples that has a row for every entry.
func (Table1) Compare(run *record.Run) (title, caption string, t *table.Table) {
	if !followsThePaper(run.Study) {
		return "", "", nil
	}
	t = &table.Table{Header: []string{"a_min", "N"}}
	for s := 2; s <= 4; s++ {
		t.Header = append(t.Header, fmt.Sprintf("s=%d ours", s), fmt.Sprintf("s=%d published", s))
	}
	for _, line := range published {
		cells := []string{fmt.Sprint(line.aMin), strconv.Itoa(line.cells)}
		for i, terms := range line.terms {
			ours := taylorTerms(run, board{S: float64(i + 2), AMin: line.aMin}, line.cells)
			if ours == "" {
				return "", "", nil
			}
			cells = append(cells, ours, strconv.Itoa(terms))
		}
		t.Add(cells...)
	}
	caption = "Taylor terms on each of N cells for an error of 1e-4. The published columns are quoted from " +
		"Bonito, Cohen, DeVore, Guignard, Jantsch and Petrova, ESAIM: M2AN 55 (2021), and were not computed here."
	return "Table 1 of the paper", caption, t
}

func followsThePaper(study record.Study) bool {
	samples := study.Samples
	sameSamples := samples.Count == 1000 && samples.Seed == 515 && samples.Generator == "libstdc++"
	return sameSamples && study.Tolerance == 1e-4 && !study.Relative
}

// A board has the keys by which the table tells its problems apart.
type board struct {
	S    float64 `json:"s"`
	AMin float64 `json:"a_min"`
}

func (b board) is(p *record.Problem) bool {
	var kept board
	return json.Unmarshal(p.Details[kind], &kept) == nil && kept == b
}

// taylorTerms returns an entry of the table from the one row that has it, or "".
func taylorTerms(run *record.Run, b board, cells int) (entry string) {
	strategy := "taylor-adaptive"
	if cells > 1 {
		strategy = fmt.Sprint("piecewise cells=", cells)
	}
	for _, row := range run.Rows {
		if row.Strategy != strategy || !b.is(run.Problem(row.Problem)) {
			continue
		}
		// A second row means several meshes or layouts, and the paper sets no limits.
		if entry != "" || row.FixedDimension > 0 || row.MaxSnapshots > 0 {
			return ""
		}
		entry = row.Status.Name()
		if row.Status == record.OK {
			entry = strconv.Itoa(row.Dimension)
		}
	}
	return entry
}
