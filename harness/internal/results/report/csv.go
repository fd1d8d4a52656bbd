package report

import (
	"encoding/csv"
	"io"
	"math"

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
