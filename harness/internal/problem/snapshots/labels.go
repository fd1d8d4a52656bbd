package snapshots

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// A carrier is where labels stand.
type carrier int

const (
	inIndex    carrier = iota // a column that is there to label the rows
	inHeader                  // the header above columns of solutions
	inFileName                // the names of files that hold one solution each
	inPassing                 // what may mean anything else: a column of notes, or the names of files that hold several solutions
)

// A labelling gives each point, or each solution, the number or the name of its run.
type labelling struct {
	carrier carrier
	title   string // of an index
	place   string // for messages
	labels  []string

	// Labels are compared by what tells them apart, so that run_07 is the same as u_7.npy.
	keys    []string
	numbers [][]float64 // in which the labels differ; nil if they differ in more than numbers
}

// compared returns the labellings that tell some of so many runs apart, with their keys.
// The counter that pandas adds to every table is left out if there is anything else in the tables.
func compared(all []labelling, count int) (useful []labelling) {
	for _, l := range all {
		if len(l.labels) != count || !slices.ContainsFunc(l.labels, func(label string) bool { return label != l.labels[0] }) {
			continue
		}
		useful = append(useful, l.keyed(l.labels))
	}
	if slices.ContainsFunc(useful, func(l labelling) bool { return l.carrier == inIndex && !l.isAutomatic() }) {
		return slices.DeleteFunc(useful, labelling.isAutomatic)
	}
	return useful
}

// keyed returns the labelling with the keys that some texts give, one for each label.
func (l labelling) keyed(texts []string) labelling {
	l.numbers = numbersIn(texts)
	l.keys = distinguishing(texts)
	for i, numbers := range l.numbers {
		l.keys[i] = spell(numbers)
	}
	return l
}

// spell writes numbers in full, as labels have them.
func spell(numbers []float64) string {
	var words []string
	for _, number := range numbers {
		words = append(words, strconv.FormatFloat(number, 'f', -1, 64))
	}
	return strings.Join(words, " ")
}

// parts returns the labellings by a single number of labels that have more, such as run7_seed12 or train_7 beside test_8.
// They take the first number and the last, if that tells all runs apart.
func (l labelling) parts() (parts []labelling) {
	if l.numbers != nil && len(l.numbers[0]) == 1 {
		return nil
	}
	first := slices.Clone(l.keys)
	last := slices.Clone(l.keys)
	for i, key := range l.keys {
		if numbers := numeral.FindAllString(key, -1); numbers != nil {
			first[i] = numbers[0]
			last[i] = numbers[len(numbers)-1]
		}
	}
	for _, texts := range [][]string{first, last} {
		if areDistinct(texts) {
			parts = append(parts, l.keyed(texts))
		}
	}
	return parts
}

func areDistinct(keys []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(keys)))) == len(keys)
}

// withParts returns the labellings, and then their parts.
func withParts(wholes ...labelling) []labelling {
	all := slices.Clone(wholes)
	for _, l := range wholes {
		all = append(all, l.parts()...)
	}
	return all
}

// numbersIn returns the numbers in which labels differ, or nil. One that all have twice, as in run_7/u_7, counts once.
func numbersIn(labels []string) [][]float64 {
	var names []arrays.Source
	for _, label := range labels {
		names = append(names, arrays.Source{Path: label})
	}
	numbers := arrays.Numbers(names)
	if !slices.ContainsFunc(numbers, func(n []float64) bool { return slices.Min(n) != slices.Max(n) }) {
		for i := range numbers {
			numbers[i] = numbers[i][:1]
		}
	}
	return numbers
}

var (
	wordOrNumber = regexp.MustCompile(`\pL+|\d+`)
	numeral      = regexp.MustCompile(`[\d.]+`)
)

// distinguishing returns the words and numbers of each label, without those that all begin or end with.
func distinguishing(labels []string) (keys []string) {
	words := make([][]string, len(labels))
	for i, label := range labels {
		for _, word := range wordOrNumber.FindAllString(label, -1) {
			if number, err := strconv.Atoi(word); err == nil {
				word = strconv.Itoa(number)
			}
			words[i] = append(words[i], strings.ToLower(word))
		}
	}
	for range 2 { // from the front, and then from the back
		for !slices.ContainsFunc(words, func(w []string) bool { return len(w) == 0 || w[0] != words[0][0] }) {
			for i := range words {
				words[i] = words[i][1:]
			}
		}
		for _, w := range words {
			slices.Reverse(w)
		}
	}
	for _, w := range words {
		keys = append(keys, strings.Join(w, " "))
	}
	return keys
}

// counts reports whether the labels only count 0, 1, ... or 1, 2, ..., perhaps afresh in each file.
func (l labelling) counts() bool {
	if l.numbers == nil || len(l.numbers[0]) > 1 {
		return false
	}
	start := l.numbers[0][0]
	for i := 1; i < len(l.numbers); i++ {
		if n := l.numbers[i][0]; n != l.numbers[i-1][0]+1 && (n != start || n == l.numbers[i-1][0]) {
			return false
		}
	}
	return start == 0 || start == 1
}

// isAutomatic reports whether the labels are a count without a title, which says nothing but the place in the file.
func (l labelling) isAutomatic() bool { return l.carrier == inIndex && l.title == "" && l.counts() }

// isShuffled reports whether the labels are numbers that do not ascend.
func (l labelling) isShuffled() bool {
	return !slices.IsSortedFunc(l.numbers, slices.Compare) && !l.counts()
}

// addIndices adds the labels in the columns of a file to those of the files before it.
func addIndices(all []labelling, source arrays.Source, columns tabular.Columns) []labelling {
	k := 0
	for _, c := range columns {
		if c.Labels == nil {
			continue
		}
		if k == len(all) {
			place := fmt.Sprintf("column %d of %s", c.Number, filepath.Base(source.Path))
			all = append(all, labelling{carrier: inIndex, title: strings.ToLower(c.Name), place: place})
		}
		if c.Role != tabular.Index {
			all[k].carrier = inPassing
		}
		all[k].labels = append(all[k].labels, c.Labels...)
		k++
	}
	return all
}

// labellings returns those that the files give the solutions.
func (f *field) labellings() []labelling {
	first := f.pieces[0].Source
	var indices []labelling
	header := labelling{carrier: inHeader, place: "the header of " + filepath.Base(first.Path)}
	names := labelling{carrier: inFileName, place: "the names of files such as " + input.Shorten(filepath.Base(first.String()))}
	for solution := range slices.Chunk(f.pieces, f.piecesEach()) {
		p := solution[0]
		names.labels = append(names.labels, p.Source.String())
		switch {
		case p.index > 0:
			names.carrier = inPassing
		case p.points == 1:
			header.labels = append(header.labels, p.Columns.Names()...)
		case p.points == 0 || p.Shape[0] == 1:
			indices = addIndices(indices, p.Source, p.Columns)
		}
	}
	return compared(append(indices, header, names), f.count())
}
