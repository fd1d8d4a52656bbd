package arrays

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
)

// A choice is the subscripts of the rows and of the columns, as in MATLAB: each is :, 2, 2:5, 1:2:end or a list such as [2 4:6].
type choice struct {
	rows, cols string
	along      string // in place of those, a range of the entries of a vector
}

var (
	errChoice = errors.New("choose a column as (:,2), a row as (2,:), and several as (:,2:5) or (:,[2 4:6]), counting from 1")

	// numpyChoice matches what is meant as a choice, so that the reader can say how to write one.
	numpyChoice = regexp.MustCompile(`\s*\[[^\[\]]*[:,][^\[\]]*\]$`)
	subscripts  = regexp.MustCompile(`(?s)^\((\s*\[[^\]]*\]\s*|[^,]*),(.*)\)$`)
	// A single subscript must be a range, since a name such as u(2) may head a column.
	loneRange = regexp.MustCompile(`^\(((?:\d|end|[\s-])+:(?:\d|end|[\s:-])+)\)$`)
	beforeEnd = regexp.MustCompile(`^end\s*-\s*(\d{1,9})$`)
	// A word of a list is a name in quotes, or reaches to a blank or a comma.
	listWord   = regexp.MustCompile(`"[^"]*"|'[^']*'|[^\s,]+`)
	looseColon = regexp.MustCompile(`\s*:\s*`)
)

// cutChoice returns what stands before a choice, and that or nil. The names in a choice may have brackets of their own.
func cutChoice(variable string) (string, *choice) {
	if wrong := numpyChoice.FindString(variable); wrong != "" {
		return strings.TrimSuffix(variable, wrong), &choice{}
	}
	depth := 0
	for k := len(variable) - 1; k >= 0; k-- {
		switch variable[k] {
		case ')':
			depth++
		case '(':
			depth--
		}
		if depth > 0 {
			continue
		}
		if parts := subscripts.FindStringSubmatch(variable[k:]); parts != nil {
			return strings.TrimRight(variable[:k], " \t"), &choice{rows: parts[1], cols: parts[2]}
		}
		if parts := loneRange.FindStringSubmatch(variable[k:]); parts != nil {
			return strings.TrimRight(variable[:k], " \t"), &choice{along: parts[1]}
		}
		break
	}
	return variable, nil
}

// A span is so many indices, a step apart. They count from 0.
type span struct{ first, step, count int }

type spans []span

func (s spans) count() (count int) {
	for _, part := range s {
		count += part.count
	}
	return count
}

func (s spans) indices() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, part := range s {
			for k := range part.count {
				if !yield(part.first + k*part.step) {
					return
				}
			}
		}
	}
}

// places yields where an index stands among all.
func (s spans) places(index int) iter.Seq[int] {
	return func(yield func(int) bool) {
		before := 0
		for _, part := range s {
			k := (index - part.first) / part.step
			if k >= 0 && k < part.count && part.first+k*part.step == index && !yield(before+k) {
				return
			}
			before += part.count
		}
	}
}

// An axis is the rows or the columns of a matrix, from which a subscript chooses.
type axis struct {
	side  int
	names []string // nil if they have none
	of    string   // the matrix, in words
}

// parse returns the indices that a subscript stands for.
func (x axis) parse(subscript string) (all spans, err error) {
	subscript = strings.TrimSpace(subscript)
	if subscript == ":" {
		return spans{{0, 1, x.side}}, nil
	}
	for _, word := range x.words(subscript) {
		part, err := x.span(word)
		if err != nil {
			return nil, err
		}
		all = append(all, part)
	}
	if all == nil {
		return nil, errChoice
	}
	return all, nil
}

// words splits a subscript that is a list.
func (x axis) words(subscript string) (words []string) {
	list, opened := strings.CutPrefix(subscript, "[")
	list, closed := strings.CutSuffix(list, "]")
	if !opened || !closed || slices.Contains(x.names, subscript) {
		return []string{subscript}
	}
	if !strings.ContainsAny(list, `"'`) {
		list = looseColon.ReplaceAllString(list, ":")
	}
	return listWord.FindAllString(list, -1)
}

