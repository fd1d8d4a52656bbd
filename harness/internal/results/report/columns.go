package report

import (
	"fmt"
	"math"
	"strconv"

	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// A column is one figure of a row, as every format shows it.
type column struct {
	title string
	key   string // in results.csv
	standings.Figure
	format func(float64) string
}

func count(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func mebibytes(bytes float64) string { return fmt.Sprintf("%.0f MiB", bytes/(1<<20)) }

func queries(n float64) string {
	switch {
	case math.IsInf(n, 1):
		return "never"
	case n < 100:
		return count(math.Ceil(n))
	}
	return table.Digits(n)
}

var (
	maxErrorColumn = column{"max error", "max_error", standings.MaxError, table.Scientific}
	rmsColumn      = column{
		"RMS error", "rms_error", standings.Error(func(r *record.Row) number.Value { return r.RMSError }), table.Scientific,
	}
	outputColumn = column{
		"output error", "output_error", standings.Error(func(r *record.Row) number.Value { return r.OutputError }),
		table.Scientific,
	}
	forecastColumn = column{"forecast error", "forecast_error", standings.ForecastError, table.Scientific}
	bestColumn     = column{"best approx.", "best_approximation_error", standings.Error(bestError), table.Scientific}
	divergedColumn = column{"diverged", "diverged", standings.Exact(func(r *record.Row) int { return r.Diverged }), count}

	dimensionColumn = column{"dim", "dimension", standings.Size, count}
	cellsColumn     = column{"N", "cells", standings.Exact(func(r *record.Row) int { return r.Cells }), count}
	pointsColumn    = column{"points", "points", standings.Exact(func(r *record.Row) int { return r.Points }), count}
	storedColumn    = column{"stored", "stored_vectors", standings.Stored, count}
	snapshotsColumn = column{"snapshots", "snapshots", standings.Snapshots, count}
	solvesColumn    = column{"solves", "truth_solves", standings.Exact(func(r *record.Row) int { return r.TruthSolves }), count}
	memoryColumn    = column{
		"memory", "peak_memory_bytes", standings.Exact(func(r *record.Row) uint64 { return r.PeakMemory }), mebibytes,
	}

	offlineColumn   = column{"offline", "offline_seconds", standings.Offline, table.Seconds}
	processorColumn = column{
		"processor", "cpu_seconds", standings.Time(func(r *record.Row) []float64 { return r.CPUSeconds }), table.Seconds,
	}
	startupColumn = column{
		"start-up", "startup_seconds", standings.Time(func(r *record.Row) []float64 { return r.StartupSeconds }), table.Seconds,
	}
	onlineColumn = column{"online", "online_seconds", standings.Online, table.Seconds}
	batchColumn  = column{
		"batch", "batch_seconds", standings.Time(func(r *record.Row) []float64 { return r.BatchSeconds }), table.Seconds,
	}
	stateColumn   = column{"state", "state_seconds", standings.State, table.Seconds}
	speedUpColumn = column{
		"speed-up", "speedup", standings.Exact(func(r *record.Row) number.Value { return r.SpeedUp }), table.Digits,
	}
	breakEvenColumn = column{"pays after", "break_even_queries", standings.BreakEven, queries}
)

func bestError(r *record.Row) number.Value {
	if r.Best == nil {
		return number.Missing()
	}
	return r.Best.MaxError
}

// points is missing on a problem that has none.
func points(run *record.Run, r *record.Row) float64 {
	if run.Problem(r.Problem).Points == 0 {
		return math.NaN()
	}
	return pointsColumn.Of(r)
}

// floor is missing on a problem with time, for which it is not computed.
func floor(r *record.Row) float64 {
	if r.Diagnostics == nil || len(r.ErrorOverTime) > 0 {
		return math.NaN()
	}
	return float64(r.Diagnostics.Floor)
}

// queryColumn returns the time by which queries compare.
func queryColumn(toState bool) column {
	if toState {
		return stateColumn
	}
	return onlineColumn
}

// fresh returns a figure that only rows with fresh points have.
func fresh[T ~int | ~float64](of func(*record.Fresh) T) standings.Figure {
	return standings.Exact(func(r *record.Row) float64 {
		if r.Fresh == nil {
			return math.NaN()
		}
		return float64(of(r.Fresh))
	})
}

var (
	freshColumn = column{
		"fresh error", "fresh_error", fresh(func(f *record.Fresh) number.Value { return f.MaxError }), table.Scientific,
	}

	freshPointsColumn   = column{"fresh points", "fresh_points", fresh(func(f *record.Fresh) int { return f.Points }), count}
	freshDivergedColumn = column{
		"fresh diverged", "fresh_diverged", fresh(func(f *record.Fresh) int { return f.Diverged }), count,
	}
)

// diagnostic returns a figure that only rows with diagnostics have.
func diagnostic[T ~int | ~float64](of func(*record.Diagnostics) T) standings.Figure {
	return standings.Exact(func(r *record.Row) float64 {
		if r.Diagnostics == nil {
			return math.NaN()
		}
		return float64(of(r.Diagnostics))
	})
}

// effectivity returns a figure that only rows with an error bound have.
func effectivity[T ~int | ~float64](of func(*score.Effectivity) T) standings.Figure {
	return diagnostic(func(d *record.Diagnostics) float64 {
		if d.Effectivity == nil {
			return math.NaN()
		}
		return float64(of(d.Effectivity))
	})
}

var (
	stressColumn = column{
		"stress error", "stress_error", diagnostic(func(d *record.Diagnostics) number.Value { return d.StressError }),
		table.Scientific,
	}
	floorColumn = column{"floor", "floor", standings.Exact(floor), count}
	emptyColumn = column{
		"empty cells", "empty_cells", diagnostic(func(d *record.Diagnostics) int { return d.EmptyCells }), count,
	}
	aPrioriColumn = column{
		"log10 bound on N", "log10_a_priori_cells", diagnostic(func(d *record.Diagnostics) number.Value { return d.Log10Cells }),
		table.Digits,
	}
	boundColumns = []column{
		{"least eff.", "effectivity_min", effectivity(func(e *score.Effectivity) number.Value { return e.Min }), table.Digits},
		{
			"median eff.", "effectivity_median", effectivity(func(e *score.Effectivity) number.Value { return e.Median }),
			table.Digits,
		},
		{"largest eff.", "effectivity_max", effectivity(func(e *score.Effectivity) number.Value { return e.Max }), table.Digits},
		{"bound", "bound_violations", effectivity(func(e *score.Effectivity) int { return e.Violations }),
			func(violations float64) string {
				if violations > 0 {
					return "VIOLATED at " + count(violations)
				}
				return "holds"
			}},
	}
)
