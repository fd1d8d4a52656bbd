package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// outputs are the lines of a CSV file that have the same labels.
type outputs struct {
	labels  []string
	complex bool        // the outputs come in pairs
	samples [][]float64 // the figures that all lines have, and then the outputs
}

func outputNames(count int, paired bool) []string {
	names := make([]string, count)
	for k := range names {
		names[k] = fmt.Sprint("output_", k+1)
		if paired {
			names[k] = fmt.Sprint("output_", k/2+1, []string{"", "_im"}[k%2])
		}
	}
	return names
}

// outputsCSV writes a line for each sample. The columns of outputs that a problem lacks stay empty.
func outputsCSV(w io.Writer, labels, figures []string, all []outputs) error {
	names := make([][]string, len(all))
	given := map[string]bool{}
	most := 0
	for i, o := range all {
		names[i] = slices.Concat(figures, outputNames(len(o.samples[0])-len(figures), o.complex))
		for _, name := range names[i] {
			given[name] = true
		}
		most = max(most, len(names[i]))
	}
	header := slices.Concat(labels, []string{"sample"})
	column := map[string]int{}
	for _, name := range slices.Concat(figures, outputNames(2*most, true)) {
		if given[name] {
			column[name] = len(header)
			header = append(header, name)
		}
	}
	lines := [][]string{header}
	for i, o := range all {
		for sample, values := range o.samples {
			line := make([]string, len(header))
			for k, label := range o.labels {
				line[k] = table.EscapeCSV(label)
			}
			line[len(labels)] = strconv.Itoa(sample)
			for k, x := range values {
				line[column[names[i][k]]] = exact(x)
			}
			lines = append(lines, line)
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// EvaluationCSV writes eval.csv.
func EvaluationCSV(w io.Writer, evaluations []*record.Evaluation) error {
	var all []outputs
	for _, e := range evaluations {
		all = append(all, outputs{[]string{e.Row.Problem, e.Row.Strategy}, e.Complex, e.Outputs})
	}
	return outputsCSV(w, []string{"problem", "strategy"}, nil, all)
}

// EvaluationText lists the models that were evaluated, for a terminal.
func EvaluationText(w io.Writer, evaluations []*record.Evaluation) error {
	t := &table.Table{
		Header:  []string{"problem", "strategy", "status", "max error", "points", "outputs", "states"},
		Labels:  3,
		Grouped: true,
	}
	for _, e := range evaluations {
		t.Add(e.Row.Problem, e.Row.Strategy, string(e.Row.Status), table.Scientific(float64(e.Row.MaxError)),
			strconv.Itoa(len(e.Outputs)), strconv.Itoa(len(e.Outputs[0])), cmp.Or(e.States, table.None))
	}
	return t.Text(w)
}
