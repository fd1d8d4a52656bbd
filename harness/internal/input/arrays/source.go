package arrays

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// Source names a matrix: a file and, if that can hold several, a variable such as a.b{2}.
// The variable may end in a choice of rows and columns, as in B(:,2), or be that choice alone.
type Source struct {
	Path, Variable string
}

func (s Source) String() string {
	if s.Variable == "" || s.Variable[0] == '(' {
		return s.Path + s.Variable
	}
	return s.Path + ":" + s.Variable
}

// Errorf returns an *input.Error about the matrix.
func (s Source) Errorf(format string, args ...any) error {
	return input.Place{File: s.String()}.Errorf(format, args...)
}

var (
	// The brackets at the end may be wrong: the reader can then say how to write them.
	sourceForm = regexp.MustCompile(`(?s)^(.+?)(?::\s*([^:/\\]*?))?\s*(\([^()/\\]*[:,][^()/\\]*\)|\[[^\[\]/\\]*\])?$`)
	choiceForm = regexp.MustCompile(`\s*(?:\(([^(),]*),([^(),]*)\)|\[[^\[\]]*[:,][^\[\]]*\])$`)
)

// ParseSource reads FILE or FILE:VARIABLE, either of which may end in a choice such as (:,2) or (2,:).
func ParseSource(text string) Source {
	parts := sourceForm.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return Source{}
	}
	return Source{parts[1], parts[2] + parts[3]}
}

// Locate is ParseSource for a file that should exist, with a path relative to dir.
// A name may have a colon or brackets of its own, and the backslashes of Windows.
func Locate(text, dir string) (s Source, found bool) {
	for _, s := range readings(text) {
		s.Path = under(dir, s.Path)
		if isFile(s.Path) {
			return s, true
		}
	}
	s = ParseSource(text)
	s.Path = under(dir, strings.ReplaceAll(s.Path, `\`, "/"))
	return s, false
}

// readings returns the ways to split a text into a file and a variable, the longest name of a file first.
func readings(text string) (sources []Source) {
	text = strings.TrimSpace(text)
	name, _ := cutChoice(text)
	splits := []Source{{Path: text}, {name, strings.TrimSpace(text[len(name):])}, ParseSource(text)}
	for k := len(name) - 1; k > 0; k-- {
		if name[k] == ':' {
			splits = append(splits, Source{text[:k], strings.TrimSpace(text[k+1:])})
		}
	}
	for _, s := range splits {
		sources = append(sources, s, Source{strings.ReplaceAll(s.Path, `\`, "/"), s.Variable})
	}
	return sources
}

// under returns a path that is relative to dir, unless it is absolute.
func under(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// A choice is the subscripts of the rows and of the columns, as in MATLAB: each is :, 2, 2:5 or 2:end.
type choice [2]string

// cutChoice returns what stands before a choice, and that or nil.
func cutChoice(variable string) (string, *choice) {
	parts := choiceForm.FindStringSubmatch(variable)
	if parts == nil {
		return variable, nil
	}
	return strings.TrimSuffix(variable, parts[0]), &choice{parts[1], parts[2]}
}

// apply returns a copy of the chosen part of a.
func (c choice) apply(a *array) (*array, error) {
	var ranges [2][2]int
	for k, side := range []int{a.rows, a.cols} {
		if strings.TrimSpace(c[k]) == ":" {
			ranges[k] = [2]int{0, side}
			continue
		}
		subscript := strings.Join(strings.Fields(c[k]), "")
		ends := strings.Split(strings.ReplaceAll(subscript, "end", strconv.Itoa(side)), ":")
		first, err1 := strconv.Atoi(ends[0])
		last, err2 := strconv.Atoi(ends[len(ends)-1])
		if err1 != nil || err2 != nil || len(ends) > 2 {
			return nil, errors.New("choose a column as (:,2), a row as (2,:), and several as (:,2:5), counting from 1")
		}
		if first < 1 || last < first || last > side {
			return nil, fmt.Errorf("the subscript %s is out of range for a %d × %d matrix; subscripts count from 1",
				input.Shorten(strings.TrimSpace(c[k])), a.rows, a.cols)
		}
		ranges[k] = [2]int{first - 1, last}
	}
	return a.block(ranges[0], ranges[1]), nil
}
