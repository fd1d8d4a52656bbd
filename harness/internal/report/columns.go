package report

import (
	"fmt"
	"math"
	"strconv"

	"github.com/rombench/rombench/harness/internal/record"
	"github.com/rombench/rombench/harness/internal/table"
)

// A column is one figure of a row, as every format shows it.
type column struct {
	title  string
	key    string // in results.csv
	value  func(*record.Row) float64
	format func(float64) string
}

// of returns the figure, or NaN if the row has none.
func (c column) of(row *record.Row) float64 {
	if row.Status == record.Failed {
		return math.NaN()
	}
	return c.value(row)
}

func (c column) text(row *record.Row) string {
	if v := c.of(row); !math.IsNaN(v) {
		return c.format(v)
	}
	return table.None
}

func count(x float64) string { return strconv.Itoa(int(x)) }

var mainColumns = []column{
	{"max error", "max_error", func(r *record.Row) float64 { return float64(r.MaxError) }, table.Scientific},
	{"RMS error", "rms_error", func(r *record.Row) float64 { return float64(r.RMSError) }, table.Scientific},
	{"dim", "dimension", func(r *record.Row) float64 { return float64(r.Dimension) }, count},
	{"N", "cells", func(r *record.Row) float64 { return float64(r.Cells) }, count},
	{"stored", "stored_vectors", func(r *record.Row) float64 { return float64(r.Stored) }, count},
	{"solves", "truth_solves", func(r *record.Row) float64 { return float64(r.TruthSolves) }, count},
	{"offline", "offline_seconds", func(r *record.Row) float64 { return record.Median(r.OfflineSeconds) }, table.Seconds},
	{"online", "online_seconds", func(r *record.Row) float64 { return record.Median(r.OnlineSeconds) }, table.Seconds},
	{"speed-up", "speedup", func(r *record.Row) float64 { return float64(r.SpeedUp) }, table.Digits},
	{"memory", "peak_memory_bytes", func(r *record.Row) float64 { return float64(r.PeakMemory) }, func(bytes float64) string {
		return fmt.Sprintf("%.0f MiB", bytes/(1<<20))
	}},
}

// rowTable returns a table of the rows, with the given columns after their labels.
func rowTable(rows []record.Row, columns []column) *table.Table {
	t := &table.Table{Header: []string{"problem", "strategy", "status"}, Labels: 3}
	for _, c := range columns {
		t.Header = append(t.Header, c.title)
	}
	for i := range rows {
		cells := []string{rows[i].Problem, rows[i].Strategy, string(rows[i].Status)}
		var values []float64
		for _, c := range columns {
			cells, values = append(cells, c.text(&rows[i])), append(values, c.of(&rows[i]))
		}
		t.Add(cells...)
		t.Values = append(t.Values, values)
	}
	return t
}
