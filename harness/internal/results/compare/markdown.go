package compare

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/results/terminal"
)

// A part is a table of the verdict.
type part struct {
	title  string
	folded bool
	*table.Table
}

// parts returns the tables that have rows: what changed, and then the rest.
func (c *Comparison) parts() []part {
	return slices.DeleteFunc([]part{
		{"Regressions", false, changeTable(c.with(regressed))},
		{"Warnings", false, c.warningTable()},
		{"Other changes", false, changeTable(c.with(improved, changed))},
		{"New rows", false, c.addedTable()},
		{"Times not judged", true, changeTable(c.with(unjudged))},
		{"Unchanged", true, c.unchangedTable()},
	}, func(p part) bool { return len(p.Rows) == 0 })
}

func (c *Comparison) tally() string {
	return fmt.Sprintf("%s compared; %s improved.%s", plural(c.common, "row"), plural(len(c.with(improved)), "figure"), c.means())
}

func (c *Comparison) method() string {
	return fmt.Sprintf("Times are medians with 95%% intervals. One counts as changed past %g%% with p < %g (Mann-Whitney). "+
		"Counts are compared exactly, and errors with an allowance for rounding of %g of their size plus %g of the "+
		"solutions' norm.",
		100*c.limits.Threshold, c.limits.Alpha, errorAllowance, noiseAllowance)
}

// Markdown writes the verdict, then what changed, then the rest, folded away.
func (c *Comparison) Markdown(w io.Writer) error {
	fmt.Fprintf(w, "## rombench: %s\n\n%s\n\n", c.headline(), c.tally())
	for _, caveat := range c.caveats {
		fmt.Fprintf(w, "> **Note:** %s\n\n", table.EscapeMarkdown(caveat))
	}
	for _, p := range c.parts() {
		before, after := "### "+p.title, ""
		if p.folded {
			before = "<details><summary>" + p.title + "</summary>"
			after = "</details>\n\n"
		}
		fmt.Fprintf(w, "%s\n\n", before)
		if err := p.Markdown(w); err != nil {
			return err
		}
		fmt.Fprint(w, "\n", after)
	}
	_, err := fmt.Fprintln(w, c.method())
	return err
}

// Text writes the same for a terminal.
func (c *Comparison) Text(w io.Writer) error {
	prose := terminal.Folding(w)
	fmt.Fprintf(prose, "%s\n%s\n\n", c.headline(), c.tally())
	for _, caveat := range c.caveats {
		fmt.Fprintf(prose, "Note: %s\n\n", table.OneLine(caveat))
	}
	for _, p := range c.parts() {
		fmt.Fprintf(prose, "%s\n\n", p.title)
		p.Grouped = true
		if err := p.Text(w); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	_, err := fmt.Fprintln(prose, c.method())
	return err
}

// headline says "No regression" only if a slowdown in any time would have shown.
func (c *Comparison) headline() string {
	headline := "No regression"
	switch {
	case c.Regressions() > 0:
		headline = "Regression in " + plural(c.Regressions(), "figure")
	case !slices.ContainsFunc(c.changes, func(ch change) bool { return ch.figure == "max error" }):
		headline = "Errors and times not judged: no row has a model in both runs"
	case len(c.with(unjudged)) > 0:
		headline = "Errors and sizes are no worse; times not judged"
	}
	if slices.ContainsFunc(c.warnings, func(w warning) bool { return w.side == "new" }) {
		headline += "; see the warnings"
	}
	return headline
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// means returns the geometric means of the times that both runs have.
func (c *Comparison) means() string {
	var means []string
	for _, figure := range []string{"offline time", "online time", "state time", "batch time", "truth time"} {
		if ratios := c.ratios[figure]; len(ratios) > 0 {
			means = append(means, fmt.Sprintf("%s %+.1f%%", figure, 100*(stat.GeometricMean(ratios, nil)-1)))
		}
	}
	if means == nil {
		return ""
	}
	return " Geometric means: " + strings.Join(means, ", ") + "."
}

func changeTable(changes []change) *table.Table {
	t := &table.Table{Header: []string{"problem", "strategy", "figure", "old", "new", "change", "test"}, Labels: 3}
	for _, ch := range changes {
		t.Add(ch.problem, ch.strategy, ch.figure, ch.old, ch.new, ch.delta, ch.p)
	}
	return t
}

func (c *Comparison) warningTable() *table.Table {
	t := &table.Table{Header: []string{"problem", "strategy", "run", "warning"}, Labels: 4}
	for _, w := range c.warnings {
		t.Add(w.problem, w.strategy, w.side, w.text)
	}
	return t
}

func (c *Comparison) addedTable() *table.Table {
	t := &table.Table{
		Header: []string{"problem", "strategy", "status", "max error", "dimension", "cells", "offline time", "online time"},
		Labels: 3,
	}
	for _, r := range c.added {
		size := dimension(&r)
		cells := strconv.Itoa(r.Cells)
		if !r.Scored() {
			size, cells = table.None, table.None
		}
		t.Add(r.Problem, r.Strategy, r.Status.Name(), table.Scientific(float64(r.MaxError)), size, cells,
			table.Seconds(number.Median(r.OfflineSeconds)), table.Seconds(number.Median(r.QuerySeconds())))
	}
	return t
}

// unchangedTable has one line for all the exact figures of a row, and one for each time.
func (c *Comparison) unchangedTable() *table.Table {
	var lines []change
	for _, ch := range c.with(same) {
		if ch.p != "" {
			lines = append(lines, ch)
			continue
		}
		last := len(lines) - 1
		sameRow := last >= 0 && lines[last].problem == ch.problem && lines[last].strategy == ch.strategy
		if !sameRow || lines[last].p != "exact" {
			lines = append(lines, change{
				problem:  ch.problem,
				strategy: ch.strategy,
				figure:   ch.figure + " " + ch.new,
				p:        "exact",
			})
		} else {
			lines[last].figure += ", " + ch.figure + " " + ch.new
		}
	}
	return changeTable(lines)
}
