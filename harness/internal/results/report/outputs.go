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
	complex bool // the outputs come in pairs
	lines   []outputLine
}

// An outputLine has the figures that all lines of its file have, and then the outputs.
type outputLine struct {
	sample  int
	figures []float64
	outputs []float64
}

// lastOutputs returns a sample's outputs at the last stored time, given those at each time in turn.
func lastOutputs(all, times []float64) []float64 {
	return all[len(all)-len(all)/max(len(times), 1):]
}

// addSeries adds a line for each stored time of a sample, given its outputs at each in turn.
func (o *outputs) addSeries(sample int, all, times []float64) {
	for k := range times {
		count := len(all) / len(times)
		o.lines = append(o.lines, outputLine{sample, times[k : k+1], all[k*count:][:count]})
	}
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

// outputsCSV writes all the lines. The columns of outputs that a problem lacks stay empty.
func outputsCSV(w io.Writer, labels, figures []string, all []outputs) error {
	all = slices.DeleteFunc(all, func(o outputs) bool { return o.lines == nil })
	names := make([][]string, len(all))
	given := map[string]bool{}
	most := 0
	for i, o := range all {
		names[i] = slices.Concat(figures, outputNames(len(o.lines[0].outputs), o.complex))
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
	out := csv.NewWriter(w)
	if err := out.Write(header); err != nil {
		return err
	}
	for i, o := range all {
		cells := make([]string, len(header))
		for k, label := range o.labels {
			cells[k] = table.EscapeCSV(label)
		}
		for _, line := range o.lines {
			cells[len(labels)] = strconv.Itoa(line.sample)
			for k, x := range slices.Concat(line.figures, line.outputs) {
				cells[column[names[i][k]]] = exact(x)
			}
			if err := out.Write(cells); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

// EvaluationCSV writes eval.csv. The outputs of a trajectory are those at its last stored time.
func EvaluationCSV(w io.Writer, evaluations []*record.Evaluation) error {
	var all []outputs
	for _, e := range evaluations {
		o := outputs{labels: []string{e.Row.Problem, e.Row.Strategy}, complex: e.Complex}
		for i, values := range e.Outputs {
			o.lines = append(o.lines, outputLine{sample: i, outputs: lastOutputs(values, e.Times)})
		}
		all = append(all, o)
	}
	return outputsCSV(w, []string{"problem", "strategy"}, nil, all)
}

// EvaluationSeriesCSV writes the outputs at each stored time, of the models that have time.
func EvaluationSeriesCSV(w io.Writer, evaluations []*record.Evaluation) error {
	var all []outputs
	for _, e := range evaluations {
		o := outputs{labels: []string{e.Row.Problem, e.Row.Strategy}, complex: e.Complex}
		for i, values := range e.Outputs {
			o.addSeries(i, values, e.Times)
		}
		all = append(all, o)
	}
	return outputsCSV(w, []string{"problem", "strategy"}, []string{"time"}, all)
}

// EvaluationText lists the models that were evaluated, for a terminal.
func EvaluationText(w io.Writer, evaluations []*record.Evaluation) error {
	t := &table.Table{
		Header:  []string{"problem", "strategy", "status", "max error", "points", "outputs", "states"},
		Labels:  3,
		Grouped: true,
	}
	for _, e := range evaluations {
		outputs := strconv.Itoa(len(lastOutputs(e.Outputs[0], e.Times)))
		t.Add(e.Row.Problem, e.Row.Strategy, e.Row.Status.Name(), table.Scientific(float64(e.Row.MaxError)),
			strconv.Itoa(len(e.Outputs))+timesEach(e.Times), outputs, cmp.Or(e.States, table.None))
	}
	return t.Text(w)
}

// timesEach follows a count of samples, and says how many states each has if it is a trajectory.
func timesEach(times []float64) string {
	return when(len(times) > 0, fmt.Sprintf(" × %d times", len(times)))
}
