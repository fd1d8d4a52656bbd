package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

func exact(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return document.FormatNumber(x)
}

func resultsCSV(w io.Writer, run *record.Run) error {
	header := []string{"problem", "strategy", "status"}
	for _, c := range csvColumns {
		header = append(header, c.key)
	}
	lines := [][]string{append(header, "message")}
	for i := range run.Rows {
		row := &run.Rows[i]
		line := []string{table.EscapeCSV(row.Problem), table.EscapeCSV(row.Strategy), string(row.Status)}
		for _, c := range csvColumns {
			line = append(line, exact(c.of(row)))
		}
		lines = append(lines, append(line, table.EscapeCSV(row.Message)))
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// TruthCSV writes truth.csv.
func TruthCSV(w io.Writer, problems []*record.Truth) error {
	header := []string{"problem", "sample", "norm", "residual"}
	fixed := len(header)
	for _, p := range problems {
		for k := len(header) - fixed; k < len(p.Samples[0].Outputs); k++ {
			header = append(header, fmt.Sprint("output_", k+1))
		}
	}
	lines := [][]string{header}
	for _, p := range problems {
		for i, s := range p.Samples {
			line := make([]string, len(header))
			line[0], line[1] = table.EscapeCSV(p.Problem), strconv.Itoa(i)
			for k, x := range slices.Concat([]float64{s.Norm, s.Residual}, s.Outputs) {
				line[2+k] = exact(x)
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
		route, residual := "direct", 0.0
		if p.Route.Iterative {
			route = "iterative, else direct"
		}
		for _, s := range p.Samples {
			residual = max(residual, s.Residual)
		}
		t.Add(p.Problem, route, strconv.Itoa(p.Unknowns), strconv.Itoa(p.Route.Skeleton), strconv.Itoa(len(p.Samples)),
			table.Scientific(residual), table.Seconds(p.Elapsed.Seconds()), table.Seconds(p.Elapsed.Seconds()/float64(len(p.Samples))))
	}
	return t.Text(w)
}
