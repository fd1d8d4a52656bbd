package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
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
	if !row.Scored() {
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

var outputColumn = column{"output error", "output_error", func(r *record.Row) float64 { return float64(r.OutputError) }, table.Scientific}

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

// diagnostic returns a column that only rows with diagnostics have.
func diagnostic(title, key string, format func(float64) string, value func(*record.Diagnostics) record.Number) column {
	return column{title, key, func(r *record.Row) float64 {
		if r.Diagnostics == nil {
			return math.NaN()
		}
		return float64(value(r.Diagnostics))
	}, format}
}

// effectivity returns a column that only rows with an error bound have.
func effectivity(title, key string, format func(float64) string, value func(*record.Effectivity) record.Number) column {
	return diagnostic(title, key, format, func(d *record.Diagnostics) record.Number {
		if d.Effectivity == nil {
			return record.Missing()
		}
		return value(d.Effectivity)
	})
}

var (
	dimensionColumn, cellsColumn = mainColumns[2], mainColumns[3]

	stressColumn  = diagnostic("stress error", "stress_error", table.Scientific, func(d *record.Diagnostics) record.Number { return d.StressError })
	floorColumn   = diagnostic("floor", "floor", count, func(d *record.Diagnostics) record.Number { return record.Number(d.Floor) })
	emptyColumn   = diagnostic("empty cells", "empty_cells", count, func(d *record.Diagnostics) record.Number { return record.Number(d.EmptyCells) })
	aPrioriColumn = diagnostic("log10 bound on N", "log10_a_priori_cells", table.Digits, func(d *record.Diagnostics) record.Number { return d.Log10Cells })
	boundColumns  = []column{
		effectivity("least eff.", "effectivity_min", table.Digits, func(e *record.Effectivity) record.Number { return e.Min }),
		effectivity("median eff.", "effectivity_median", table.Digits, func(e *record.Effectivity) record.Number { return e.Median }),
		effectivity("largest eff.", "effectivity_max", table.Digits, func(e *record.Effectivity) record.Number { return e.Max }),
		effectivity("bound", "bound_violations", func(violations float64) string {
			if violations > 0 {
				return "VIOLATED at " + count(violations)
			}
			return "holds"
		}, func(e *record.Effectivity) record.Number { return record.Number(e.Violations) }),
	}

	diagnosticColumns = append([]column{stressColumn, dimensionColumn, floorColumn, cellsColumn, emptyColumn, aPrioriColumn}, boundColumns...)
	csvColumns        = slices.Concat(mainColumns, []column{outputColumn, stressColumn, floorColumn, emptyColumn, aPrioriColumn}, boundColumns)
)
