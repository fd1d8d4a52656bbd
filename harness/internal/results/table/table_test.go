package table_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/results/terminal"
)

func TestNumbers(t *testing.T) {
	for got, want := range map[string]string{
		table.Seconds(0.9996): "1.00 s", table.Seconds(0.0123456): "12.3 ms", table.Seconds(999.4e-9): "999 ns",
		table.Seconds(4321): "4320 s",
		table.Digits(0.1):   "0.100", table.Digits(99.96): "100", table.Digits(3e9): "3.00e+09",
		table.Scientific(math.NaN()): "-",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	var out strings.Builder
	grid := table.Table{
		Header: []string{"a_min", "n"},
		Labels: 1,
		Rows:   []table.Row{{Cells: table.Plain("a|b\n<i>_c_ [d](e)", "1")}},
	}
	if err := grid.Markdown(&out); err != nil {
		t.Fatal(err)
	}
	if text := out.String(); strings.Count(text, "\n") != 3 || !strings.Contains(text, "| a_min ") ||
		!strings.Contains(text, `a\|b &lt;i&gt;\_c\_ \[d\](e)`) {
		t.Errorf("got\n%s", text)
	}
	if got := table.Fence("```"); !strings.HasPrefix(got, "````") {
		t.Errorf("got %s", got)
	}
	if got := table.EscapeCSV("=1+1"); got != "'=1+1" {
		t.Errorf("got %s", got)
	}
}

func TestATableFitsAnyWidthAndLosesOnlySpareColumns(t *testing.T) {
	text := rapid.StringOfN(rapid.SampledFrom([]rune("aaaé語 –\n")), 0, 60, -1)
	setenv := t.Setenv
	rapid.Check(t, func(t *rapid.T) {
		grid := table.Table{
			Header:  []string{"problem", "strategy", "spare"},
			Labels:  2,
			Grouped: rapid.Bool().Draw(t, "grouped"),
			Spare:   []string{"spare"},
		}
		figures := rapid.IntRange(0, 15).Draw(t, "figures")
		for range figures {
			grid.Header = append(grid.Header, text.Draw(t, "title"))
		}
		for range 3 {
			cells := table.Plain(text.Draw(t, "problem"), text.Draw(t, "strategy"), "?")
			for range figures {
				cells = append(cells, table.Cell{Text: "1.25 ms", Detail: text.Draw(t, "detail")})
			}
			grid.Rows = append(grid.Rows, table.Row{Cells: cells, Warnings: []string{text.Draw(t, "warning")}})
		}
		var out strings.Builder
		width := rapid.IntRange(40, 200).Draw(t, "width")
		setenv("COLUMNS", strconv.Itoa(width))
		_ = grid.Text(&out) // a Builder takes everything
		for line := range strings.SplitSeq(out.String(), "\n") {
			if terminal.Length(line) > width {
				t.Fatalf("too long: %q", line)
			}
		}
		if strings.Count(out.String(), "1.25 ms") != 3*figures ||
			strings.Contains(out.String(), "?") == strings.Contains(out.String(), "Only in the files: spare.") {
			t.Fatalf("a column is lost from\n%s", &out)
		}
	})
}
