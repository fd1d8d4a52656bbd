package arrays

import (
	"path/filepath"
	"regexp"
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

// The brackets at the end may be wrong: the reader can then say how to write them.
var sourceForm = regexp.MustCompile(`(?s)^(.+?)(?::\s*([^:/\\]*?))?\s*(\([^()/\\]*[:,][^()/\\]*\)|\[[^\[\]/\\]*\])?$`)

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
	splits := []Source{{Path: text}, {name, strings.TrimSpace(text[len(name):])}}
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
