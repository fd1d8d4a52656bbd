package sheet

import (
	"regexp"
	"slices"
	"strconv"
)

// A layout says which columns of a file hold the numbers.
type layout struct {
	picked []int
	known  []int // the columns that may hold anything
	headed int   // up to here, the others may hold text
}

var (
	indexTitle = regexp.MustCompile(`(?i)^(|#|i|n|nr|no|id|idx|index|row|sample|sample.?(id|no)|unnamed: 0)\.?$`)
	numbered   = regexp.MustCompile(`^(\D*)(\d{1,6})\W*$`)
)

// newLayout finds the columns from the first row of numbers and the headings above it.
func newLayout(headings [][]string, first []string, columns int) (l layout) {
	label := -1
	for _, heading := range headings {
		if len(heading) < len(first) {
			continue
		}
		if named := namedColumns(heading, columns); named != nil {
			l.picked, l.known = named, nil
			for k := range heading {
				l.known = append(l.known, k)
			}
		}
		if k := slices.IndexFunc(first, func(cell string) bool { return cell != "" }); indexTitle.MatchString(heading[k]) {
			label = k
		}
		l.headed = max(l.headed, len(heading))
	}
	if l.picked != nil {
		return l
	}
	for k, cell := range first {
		if len(first) == columns || cell != "" && (k >= l.headed || !isText(cell)) {
			l.picked = append(l.picked, k)
		}
	}
	if l.known = l.picked; len(l.picked) == columns+1 && l.picked[0] == label {
		l.picked = l.picked[1:]
	}
	return l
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
	for k := 0; k < len(cells) && len(cells) > len(l.known); k++ {
		if _, known := slices.BinarySearch(l.known, k); !known && cells[k] != "" && (k >= l.headed || !isText(cells[k])) {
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
