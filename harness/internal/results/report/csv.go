package report

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

func exact(x float64) string {
	switch {
	case math.IsNaN(x):
		return ""
	case math.IsInf(x, 1):
		return "inf"
	}
	return document.FormatNumber(x)
}

// A field is a column of results.csv.
type field struct {
	key string
	of  func(*record.Row) string
}

func textField(key string, of func(*record.Row) string) field {
	return field{key, func(r *record.Row) string { return table.EscapeCSV(of(r)) }}
}

func figureFields(columns ...column) (fields []field) {
	for _, c := range columns {
		fields = append(fields, field{c.key, func(r *record.Row) string { return exact(c.Of(r)) }})
	}
	return fields
}

// limitField is empty where the row has no such limit.
func limitField(key string, setting standings.Key) field {
	return field{key, func(r *record.Row) string {
		if value := setting.Of(r.Goal); value > 0 {
			return exact(value)
		}
		return ""
	}}
}

// resultsCSV writes a line for each row of the record. Users' scripts may count columns, so new ones go at the end.
func (v *view) resultsCSV(w io.Writer) error {
	fields := slices.Concat(
		[]field{
			textField("problem", func(r *record.Row) string { return r.Problem }),
			textField("strategy", func(r *record.Row) string { return r.Strategy }),
			textField("status", func(r *record.Row) string { return string(r.Status) }),
		},
		figureFields(maxErrorColumn, rmsColumn, dimensionColumn, cellsColumn, storedColumn, solvesColumn, offlineColumn,
			onlineColumn,
			speedUpColumn, memoryColumn, outputColumn, stressColumn, floorColumn, emptyColumn, aPrioriColumn),
		figureFields(boundColumns...),
		[]field{
			textField("message", func(r *record.Row) string { return r.Message }),
			textField("warnings", func(r *record.Row) string { return strings.Join(r.Warnings, " | ") }),
			textField("method", func(r *record.Row) string { return r.Method }),
			textField("language", func(r *record.Row) string { return r.Language }),
			textField("error", func(*record.Row) string { return v.errorKind() }),
			limitField("tolerance", standings.Tolerance),
			limitField("fixed_dimension", standings.Dimension),
			limitField("max_snapshots", standings.Budget),
			textField("training_seed", trainingSeed),
			textField("latent", func(r *record.Row) string { return strconv.FormatBool(r.Latent) }),
			textField("timing_rules", func(r *record.Row) string { return strconv.Itoa(r.Rules) }),
		},
		figureFields(snapshotsColumn, processorColumn, startupColumn, batchColumn, stateColumn, breakEvenColumn, divergedColumn),
		[]field{
			{"mean_error", func(r *record.Row) string { return exact(float64(v.Problem(r.Problem).MeanError)) }},
			textField("dimension_given", func(r *record.Row) string { return r.DimensionGiven }),
		},
		figureFields(freshColumn, freshPointsColumn, freshDivergedColumn, forecastColumn, bestColumn),
		[]field{{pointsColumn.key, func(r *record.Row) string { return exact(points(v.Run, r)) }}},
		figureFields(v.fieldColumns()...),
	)
	if v.numbersMachines() {
		fields = append(fields,
			textField("machine", func(r *record.Row) string { return r.Machine.String() }),
			field{"truth_seconds", func(r *record.Row) string { return exact(standings.Exact((*record.Row).TruthSeconds).Of(r)) }})
	}
	lines := make([][]string, 1+len(v.Rows))
	for _, f := range fields {
		lines[0] = append(lines[0], f.key)
		for i := range v.Rows {
			lines[i+1] = append(lines[i+1], f.of(&v.Rows[i]))
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// errorsCSV writes a line for each test sample of each row that has its errors. Where the model gave no answer, the
// error is empty.
func (v *view) errorsCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	if err := out.Write([]string{"problem", "strategy", "sample", "error"}); err != nil {
		return err
	}
	for _, row := range v.Rows {
		for sample, value := range row.Errors {
			line := []string{table.EscapeCSV(row.Problem), table.EscapeCSV(row.Strategy), strconv.Itoa(sample), ""}
			if number.Value(value).Known() {
				line[3] = exact(value)
			}
			if err := out.Write(line); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

// trainingSeed is empty for a row of the first release, whose record does not have it.
func trainingSeed(r *record.Row) string {
	if r.Rules < 2 {
		return ""
	}
	return strconv.FormatUint(r.TrainingSeed, 10)
}
