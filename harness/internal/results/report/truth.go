package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/shared/ladder"
)

// OutputNames returns the headers of so many real outputs, which if complex come in pairs.
func OutputNames(count int, complex bool) []string {
	names := make([]string, count)
	for k := range names {
		if names[k] = fmt.Sprint("output_", k+1); complex {
			names[k] = fmt.Sprint("output_", k/2+1, []string{"", "_im"}[k%2])
		}
	}
	return names
}

// TruthCSV writes truth.csv. A problem leaves the columns of outputs that it lacks empty.
func TruthCSV(w io.Writer, problems []*record.Truth) error {
	names, given, most := make([][]string, len(problems)), map[string]bool{}, 0
	for i, p := range problems {
		names[i] = append([]string{"norm", "residual"}, OutputNames(len(p.Samples[0].Outputs), p.Complex)...)
		for _, name := range names[i] {
			given[name] = true
		}
		most = max(most, len(names[i]))
	}
	header, column := []string{"problem", "sample"}, map[string]int{}
	for _, name := range append([]string{"norm", "residual"}, OutputNames(2*most, true)...) {
		if given[name] {
			header, column[name] = append(header, name), len(header)
		}
	}
	lines := [][]string{header}
	for i, p := range problems {
		for sample, s := range p.Samples {
			line := make([]string, len(header))
			line[0], line[1] = table.EscapeCSV(p.Problem), strconv.Itoa(sample)
			for k, x := range slices.Concat([]float64{s.Norm, s.Residual}, s.Outputs) {
				line[column[names[i][k]]] = exact(x)
			}
			lines = append(lines, line)
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// TruthText writes a summary of truth solves for a terminal.
func TruthText(w io.Writer, problems []*record.Truth) error {
	t := &table.Table{Header: []string{"problem", "route", "unknowns", "skeleton", "samples", "largest residual", "time", "a sample"}, Labels: 2}
	for _, p := range problems {
		unknowns, skeleton, residual := strconv.Itoa(p.Unknowns), table.None, 0.0
		if p.Complex {
			unknowns = fmt.Sprint(p.Unknowns/2, " complex")
		}
		if p.Definite {
			skeleton = strconv.Itoa(p.Route.Skeleton)
		}
		for _, s := range p.Samples {
			residual = max(residual, s.Residual)
		}
		t.Add(p.Problem, route(p), unknowns, skeleton, strconv.Itoa(len(p.Samples)),
			table.Scientific(residual), table.Seconds(p.Elapsed.Seconds()), table.Seconds(p.Elapsed.Seconds()/float64(len(p.Samples))))
	}
	return t.Text(w)
}

func route(p *record.Truth) string {
	switch {
	case p.Rung == ladder.Data:
		return "read from data"
	case p.Rung == ladder.Snapshots:
		return "command, or its cache"
	case !p.Definite:
		return "direct, LU"
	case p.Route.Iterative:
		return "iterative, else direct"
	}
	return "direct"
}
