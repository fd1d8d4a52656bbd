package tabular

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
	indices  []int    // the columns whose cells are kept: the labels, and any text
	top      []string // the first row
}

var (
	numbered = regexp.MustCompile(`^(\D*)(\d{1,6})\W*$`)
	unit     = regexp.MustCompile(`\s*(\[[^\d].*\]|\([^\d].*\))$`)
)

// choose finds the columns from the rows of numbers and the headers above them.
func (r *sampleReader) choose(headers, rows []row) error {
	l := &r.layout
	l.top = rows[0].cells
	for _, h := range headers {
		covers := len(h.cells) >= len(l.top)
		picked := r.byName(h.cells)
		switch {
		case picked != nil && (covers || !h.comment):
			l.header = &h
			l.picked = picked
			l.named = true
		case !l.named && covers && r.isBetterHeader(h):
			l.header = &h
		}
		if covers {
			l.headed = max(l.headed, len(h.cells))
		}
	}
	for k, cell := range l.top {
		if l.header != nil && k < len(l.header.cells) && cell != "" && !slices.Contains(l.picked, k) &&
			r.isLabel(l.header.cells[k], k, rows) {
			l.labels = append(l.labels, k)
			if countNumbers([]string{cell}) > 0 {
				l.counters = append(l.counters, k)
			}
		}
	}
	if l.header == nil && r.firstNamed == rows[0].line {
		l.labels = []int{0}
		l.headed = max(l.headed, 1)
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
	r.describe()
	return nil
}

// describe lists the file's own columns.
func (r *sampleReader) describe() {
	l := &r.layout
	var names []string
	if l.header != nil {
		names = l.header.cells
	}
	for k := range max(len(names), len(l.top)) {
		cell := cellAt(l.top, k)
		role := Other
		switch {
		case l.isPicked[k]:
			role = Values
		case cell == "":
			role = Empty
		case slices.Contains(l.labels, k) || k == firstFilled(l.top) && isText(cell):
			role = Index
		}
		// Any text may name the runs, as a column of file names does.
		if role == Index || role == Other && isText(cell) {
			l.indices = append(l.indices, k)
		}
		r.Columns = append(r.Columns, Column{Number: k + 1, Name: cellAt(names, k), Role: role})
	}
}

// isBetterHeader reports whether a row that does not name the parameters should replace the header found above it.
func (r *sampleReader) isBetterHeader(h row) bool {
	l := &r.layout
	if h.comment && len(h.cells) != len(l.top) {
		return false
	}
	if l.header == nil {
		return true
	}
	// A comment, or a title that blanks have cut into cells, only looked like a header.
	mayBeTitle := l.header.comment || r.separator == ' ' && !areUnits(h.cells)
	return mayBeTitle && len(h.cells) <= len(l.header.cells)
}

// isLabel reports whether column k, of the given name, numbers or names the rows. An i or an n may also be a parameter.
func (r *sampleReader) isLabel(name string, k int, rows []row) bool {
	if slices.Contains([]string{"i", "n"}, strings.ToLower(strings.TrimSuffix(name, "."))) {
		return k == 0 && (countNumbers(rows[0].cells) > r.columns || countsRows(rows, k))
	}
	return isIndex(name) && (name != "" || k == 0 || countsRows(rows, k))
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
func (r *sampleReader) byName(header []string) []int {
	picked := FindColumns(header, r.names)
	if picked != nil && !slices.Contains(picked, -1) {
		return picked
	}
	// A header that has some of the user's own names must have all, whatever other columns are numbered.
	ownNames := slices.ContainsFunc(r.names, func(name string) bool { return !numbered.MatchString(name) })
	if r.free || ownNames && slices.Max(picked) >= 0 {
		return nil
	}
	return namedColumns(header, r.columns)
}

// FindColumns returns the column of each name, or -1 if there is none or several.
// Case and a unit matter only where they must.
func FindColumns(header, names []string) (picked []int) {
	exact := map[string][]int{}
	loose := map[string][]int{}
	for k, cell := range header {
		key := strings.ToLower(unit.ReplaceAllString(cell, ""))
		exact[cell] = append(exact[cell], k)
		loose[key] = append(loose[key], k)
	}
	for _, name := range names {
		at := exact[name]
		if at == nil {
			at = slices.DeleteFunc(slices.Clone(loose[strings.ToLower(name)]), func(k int) bool {
				return slices.Contains(names, header[k]) || slices.Contains(picked, k)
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
func (r *sampleReader) byPlace(rows []row) error {
	l := &r.layout
	for k, cell := range l.top {
		isNote := cell == "" || k < l.headed && isText(cell)
		if !slices.Contains(l.labels, k) && (len(l.top) == r.columns || !isNote) {
			l.picked = append(l.picked, k)
		}
	}
	if r.free && l.counters != nil && l.picked != nil {
		r.columns = max(len(l.picked), r.columns-len(l.counters))
	}
	if l.header != nil {
		if found := FindColumns(l.header.cells, r.names); found != nil && slices.Max(found) >= 0 {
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
		if l.isPicked[k] || cell == "" {
			continue
		}
		mayBeSkipped := k < l.headed && (l.named || slices.Contains(l.labels, k) || isText(cell))
		if !mayBeSkipped {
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
