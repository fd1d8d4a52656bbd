package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// A layout says which columns of a file hold the numbers.
type layout struct {
	picked   []int
	isPicked map[int]bool
	header   *row
	headed   int      // up to here, the other columns may hold text
	named    bool     // the names chose the columns, so the others may hold anything
	labels   []int    // the columns that name or number the rows
	counters []int    // those of them that start with a number
	top      []string // the first row
}

var (
	indexTitle = regexp.MustCompile(`(?i)^(|#|№|unnamed: ` +
		`0|uid|name|label|serial|obs|nummer|(.*[ _.-])?(id|nr)|idx|index|no|num|number|` +
		`(sample|run|case|point|trial|test|experiment|observation|realization|realisation|scenario|design|sim|simulation|snapshot|row)([ _-]?(id|no|nr|num|number|idx|index|#))?)\.?$`)
	numbered = regexp.MustCompile(`^(\D*)(\d{1,6})\W*$`)
	unit     = regexp.MustCompile(`\s*(\[[^\d].*\]|\([^\d].*\))$`)
)

func (l layout) first(k int) string {
	if k < len(l.top) {
		return l.top[k]
	}
	return ""
}

// choose finds the columns from the rows of numbers and the headers above them.
func (r *reader) choose(headers, rows []row) error {
	l := &r.layout
	l.top = rows[0].cells
	for _, h := range headers {
		if picked := r.byName(h.cells); picked != nil && (len(h.cells) >= len(l.top) || !h.comment) {
			l.header, l.picked, l.named = &h, picked, true
		} else if !l.named && len(h.cells) >= len(l.top) &&
			(l.header == nil || len(h.cells) <= len(l.header.cells) && (l.header.comment || r.separator == ' ')) &&
			(!h.comment || len(h.cells) == len(l.top)) {
			l.header = &h
		}
		if len(h.cells) >= len(l.top) {
			l.headed = max(l.headed, len(h.cells))
		}
	}
	for k, cell := range l.top {
		if l.header != nil && k < len(l.header.cells) && cell != "" && !slices.Contains(l.picked, k) &&
			r.isLabel(l.header.cells[k], k, rows) {
			l.labels = append(l.labels, k)
			if CountNumbers([]string{cell}) > 0 {
				l.counters = append(l.counters, k)
			}
		}
	}
	if !l.named {
		if err := r.byPlace(rows); err != nil {
			return err
		}
	}
	l.isPicked = map[int]bool{}
	for _, k := range l.picked {
		l.isPicked[k] = true
		if l.header != nil {
			r.Names = append(r.Names, l.header.cells[k])
		}
	}
	return nil
}

// isLabel reports whether column k, of the given name, numbers or names the rows. An i or an n may also be a parameter.
func (r *reader) isLabel(name string, k int, rows []row) bool {
	if slices.Contains([]string{"i", "n"}, strings.ToLower(strings.TrimSuffix(name, "."))) {
		return k == 0 && (CountNumbers(rows[0].cells) > r.columns || countsRows(rows, k))
	}
	return IsIndex(name) && (name != "" || k == 0 || countsRows(rows, k))
}

// countsRows reports whether column k reads 0, 1, 2, ... or 1, 2, 3, ....
func countsRows(rows []row, k int) bool {
	count, start := 0, 0
	for _, line := range rows {
		if line.comment {
			continue
		}
		if k < len(line.cells) && count == 0 && line.cells[k] == "1" {
			start = 1
		}
		if k >= len(line.cells) || line.cells[k] != strconv.Itoa(start+count) {
			return false
		}
		count++
	}
	return count > 2
}

// byName returns the columns that have the parameters' names, or else numbered ones, or nil.
func (r *reader) byName(header []string) []int {
	if picked := r.find(header); picked != nil && !slices.Contains(picked, -1) {
		return picked
	} else if r.free || slices.ContainsFunc(r.names, func(name string) bool {
		return !numbered.MatchString(name)
	}) && slices.Max(picked) >= 0 {
		return nil
	}
	return namedColumns(header, r.columns)
}

