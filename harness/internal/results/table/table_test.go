package table_test

import (
	"math"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/table"
)

func TestNumbers(t *testing.T) {
	for got, want := range map[string]string{
		table.Seconds(0.9996): "1.00 s", table.Seconds(0.0123456): "12.3 ms", table.Seconds(999.4e-9): "999 ns", table.Seconds(4321): "4320 s",
		table.Digits(0.1): "0.100", table.Digits(99.96): "100", table.Digits(3e9): "3.00e+09", table.Scientific(math.NaN()): "-",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	var out strings.Builder
	grid := table.Table{Header: []string{"a_min", "n"}, Labels: 1, Rows: [][]string{{"a|b\n<i>_c_ [d](e)", "1"}}}
	if err := grid.Markdown(&out); err != nil {
		t.Fatal(err)
	}
	if text := out.String(); strings.Count(text, "\n") != 3 || !strings.Contains(text, "| a_min ") || !strings.Contains(text, `a\|b &lt;i&gt;\_c\_ \[d\](e)`) {
		t.Errorf("got\n%s", text)
	}
	if got := table.Fence("```"); !strings.HasPrefix(got, "````") {
		t.Errorf("got %s", got)
	}
	if got := table.EscapeCSV("=1+1"); got != "'=1+1" {
		t.Errorf("got %s", got)
	}
}
