package table

import "slices"

// With returns a copy of the table that has its labels, and of the other columns those with these titles.
func (t *Table) With(titles ...string) *Table {
	return t.keeping(func(j int) bool { return j < t.Labels || slices.Contains(titles, t.Header[j]) })
}

// Without returns a copy of the table that lacks the columns with these titles.
func (t *Table) Without(titles ...string) *Table {
	return t.keeping(func(j int) bool { return !slices.Contains(titles, t.Header[j]) })
}

func (t *Table) keeping(keep func(column int) bool) *Table {
	kept := &Table{Grouped: t.Grouped && keep(0), Spare: t.Spare, Rows: slices.Clone(t.Rows)}
	for i := range kept.Rows {
		kept.Rows[i].Cells = nil
	}
	for j, title := range t.Header {
		if !keep(j) {
			continue
		}
		kept.Header = append(kept.Header, title)
		if j < t.Labels {
			kept.Labels++
		}
		for i, row := range t.Rows {
			kept.Rows[i].Cells = append(kept.Rows[i].Cells, row.Cells[j])
		}
	}
	return kept
}
