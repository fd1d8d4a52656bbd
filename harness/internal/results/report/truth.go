package report

import (
	"fmt"
	"io"
	"strconv"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// TruthCSV writes truth.csv. The outputs of a trajectory are those at its last stored time.
func TruthCSV(w io.Writer, problems []*record.Truth) error {
	var all []outputs
	for _, p := range problems {
		o := outputs{labels: []string{p.Problem}, complex: p.Complex}
		for i, s := range p.Samples {
			o.lines = append(o.lines, outputLine{i, []float64{s.Norm, s.Residual}, lastOutputs(s.Outputs, p.Times)})
		}
		all = append(all, o)
	}
	return outputsCSV(w, []string{"problem"}, []string{"norm", "residual"}, all)
}

// TruthSeriesCSV writes the outputs at each stored time, of the problems that have time.
func TruthSeriesCSV(w io.Writer, problems []*record.Truth) error {
	var all []outputs
	for _, p := range problems {
		o := outputs{labels: []string{p.Problem}, complex: p.Complex}
		for i, s := range p.Samples {
			o.addSeries(i, s.Outputs, p.Times)
		}
		all = append(all, o)
	}
	return outputsCSV(w, []string{"problem"}, []string{"time"}, all)
}

// TruthText writes a summary of truth solves for a terminal.
func TruthText(w io.Writer, problems []*record.Truth) error {
	t := &table.Table{
		Header:  []string{"problem", "route", "unknowns", "skeleton", "samples", "largest residual", "time", "a sample"},
		Labels:  2,
		Grouped: true,
	}
	for _, p := range problems {
		unknowns := strconv.Itoa(p.Unknowns)
		skeleton := table.None
		residual := 0.0
		if p.Complex {
			unknowns = fmt.Sprint(p.Unknowns/2, " complex")
		}
		if p.Skeleton.Known() {
			skeleton = strconv.Itoa(int(p.Skeleton))
		}
		for _, s := range p.Samples {
			residual = max(residual, s.Residual)
		}
		t.Add(p.Problem, p.Route, unknowns, skeleton, strconv.Itoa(len(p.Samples))+timesEach(p.Times),
			table.Scientific(residual), table.Seconds(p.Elapsed.Seconds()),
			table.Seconds(p.Elapsed.Seconds()/float64(len(p.Samples))))
	}
	return t.Text(w)
}