// find returns the column of each name, or -1 if there is none or several. Case and a unit matter only where they must.
func (r *reader) find(header []string) (picked []int) {
	exact := map[string][]int{}
	loose := map[string][]int{}
	for k, cell := range header {
		key := strings.ToLower(unit.ReplaceAllString(cell, ""))
		exact[cell] = append(exact[cell], k)
		loose[key] = append(loose[key], k)
	}
	for _, name := range r.names {
		at := exact[name]
		if at == nil {
			at = slices.DeleteFunc(slices.Clone(loose[strings.ToLower(name)]), func(k int) bool {
				return slices.Contains(r.names, header[k]) || slices.Contains(picked, k)
			})
		}
		if len(at) != 1 {
			at = []int{-1}
		}
		picked = append(picked, at[0])
	}
	return picked
}

// byPlace takes the columns of numbers in their order, without those that label the rows.
func (r *reader) byPlace(rows []row) error {
	l := &r.layout
	for k, cell := range l.top {
		if !slices.Contains(l.labels, k) && (len(l.top) == r.columns || cell != "" && (k >= l.headed || !IsText(cell))) {
			l.picked = append(l.picked, k)
		}
	}
	if r.free && l.counters != nil && l.picked != nil {
		r.columns = len(l.picked)
	}
	if l.header != nil {
		if found := r.find(l.header.cells); found != nil && slices.Max(found) >= 0 {
			missing := r.names[slices.Index(found, -1)]
			return r.errorf(l.header.line, "the header names some parameters, but has no single column %q; head the columns %s",
				missing, input.List(r.names))
		}
		if len(l.picked) < r.columns && len(l.header.cells)-len(l.labels) >= r.columns { // the fault is in the row
			for k := 0; len(l.picked) < r.columns; k++ {
				if at, picked := slices.BinarySearch(l.picked, k); !picked && !slices.Contains(l.labels, k) {
					l.picked = slices.Insert(l.picked, at, k)
				}
			}
		} else if len(l.picked) < r.columns && l.labels != nil {
			return r.errorf(l.header.line, "column %d (%q) labels the rows, so only %d of the %d parameters have a column; "+
				"add what is missing, or head the parameters %s",
				l.labels[0]+1, input.Shorten(l.header.cells[l.labels[0]]), len(l.picked), r.columns, r.wanted())
		}
	}
	if len(l.picked) > 1 && len(l.picked) == r.columns && countsRows(rows, l.picked[0]) {
		r.notice(rows[0].line, "column %d counts the rows as an index would, and is taken as a parameter", l.picked[0]+1)
	}
	return nil
}

// namedColumns returns the columns whose names are numbered, as in mu1, mu2, if there is one such set of the right size.
func namedColumns(heading []string, columns int) (picked []int) {
	type column struct{ number, at int }
	families := map[string][]column{}
	for k, name := range heading {
		if parts := numbered.FindStringSubmatch(name); parts != nil {
			number, _ := strconv.Atoi(parts[2]) // it is a few digits
			families[parts[1]] = append(families[parts[1]], column{number, k})
		}
	}
	for _, family := range families {
		slices.SortFunc(family, func(a, b column) int { return a.number - b.number })
		var order []int
		for j, c := range family {
			if c.number == family[0].number+j {
				order = append(order, c.at)
			}
		}
		if len(family) == columns && len(order) == columns {
			if picked != nil {
				return nil
			}
			picked = order
		}
	}
	return picked
}

// pick returns the cells of a row that hold its numbers. It fails if one is absent, or if there is something in another.
func (l layout) pick(cells []string) (picked []string, ok bool) {
	for k, cell := range cells {
		if !l.isPicked[k] && cell != "" && (k >= l.headed || !l.named && !slices.Contains(l.labels, k) && !IsText(cell)) {
			return nil, false
		}
	}
	for _, k := range l.picked {
		if k >= len(cells) {
			return nil, false
		}
		picked = append(picked, cells[k])
	}
	return picked, true
}
