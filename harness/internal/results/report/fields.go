package report

import (
	"slices"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// fieldColumns returns a column for each name of a field that any row has an error for.
func (v *view) fieldColumns() (columns []column) {
	var names []string
	for _, row := range v.Rows {
		for _, e := range row.FieldErrors {
			if !slices.Contains(names, e.Field) {
				names = append(names, e.Field)
			}
		}
	}
	for _, name := range names {
		figure := standings.Error(func(r *record.Row) number.Value { return fieldError(r, name) })
		columns = append(columns, column{"error of " + name, "max_error_" + name, figure, table.Scientific})
	}
	return columns
}

func fieldError(r *record.Row, name string) number.Value {
	for _, e := range r.FieldErrors {
		if e.Field == name {
			return e.MaxError
		}
	}
	return number.Missing()
}

// fieldErrors sets out the error of each field, for the problems that have named fields.
func (v *view) fieldErrors() section {
	hasFields := func(r *record.Row) bool { return len(r.FieldErrors) > 0 }
	entries := slices.DeleteFunc(slices.Clone(v.standings.Entries), func(e *standings.Entry) bool {
		return !slices.ContainsFunc(e.Rows, hasFields)
	})
	if len(entries) == 0 {
		return section{}
	}
	t := v.entryTable(entries, "status", outcome, append([]column{maxErrorColumn}, v.fieldColumns()...)...)
	t.Spare = []string{"status", maxErrorColumn.title}
	return section{Title: "Errors by field", Table: t, Caption: sentences(
		when(v.Study.Relative, "Each field has its largest error over the samples, relative to its own norm."),
		when(!v.Study.Relative, "Each field has its largest error over the samples, in its own units."),
		"The status follows from the max error, which is that of all fields together.", v.flagLegend())}
}
