package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// EstimateFiles lists what WriteEstimate puts in a folder.
var EstimateFiles = []string{"estimate.md", "estimate.html", "estimate-plots"}

// WriteEstimate renders state estimation to a terminal and into the folder.
func WriteEstimate(w io.Writer, folder *output.Folder, e *record.Estimation) error {
	p := &page{
		Run:      e.Run,
		Seeds:    []record.Seed{{Of: "sensors and noise", Value: fmt.Sprint(e.Seed)}},
		Title:    "rombench: state estimation, " + e.Study.Name,
		PlotDir:  EstimateFiles[2],
		Sections: []section{estimateSection(e)},
	}
	for _, rows := range libraries(e) {
		subject := rows[0].Problem + ", " + rows[0].Strategy
		last := rows[len(rows)-1]
		if last.Status != record.OK {
			continue
		}
		name := fmt.Sprint(len(p.Pictures) + 1)
		p.Pictures = append(p.Pictures, dimensionPicture("dimensions-"+name, subject, rows))
		if last.Cells > 1 {
			p.Sections = append(p.Sections, cellSection(subject, last))
			p.Pictures = append(p.Pictures, cellPicture("cells-"+name, subject, last))
		}
	}
	if err := p.text(w); err != nil {
		return err
	}
	if err := folder.Write(EstimateFiles[0], p.markdown); err != nil {
		return err
	}
	return p.write(folder, EstimateFiles[1])
}

// libraries groups the rows by problem and strategy.
func libraries(e *record.Estimation) (groups [][]record.Estimate) {
	for i, row := range e.Rows {
		if i == 0 || row.Problem != e.Rows[i-1].Problem || row.Strategy != e.Rows[i-1].Strategy {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], row)
	}
	return groups
}

// mu returns the inf-sup constant of cell k, which is infinite where the record has none.
func mu(row record.Estimate, k int) float64 {
	if !row.Mu[k].Known() {
		return math.Inf(1)
	}
	return float64(row.Mu[k])
}

// worst returns the largest mu and the largest bound over the cells.
func worst(row record.Estimate) (largestMu, bound float64) {
	for k := range row.Cells {
		largestMu = max(largestMu, mu(row, k))
		if row.Epsilon[k].Known() {
			bound = max(bound, mu(row, k)*float64(row.Epsilon[k]))
		}
	}
	return largestMu, bound
}

func orInfinite[T ~float64](x T) string {
	if math.IsInf(float64(x), 1) {
		return "infinite"
	}
	return table.Scientific(float64(x))
}

