package web

import (
	"slices"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/table"
)

func TestRanksGoByValue(t *testing.T) {
	for _, c := range []struct {
		labels int
		cells  []table.Cell
		want   []int
	}{
		{1, table.Plain("eps=0.01", "eps=1e-3", "eps=0.5", "eps=0.25", "eps=0.010"), []int{2, 1, 4, 3, 2}},
		{1, table.Plain("mesh=16", "mesh=8", "Mesh=9 b", "mesh=9", "beam"), []int{5, 2, 4, 3, 1}},
		{1, table.Plain("a=-2", "a=-10", "a=1"), []int{2, 1, 3}},
		{1, table.Plain("pod-10", "pod-2", "pod"), []int{3, 2, 1}},
		{0, table.Plain("1.20 s (start-up 3 ms)", "900 µs", "-", "12.0 ms", "999 ns"), []int{4, 2, 0, 3, 1}},
		{0, table.Plain("infinite", "9.5%", "10.0%", "failed", ""), []int{3, 1, 2, 0, 0}},
		{0, []table.Cell{{Text: "2 latent", Key: "NaN"}, {Text: "never", Key: "1e308"}, {Text: "7"}}, []int{0, 2, 1}},
	} {
		column := &table.Table{Labels: c.labels}
		for _, cell := range c.cells {
			column.Rows = append(column.Rows, table.Row{Cells: []table.Cell{cell}})
		}
		if got := ranks(column, 0); !slices.Equal(got, c.want) {
			t.Errorf("%v has the ranks %v, want %v", c.cells, got, c.want)
		}
	}
}

func TestALabelBelongsToTheLongestNameThatBeginsIt(t *testing.T) {
	names := Names{{Full: "pod"}, {Full: "pod fast"}, {Full: "checkerboard d=4", Short: "d=4"}}
	for label, want := range map[string]string{
		"pod tolerance=0.1": "pod", "pod fast (!)": "pod fast", "pod-rbf": "", "d=4": "checkerboard d=4", "d=40": "", "": "",
	} {
		if got := names.in(label); got != want {
			t.Errorf("%q belongs to %q, want %q", label, got, want)
		}
	}
}
