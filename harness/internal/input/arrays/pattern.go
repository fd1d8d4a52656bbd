package arrays

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// IsPattern reports whether a path has a wildcard.
func IsPattern(path string) bool { return strings.ContainsAny(path, "*?[") }

// Expand is Locate for a text that may also be a pattern of files, which it returns in the order of their numbers.
// A file that has the very name comes before any pattern. It returns nil if there is no file.
func Expand(text, dir string) []Source {
	if s, found := Locate(text, dir); found {
		return []Source{s}
	}
	for _, reading := range readings(text) {
		if !IsPattern(reading.Path) {
			continue
		}
		var sources []Source
		for _, path := range inOrderOfNumbers(glob(reading.Path, dir)) {
			sources = append(sources, Source{path, reading.Variable})
		}
		if sources != nil {
			return sources
		}
	}
	return nil
}

var wildcards = strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`)

// glob returns the files that match a pattern in a folder, whose own name is no pattern.
func glob(pattern, dir string) []string {
	pattern = under(wildcards.Replace(dir), pattern)
	paths, _ := filepath.Glob(pattern) // a malformed pattern matches nothing
	return slices.DeleteFunc(paths, func(path string) bool { return !isFile(path) || isHidden(path, pattern) })
}

// isHidden reports whether a wildcard took the dot that begins a name, as a shell would not let it.
func isHidden(path, pattern string) bool {
	for ; path != filepath.Dir(path); path, pattern = filepath.Dir(path), filepath.Dir(pattern) {
		if filepath.Base(path)[0] == '.' && filepath.Base(pattern)[0] != '.' {
			return true
		}
	}
	return false
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// A numbered name is one that has been taken apart.
type numbered struct {
	name    string
	texts   []string // before each number, and after the last
	numbers []float64
}

var (
	unsignedNumber = regexp.MustCompile(`\d+(?:\.\d+)?(?:[eE][-+]?\d+)?`)
	hyphen         = regexp.MustCompile(`[\pL\d]-$`)
)

// takeApart finds the numbers in names. A dash before one is a minus sign, unless it joins it to a word in every name.
func takeApart(names []string) []numbered {
	all := make([]numbered, len(names))
	signed := map[int]bool{}
	for i, name := range names {
		all[i] = numbered{name: name, texts: unsignedNumber.Split(name+"\x00", -1)}
		for k, word := range unsignedNumber.FindAllString(name, -1) {
			number, _ := strconv.ParseFloat(word, 64) // infinite if it is out of range
			all[i].numbers = append(all[i].numbers, number)
			before := all[i].texts[k]
			joined := hyphen.MatchString(before) || k > 0 && before == "-"
			signed[k] = signed[k] || !joined
		}
	}
	for _, n := range all {
		for k := range n.numbers {
			if before, dashed := strings.CutSuffix(n.texts[k], "-"); dashed && signed[k] {
				n.texts[k] = before
				n.numbers[k] = -n.numbers[k]
			}
		}
	}
	return all
}

func (a numbered) compare(b numbered) int {
	for k := range min(len(a.numbers), len(b.numbers)) {
		if order := cmp.Or(cmp.Compare(a.texts[k], b.texts[k]), cmp.Compare(a.numbers[k], b.numbers[k])); order != 0 {
			return order
		}
	}
	return cmp.Or(slices.Compare(a.texts, b.texts), cmp.Compare(a.name, b.name))
}

// inOrderOfNumbers returns names sorted as people count: u_2 comes before u_10, and 0.25 before 0.5.
func inOrderOfNumbers(names []string) (sorted []string) {
	all := takeApart(names)
	slices.SortFunc(all, numbered.compare)
	for _, n := range all {
		sorted = append(sorted, n.name)
	}
	return sorted
}

func namesOf(sources []Source) (names []string) {
	for _, s := range sources {
		names = append(names, s.String())
	}
	return names
}

// Numbers returns, for each source, the numbers in which its name differs from others: 7 for run_7/100/p beside run_8/100/p.
// It returns nil unless there are several, whose names differ in numbers and in nothing else.
func Numbers(sources []Source) (numbers [][]float64) {
	all := takeApart(namesOf(sources))
	if len(all) < 2 || slices.ContainsFunc(all, func(n numbered) bool { return !slices.Equal(n.texts, all[0].texts) }) {
		return nil
	}
	numbers = make([][]float64, len(all))
	for k, first := range all[0].numbers {
		if slices.ContainsFunc(all, func(n numbered) bool { return n.numbers[k] != first }) {
			for i, n := range all {
				numbers[i] = append(numbers[i], n.numbers[k])
			}
		}
	}
	if numbers[0] == nil {
		return nil
	}
	return numbers
}

// CheckOrder refuses a list that is in the order of its text and not of its numbers, as u_1, u_10, u_2 is.
// Shells and scripts make such lists, and the points are seldom in that order too.
func CheckOrder(sources []Source) error {
	numbers := Numbers(sources)
	if !isSortedAsText(namesOf(sources)) {
		return nil
	}
	for i := 1; i < len(numbers); i++ {
		if slices.Compare(numbers[i-1], numbers[i]) > 0 {
			return sources[i].Errorf("this file is listed after %v, in the order of the names' text and not of their numbers; "+
				`write a pattern such as "u_*.npy", which is taken in the order of its numbers, `+
				"or give the points a column named run with each file's number", sources[i-1])
		}
	}
	return nil
}

var punctuation = regexp.MustCompile(`[^\pL\d]`)

// isSortedAsText reports whether names are sorted byte by byte, or as ls does in most locales, which pass over punctuation.
func isSortedAsText(names []string) bool {
	var bare []string
	for _, name := range names {
		bare = append(bare, punctuation.ReplaceAllString(name, ""))
	}
	return slices.IsSorted(names) || slices.IsSorted(bare)
}