func estimateSection(e *record.Estimation) section {
	t := &table.Table{Labels: 2, Grouped: true, Spare: []string{"sensors", "y*_1", "estimate", "RMS error", "error at y*"},
		Header: []string{
			"problem", "strategy", "dim", "N", "sensors", "mu", "mu*eps", "error at y*", "max error", "RMS error", "right cell",
			"y*_1", "estimate",
		}}
	for _, rows := range libraries(e) {
		noted := slices.IndexFunc(rows, func(r record.Estimate) bool { return r.Message != "" })
		for i, r := range rows {
			row := table.Row{Cells: estimateCells(r)}
			row.Cells = append(row.Cells, slices.Repeat(table.Plain(table.None), len(t.Header)-len(row.Cells))...)
			if i == noted { // the larger dimensions of a library only repeat it
				row.Notes = []table.Note{noteOf(r.Status, "", r.Message)}
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return section{Title: "State estimation: " + e.Study.Name, Table: t, Noted: true,
		Caption: fmt.Sprintf("Over %v, with noise %g. mu and mu*eps are the largest over the cells. "+
			"The errors are those of the recovery, its cell chosen from the measurements alone; y* is the first sample.",
			e.Study.Samples, e.Noise)}
}

// estimateCells returns a row's labels and figures. One without a model has only its status.
func estimateCells(r record.Estimate) []table.Cell {
	if r.Status != record.OK {
		return append(table.Plain(r.Problem, r.Strategy), statusCell(r.Status))
	}
	largestMu, bound := worst(r)
	return table.Plain(r.Problem, r.Strategy, strconv.Itoa(r.Dimension), strconv.Itoa(r.Cells), strconv.Itoa(r.Sensors),
		orInfinite(largestMu), orInfinite(bound),
		orInfinite(r.First.Error), orInfinite(r.MaxError), orInfinite(r.RMSError), fmt.Sprintf("%.1f%%", 100*r.RightCell),
		fmt.Sprintf("%.4g", r.First.Parameters[0]), fmt.Sprintf("%.4g", r.First.Estimate[0]))
}

func cellSection(subject string, r record.Estimate) section {
	t := &table.Table{Header: []string{"cell", "mu", "eps", "mu*eps", "max error in it", "error at y*"}}
	for k := range r.Cells {
		t.Add(strconv.Itoa(k+1), orInfinite(mu(r, k)), orInfinite(r.Epsilon[k]), orInfinite(mu(r, k)*float64(r.Epsilon[k])),
			orInfinite(r.TrueCellError[k]), orInfinite(r.FirstError[k]))
	}
	return section{Title: fmt.Sprintf("Cells of %s, dimension %d", subject, r.Dimension), Table: t, Caption: fmt.Sprintf(
		"y* lies in cell %d, and cell %d was chosen. The bound holds for the samples in a cell, without noise.",
		r.First.TrueCell+1, r.First.ChosenCell+1)}
}

// series returns a marked curve through the points that at gives for 0, ..., n-1.
func series(label string, pen figure.Pen, n int, at func(i int) (x, y float64)) figure.Series {
	s := figure.Series{Label: label, Pen: pen, Joined: true}
	for i := range n {
		x, y := at(i)
		s.Points = append(s.Points, figure.Point{X: x, Y: y, Mark: true})
	}
	return s
}

func dimensionPicture(name, subject string, rows []record.Estimate) picture {
	curve := func(label string, pen figure.Pen, y func(record.Estimate) float64) figure.Series {
		return series(label, pen, len(rows), func(i int) (float64, float64) { return float64(rows[i].Dimension), y(rows[i]) })
	}
	x := figure.Axis{Label: "dimension", Whole: true}
	return picture{
		Name: name, Title: "Against the dimension: " + subject, Caption: "As the paper's figure 4.3. An infinite mu is left out.",
		Figure: figure.Figure{Columns: 2, Panels: []figure.Panel{
			&figure.Curves{Title: "inf-sup constant and bound", X: x, Y: figure.Axis{Log: true}, Series: []figure.Series{
				curve("μ", 0, func(r record.Estimate) float64 { m, _ := worst(r); return m }),
				curve("με", 1, func(r record.Estimate) float64 { _, bound := worst(r); return bound }),
			}},
			&figure.Curves{Title: "recovery error", X: x, Y: figure.Axis{Log: true}, Series: []figure.Series{
				curve("error at y*", 2, func(r record.Estimate) float64 { return float64(r.First.Error) }),
				curve("largest error", 3, func(r record.Estimate) float64 { return float64(r.MaxError) }),
			}},
		}},
	}
}

func cellPicture(name, subject string, r record.Estimate) picture {
	p := picture{
		Name:    name,
		Title:   "By cell: " + subject,
		Caption: fmt.Sprintf("As the paper's figure 4.4, at dimension %d.", r.Dimension),
	}
	p.Columns = 3
	for pen, values := range [][]number.Value{r.Mu, r.Bound, r.FirstError} {
		p.Panels = append(p.Panels, &figure.Curves{
			Title: []string{"μ", "με", "error at y*"}[pen], X: figure.Axis{Label: "cell", Whole: true}, Y: figure.Axis{Log: true},
			Series: []figure.Series{series("", figure.Pen(pen), r.Cells, func(k int) (float64, float64) {
				return float64(k + 1), float64(values[k])
			})},
		})
	}
	return p
}
