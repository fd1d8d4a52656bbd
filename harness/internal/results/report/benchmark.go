package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/perf/benchfmt"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// exactUnits are the figures that do not vary from one repeat to the next.
var exactUnits = []string{
	"dimension", "cells", "solves", "max-error", "latent-dimension", "snapshots", "diverged", "fresh-error", forecastUnit,
	pointsUnit,
}

// These are declared only in a run that has them.
const (
	forecastUnit = "forecast-error"
	pointsUnit   = "points"
)

// benchName makes a label fit in a benchmark's name, and keeps different labels
// different. A space would end the name and a slash would start a new key.
func benchName(label string) string {
	var name strings.Builder
	for _, r := range label {
		switch {
		case r == ' ':
			name.WriteByte(',')
		case strings.ContainsRune("/,%", r) || unicode.IsSpace(r) || !unicode.IsGraphic(r):
			fmt.Fprintf(&name, "%%%02X", r)
		default:
			name.WriteRune(r)
		}
	}
	return name.String()
}

// benchmarks writes a run in the Go benchmark format, one line for each repeat.
func benchmarks(w io.Writer, run *record.Run) error {
	var records []benchfmt.Record
	forecasts := slices.ContainsFunc(run.Problems, func(p record.Problem) bool { return p.Forecast() })
	for _, unit := range exactUnits {
		if unit == forecastUnit && !forecasts || unit == pointsUnit && !hasPoints(run) {
			continue
		}
		for _, pair := range [][2]string{{"assume", "exact"}, {"better", "lower"}} {
			records = append(records, &benchfmt.UnitMetadata{
				UnitMetadataKey: benchfmt.UnitMetadataKey{Unit: unit, Key: pair[0]},
				OrigUnit:        unit,
				Value:           pair[1],
			})
		}
	}
	add := func(on machine.Machine, name string, values []benchfmt.Value) {
		// benchstat splits its tables by these, so nothing that varies between two runs belongs here.
		var config []benchfmt.Config
		pairs := [][2]string{{"goos", on.OS}, {"goarch", on.Arch}, {"pkg", "rombench"}, {"cpu", on.CPU}}
		if on.Published != "" { // or its truth solves would pass for repeats of the run's own
			pairs = append(pairs, [2]string{"published", on.Published})
		}
		for _, pair := range pairs {
			config = append(config, benchfmt.Config{
				Key:   pair[0],
				Value: []byte(strings.Join(strings.Fields(pair[1]), " ")),
				File:  true,
			})
		}
		// The thread count ends every name, or benchstat would take the 4 of "eta=1e-4" for it.
		records = append(records, &benchfmt.Result{
			Config: config,
			Name:   fmt.Appendf(nil, "%s-%d", name, on.Threads),
			Iters:  1,
			Values: values,
		})
	}
	for _, t := range run.TruthTimes() {
		for i := range t.Seconds {
			add(t.Machine, "Truth/problem="+benchName(t.Problem), reading(t.Seconds, i, ""))
		}
	}
	for _, row := range run.Rows {
		for i := range row.OfflineSeconds {
			add(row.Machine, "Offline"+benchKeys(&row), slices.Concat(
				reading(row.OfflineSeconds, i, ""), exactValues(run, &row), reading(row.CPUSeconds, i, "cpu-"),
				reading(row.StartupSeconds, i, "startup-")))
		}
		for i := range row.OnlineSeconds {
			add(row.Machine, "Online"+benchKeys(&row), queryValues(&row, i))
		}
	}
	writer := benchfmt.NewWriter(w)
	for _, r := range records {
		if err := writer.Write(r); err != nil {
			return err
		}
	}
	benchComments(w, run)
	return nil
}

// benchKeys gives each swept setting a key of its own, by which benchstat can lay out its tables.
func benchKeys(row *record.Row) string {
	method, settings := standings.Split(row)
	keys := "/problem=" + benchName(row.Problem) + "/strategy=" + benchName(method)
	for _, setting := range settings {
		keys += "/" + benchName(setting)
	}
	return keys
}

// reading returns the time of one repeat, if there is one.
func reading(seconds []float64, repeat int, prefix string) []benchfmt.Value {
	if repeat >= len(seconds) {
		return nil
	}
	return []benchfmt.Value{{Value: 1e9 * seconds[repeat], Unit: prefix + "ns/op"}}
}

// queryValues returns the times of a query in one repeat.
// A decoder's ends at its state, and its time to the latent coordinates stands apart.
func queryValues(row *record.Row, repeat int) []benchfmt.Value {
	values := slices.Concat(
		reading(row.QuerySeconds(), repeat, ""),
		reading(row.BatchSeconds, repeat, "batch-"),
		reading(row.StateSeconds, repeat, "state-"),
	)
	if row.Latent {
		values = append(values, reading(row.OnlineSeconds, repeat, "latent-")...)
	}
	return values
}

func exactValues(run *record.Run, row *record.Row) (values []benchfmt.Value) {
	linear := number.Value(row.Dimension)
	latent := number.Missing()
	if row.Latent {
		linear, latent = latent, linear
	}
	figures := []number.Value{
		linear, number.Value(row.Cells), number.Value(row.TruthSolves), row.MaxError, latent, row.Snapshots,
		number.Value(row.Diverged), number.Value(freshColumn.Of(row)), number.Value(forecastColumn.Of(row)),
		number.Value(points(run, row)),
	}
	for k, v := range figures {
		if v.Known() {
			values = append(values, benchfmt.Value{Value: float64(v), Unit: exactUnits[k]})
		}
	}
	return values
}

// benchComments writes what the format has no place for. Readers skip lines that they do not know.
func benchComments(w io.Writer, run *record.Run) {
	if run.Excerpt != nil {
		fmt.Fprintln(w, "# this is a part of a run")
	}
	if run.Study.Relative {
		fmt.Fprintln(w, "# max-error is relative")
	}
	for _, p := range run.Problems {
		if p.MeanError.Known() {
			fmt.Fprintf(w, "# mean-error %s %s\n", benchName(p.Name), exact(float64(p.MeanError)))
		}
	}
	for _, row := range run.Rows {
		name := benchName(row.Problem) + " " + benchName(row.Strategy)
		if row.Status != record.OK {
			fmt.Fprintf(w, "# %s %s\n", row.Status, name)
		}
		if row.Scored() && row.Language != "" && row.Language != "go" {
			fmt.Fprintf(w, "# language %s %s\n", name, table.OneLine(row.Language))
		}
		for _, warning := range row.Warnings {
			fmt.Fprintf(w, "# warning %s %s\n", name, table.OneLine(warning))
		}
	}
}
