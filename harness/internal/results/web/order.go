package web

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/table"
)

// ranks returns the place of each row when the table is sorted by a column, so that the page's script need know
// nothing of names or units. Places count from 1 and equal cells share one. A cell that has no figure gets 0.
func ranks(t *table.Table, column int) []int {
	keys := make([]sortKey, len(t.Rows))
	for i, row := range t.Rows {
		if column < t.Labels {
			keys[i] = nameKey(row.Cells[column].Text)
		} else if x := quantity(row.Cells[column]); !math.IsNaN(x) {
			keys[i] = sortKey{{number: x}}
		}
	}
	distinct := slices.DeleteFunc(slices.Clone(keys), func(k sortKey) bool { return k == nil })
	slices.SortFunc(distinct, sortKey.compare)
	distinct = slices.CompactFunc(distinct, slices.Equal)
	places := make([]int, len(keys))
	for i, k := range keys {
		if place, found := slices.BinarySearchFunc(distinct, k, sortKey.compare); found {
			places[i] = place + 1
		}
	}
	return places
}

// A sortKey is a text cut after each of its numbers.
type sortKey []term

type term struct {
	words  string
	number float64
}

func (k sortKey) compare(other sortKey) int {
	return slices.CompareFunc(k, other, func(a, b term) int {
		return cmp.Or(strings.Compare(a.words, b.words), cmp.Compare(a.number, b.number))
	})
}

// numeral takes a hyphen for a sign only where a value begins, since in a name such as pod-2 it joins two words.
var numeral = regexp.MustCompile(`(?:\B-)?\d+(?:\.\d+)?(?:e[-+]?\d+)?`)

// nameKey orders names by the values of the numbers in them, so that 1e-3 comes before 0.01, and 8 before 16.
func nameKey(name string) (key sortKey) {
	name = strings.ToLower(name)
	start := 0
	for _, span := range numeral.FindAllStringIndex(name, -1) {
		number, _ := strconv.ParseFloat(name[span[0]:span[1]], 64) // one that is too large becomes infinite
		key = append(key, term{name[start:span[0]], number})
		start = span[1]
	}
	return append(key, term{name[start:], math.Inf(-1)})
}

var units = map[string]float64{"ms": 1e-3, "µs": 1e-6, "ns": 1e-9}

// quantity returns a cell's key, or else the number that it begins with, in seconds if it is a time. It is NaN if there is none.
func quantity(c table.Cell) float64 {
	words := strings.Fields(cmp.Or(c.Key, c.Text))
	if len(words) == 0 {
		return math.NaN()
	}
	if words[0] == "infinite" {
		return math.Inf(1)
	}
	x, err := strconv.ParseFloat(strings.TrimSuffix(words[0], "%"), 64)
	if err != nil {
		return math.NaN()
	}
	if len(words) > 1 {
		x *= cmp.Or(units[words[1]], 1)
	}
	return x
}
