package arrays

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// partOfTable returns some rows of a table, and the columns that a subscript chooses among all those of its file.
// The columns of the part are those that were chosen, and then any index that was not, which still names the rows,
// and those that a range passed over.
func (a *array) partOfTable(rows spans, subscript string) (*array, error) {
	own := a.text.Columns
	chosen, passed, err := chooseColumns(own, subscript)
	if err != nil {
		return nil, err
	}
	b := &array{rows: rows.count(), cols: len(chosen), byColumns: true, text: &text{Notes: tabular.Notes{Recent: a.text.Recent}}}
	if b.rows*b.cols > MaxEntries {
		return nil, errHugeChoice
	}
	positions := make([]int, len(own))
	for k := 1; k < len(own); k++ {
		positions[k] = positions[k-1]
		if own[k-1].Role == tabular.Values {
			positions[k]++
		}
	}
	for _, k := range chosen {
		for i := range rows.indices() {
			if own[k].Role == tabular.Values {
				b.full.push(a.full.at(a.offset(i, positions[k])), b.rows*b.cols)
				continue
			}
			v, ok := input.Number(own[k].Labels[i])
			if !ok {
				return nil, noNumbers(own, k)
			}
			b.full.push(complex(v, 0), b.rows*b.cols)
		}
		b.text.Columns = append(b.text.Columns, tabular.Column{Number: k + 1, Name: own[k].Name})
	}
	for k, column := range own {
		if column.Role == tabular.Index && !slices.Contains(chosen, k) {
			column.Labels = nil
			for i := range rows.indices() {
				column.Labels = append(column.Labels, own[k].Labels[i])
			}
			b.text.Columns = append(b.text.Columns, column)
		}
	}
	b.text.Columns = append(b.text.Columns, passed...)
	return b, nil
}

// chooseColumns returns those of a file that a subscript stands for. A range passes over text, and : over the index too.
func chooseColumns(own tabular.Columns, subscript string) (chosen []int, passed tabular.Columns, err error) {
	x := axis{side: len(own), of: fmt.Sprintf("a table of %d columns", len(own))}
	if slices.ContainsFunc(own, func(c tabular.Column) bool { return c.Name != "" }) {
		for _, column := range own {
			x.names = append(x.names, column.Name)
		}
	}
	parts, err := x.parse(subscript)
	if err != nil {
		return nil, nil, err
	}
	all := strings.TrimSpace(subscript) == ":"
	for _, part := range parts {
		before := len(chosen)
		for k := range (spans{part}).indices() {
			if role := own[k].Role; role == tabular.Values || role == tabular.Index && !all {
				chosen = append(chosen, k)
			} else if role != tabular.Index {
				passed = append(passed, own[k])
			}
		}
		if len(chosen) == before {
			return nil, nil, noNumbers(own, part.first)
		}
	}
	return chosen, passed, nil
}

func noNumbers(own tabular.Columns, k int) error {
	which := fmt.Sprint("column ", k+1)
	if own[k].Name != "" {
		which += fmt.Sprintf(" (%s)", input.Shorten(own[k].Name))
	}
	return fmt.Errorf("%s is empty or holds text; a choice counts all the columns of the file from 1, with any index", which)
}