// span reads one index, or a range of them.
func (x axis) span(word string) (span, error) {
	ends := strings.Split(word, ":")
	if len(ends) == 1 || slices.Contains(x.names, word) || unquoted(word) != word {
		ends = []string{word}
	}
	step := 1
	if len(ends) == 3 {
		step, _ = strconv.Atoi(strings.TrimSpace(ends[1])) // 0 if it is no number
	}
	if step < 1 || len(ends) > 3 {
		return span{}, errChoice
	}
	first, err := x.index(ends[0])
	if err != nil {
		return span{}, err
	}
	last, err := x.index(ends[len(ends)-1])
	if err != nil {
		return span{}, err
	}
	if first < 1 || last < first || last > x.side {
		return span{}, fmt.Errorf("the subscript %s is out of range for %s; subscripts count from 1", input.Shorten(word), x.of)
	}
	return span{first - 1, step, (last-first)/step + 1}, nil
}

// index returns the number, from 1, for which a word stands.
func (x axis) index(word string) (int, error) {
	word = strings.TrimSpace(word)
	if number, err := strconv.Atoi(word); err == nil {
		return number, nil
	}
	if parts := beforeEnd.FindStringSubmatch(word); parts != nil && !slices.Contains(x.names, word) {
		back, _ := strconv.Atoi(parts[1]) // The pattern admits only digits.
		return x.side - back, nil
	}
	name := unquoted(word)
	k := slices.Index(x.names, name)
	switch {
	case word == "end":
		return x.side, nil
	case word == "" || k < 0 && strings.Contains(word, ","):
		return 0, errChoice
	case x.names == nil:
		return 0, fmt.Errorf("%q is no number, and only the columns of a table with a header have names; %w", input.Shorten(name), errChoice)
	case k < 0:
		return 0, fmt.Errorf("there is no column %q; %s", input.Shorten(name), input.Suggest(name, x.names))
	case slices.Contains(x.names[k+1:], name):
		return 0, fmt.Errorf("several columns are named %q; choose one by its number, as in (:,%d)", input.Shorten(name), k+1)
	}
	return k + 1, nil
}

func unquoted(word string) string {
	if last := len(word) - 1; last > 0 && word[0] == word[last] && (word[0] == '"' || word[0] == '\'') {
		return word[1:last]
	}
	return word
}

// apply returns a copy of the chosen part of a.
func (c choice) apply(a *array) (*array, error) {
	size := fmt.Sprintf("a %d × %d matrix", a.rows, a.cols)
	switch {
	case c.along == "":
	case a.cols == 1:
		c = choice{rows: c.along, cols: ":"}
	case a.rows == 1:
		c = choice{rows: ":", cols: c.along}
	default:
		return nil, fmt.Errorf("this is %s, and one subscript chooses only from a vector; %w", size, errChoice)
	}
	rows, err := axis{side: a.rows, of: size}.parse(c.rows)
	if err != nil {
		return nil, err
	}
	if a.text != nil && a.text.Columns != nil {
		return a.partOfTable(rows, c.cols)
	}
	cols, err := axis{side: a.cols, of: size}.parse(c.cols)
	if err != nil {
		return nil, err
	}
	if max(rows.count(), cols.count()) > MaxSide || a.full.re != nil && rows.count()*cols.count() > MaxEntries {
		return nil, errHugeChoice
	}
	return a.part(rows, cols), nil
}

// part returns a copy of some rows and columns.
func (a *array) part(rows, cols spans) *array {
	b := &array{rows: rows.count(), cols: cols.count(), text: a.text}
	if a.full.re != nil {
		for i := range rows.indices() {
			for j := range cols.indices() {
				b.full.push(a.full.at(a.offset(i, j)), b.rows*b.cols)
			}
		}
	}
	inside := func(entries []fem.Entry) (kept []fem.Entry) {
		for _, e := range entries {
			for i := range rows.places(int(e.Row)) {
				for j := range cols.places(int(e.Col)) {
					kept = append(kept, fem.Entry{Row: int32(i), Col: int32(j), Value: e.Value})
				}
			}
		}
		return kept
	}
	b.entries = inside(a.entries)
	b.imag = inside(a.imag)
	return b
}

var errHugeChoice = fmt.Errorf("the choice is past the limits of %d a side and %d entries; choose each part once", MaxSide, MaxEntries)
