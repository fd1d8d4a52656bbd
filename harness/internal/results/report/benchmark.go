package report

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/perf/benchfmt"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// exactUnits are the figures that do not vary from one repeat to the next.
var exactUnits = []string{"dimension", "cells", "solves", "max-error"}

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
	for _, unit := range exactUnits {
		for _, pair := range [][2]string{{"assume", "exact"}, {"better", "lower"}} {
			records = append(records, &benchfmt.UnitMetadata{UnitMetadataKey: benchfmt.UnitMetadataKey{Unit: unit, Key: pair[0]}, OrigUnit: unit, Value: pair[1]})
		}
	}
	add := func(on machine.Machine, name string, values ...benchfmt.Value) {
		// benchstat splits its tables by these, so nothing that varies between two runs belongs here.
		var config []benchfmt.Config
		for _, pair := range [][2]string{{"goos", on.OS}, {"goarch", on.Arch}, {"pkg", "rombench"}, {"cpu", on.CPU}} {
			config = append(config, benchfmt.Config{Key: pair[0], Value: []byte(strings.Join(strings.Fields(pair[1]), " ")), File: true})
		}
		// The thread count ends every name, or benchstat would take the 4 of "eta=1e-4" for it.
		records = append(records, &benchfmt.Result{Config: config, Name: fmt.Appendf(nil, "%s-%d", name, on.Threads), Iters: 1, Values: values})
	}
	nanoseconds := func(seconds float64) benchfmt.Value { return benchfmt.Value{Value: 1e9 * seconds, Unit: "ns/op"} }

	for _, p := range run.Problems {
		on := run.Machine
		if rows := run.RowsOf(p.Name); len(rows) > 0 {
			on = rows[len(rows)-1].Machine
		}
		for _, seconds := range p.TruthSeconds {
			add(on, "Truth/problem="+benchName(p.Name), nanoseconds(seconds))
		}
	}
	for _, row := range run.Rows {
		keys := fmt.Sprintf("/problem=%s/strategy=%s", benchName(row.Problem), benchName(row.Strategy))
		for _, seconds := range row.OfflineSeconds {
			values := []benchfmt.Value{nanoseconds(seconds)}
			for k, v := range []float64{float64(row.Dimension), float64(row.Cells), float64(row.TruthSolves), float64(row.MaxError)} {
				values = append(values, benchfmt.Value{Value: v, Unit: exactUnits[k]})
			}
			add(row.Machine, "Offline"+keys, values...)
		}
		for _, seconds := range row.OnlineSeconds {
			add(row.Machine, "Online"+keys, nanoseconds(seconds))
		}
	}
	writer := benchfmt.NewWriter(w)
	for _, r := range records {
		if err := writer.Write(r); err != nil {
			return err
		}
	}
	// The format has no place for these, and readers skip lines that they do not know.
	for _, row := range run.Rows {
		if row.Status != record.OK {
			fmt.Fprintf(w, "# %s %s %s\n", row.Status, benchName(row.Problem), benchName(row.Strategy))
		}
	}
	return nil
}
