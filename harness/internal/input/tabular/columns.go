package tabular

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// A Role says what a column of a file holds.
type Role int

// The roles. Only columns of values are among the numbers that a reader returns.
const (
	Values Role = iota
	Index       // the rows' numbers or names
	Other       // text, or numbers that were not asked for
	Empty
)

// A Column is one of a file's own.
type Column struct {
	Number int    // from 1
	Name   string // in the header, or ""
	Role   Role
	Labels []string // its cell in each row, if it is an index, or text beside samples
}

// Columns are all those of a file, from its first.
type Columns []Column

// Names returns those of the columns of values. They are empty without a header.
func (c Columns) Names() (names []string) {
	for _, column := range c {
		if column.Role == Values {
			names = append(names, column.Name)
		}
	}
	return names
}

// Unread describes the columns that have a name or text, and that are neither values nor an index. It is "" if there is none.
func (c Columns) Unread() string {
	var unread []string
	for _, column := range c {
		switch {
		case column.Role == Other:
			unread = append(unread, fmt.Sprintf("column %d (%q) has text", column.Number, input.Shorten(column.Name)))
		case column.isGap():
			unread = append(unread, fmt.Sprintf("column %d (%q) has no values", column.Number, input.Shorten(column.Name)))
		}
	}
	const shown = 10
	if len(unread) > shown {
		unread = append(unread[:shown], fmt.Sprint("and so on for ", len(unread)-shown, " more"))
	}
	return strings.Join(unread, ", ")
}

// HasGap reports whether a column has a name and nothing below it.
func (c Columns) HasGap() bool { return slices.ContainsFunc(c, Column.isGap) }

func (c Column) isGap() bool { return c.Role == Empty && c.Name != "" }

// label adds a row's cells to the labels of the given columns.
func (c Columns) label(indices []int, cells []string) {
	for _, k := range indices {
		// A copy does not keep the whole text in memory.
		c[k].Labels = append(c[k].Labels, strings.Clone(cellAt(cells, k)))
	}
}

// cellAt returns cell k of a row, which may be shorter.
func cellAt(cells []string, k int) string {
	if k < len(cells) {
		return cells[k]
	}
	return ""
}

const (
	runWords    = `sample|run|case|trial|experiment|observation|realization|realisation|scenario|sim|simulation|snapshot`
	numberWords = `([ _-]?(id|no|nr|num|number|idx|index|name|#))?`
)

var (
	// runTitle matches the names of an index that no field of a solution would have.
	runTitle   = regexp.MustCompile(`(?i)^(id|(` + runWords + `)` + numberWords + `)\.?$`)
	indexTitle = regexp.MustCompile(`(?i)^(|#|№|unnamed: 0|uid|name|label|serial|obs|nummer|(.*[ _.-])?(id|nr)|` +
		`idx|index|no|num|number|(` + runWords + `|point|test|design|row)` + numberWords + `)\.?$`)
)

// isIndex reports whether a column of this name numbers the rows.
func isIndex(name string) bool { return indexTitle.MatchString(name) }

// NamesRuns reports whether a column of this name says which run a row is of.
func NamesRuns(name string) bool { return runTitle.MatchString(name) }

// countsFromZero reports whether the cells read 0, 1, ..., as pandas names columns.
func countsFromZero(cells []string) bool {
	for j, cell := range cells {
		if cell != strconv.Itoa(j) {
			return false
		}
	}
	return true
}

// numbersColumns reports whether the cells count from 0 or, if they are too many for chance, from 0 or 1 in any order.
func numbersColumns(cells []string) bool {
	const fewest = 5
	if len(cells) < fewest {
		return countsFromZero(cells)
	}
	var numbers []int
	for _, cell := range cells {
		number, err := strconv.Atoi(cell)
		if err != nil {
			return false
		}
		numbers = append(numbers, number)
	}
	slices.Sort(numbers)
	first := numbers[0]
	return (first == 0 || first == 1) && numbers[len(cells)-1] == first+len(cells)-1 && len(slices.Compact(numbers)) == len(cells)
}

// isPandasHeader reports whether the cells are like ",0,1" or "run,0,1", as pandas heads a table with an index.
func isPandasHeader(cells []string) bool {
	return len(cells) > 1 && isIndex(cells[0]) && numbersColumns(cells[1:])
}

var unitCell = regexp.MustCompile(`^(|-|\[.*\]|\(.*\))$`)

// areUnits reports whether the cells of a line are units in brackets.
func areUnits(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !unitCell.MatchString(cell) })
}

// isNamedRow reports whether the cells are a name and then values, of which a few may have gone wrong.
func isNamedRow(cells []string) bool {
	if len(cells) < 2 || !isText(cells[0]) || isValue(cells[0]) || cells[0] == "" || isIndex(cells[0]) {
		return false
	}
	values := len(slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return !isValue(cell) }))
	return 2*values >= len(cells)-1
}

// firstNamedRow is for lines of which none starts with a number. If from some line on most are a name and values,
// it returns that line, and otherwise -1. Much shorter ones at the top, such as "seed,42", are titles.
func firstNamedRow(lines []row) int {
	var named []int
	var widths []int
	for k, line := range lines {
		if !line.comment && isNamedRow(line.cells) {
			named = append(named, k)
			widths = append(widths, len(line.cells))
		}
	}
	slices.Sort(widths)
	for count, k := range named {
		if 2*len(lines[k].cells) > widths[len(widths)/2]+1 && 2*(len(named)-count) >= len(lines)-k {
			return k
		}
	}
	return -1
}

// lacksIndexName reports whether a header has a name for all columns but the first, which labels the rows.
// R writes it so, and quotes the labels even if they are numbers.
func lacksIndexName(header []string, first row) bool {
	if len(header) == 0 || len(header) != len(first.cells)-1 || countNumbers(header) > 0 {
		return false
	}
	label := first.cells[0]
	aloneInQuotes := strings.HasPrefix(first.text, `"`+label+`"`) && strings.Count(first.text, `"`) == 2
	return isNamedRow(first.cells) || aloneInQuotes && isWhole(label)
}
