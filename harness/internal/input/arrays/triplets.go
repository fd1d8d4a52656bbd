package arrays

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// triplets are a table whose rows are two indices and a value, which a fourth column makes complex.
// The indices count from a base of 0 or 1, which the table need not show.
type triplets struct {
	table       *array
	order       [4]int // the table's columns of the row, the column, and the two parts of the value
	first, end  int    // the rows that are entries
	least, most [2]int // of the indices of the rows and of the columns
	size        int    // by a first line "n n count", or 0
	closing     int    // by a last line "n n 0", or 0
}

// asTriplets returns all lines of a as triplets, or nil if they cannot be such.
func (a *array) asTriplets() *triplets {
	if !a.isTable() || a.cols < 3 || a.cols > 4 {
		return nil
	}
	t := &triplets{table: a, end: a.rows, order: [4]int{0, 1, 2, 3}}
	if i, j, ok := a.text.IndexColumns(); ok {
		others := slices.DeleteFunc(t.order[:], func(k int) bool { return k == i || k == j })
		t.order = [4]int{i, j, others[0], others[1]}
	}
	for k := range a.rows {
		if i, j, _ := t.entry(k); min(i, j) < 0 {
			return nil
		}
	}
	return t
}

// isCount reports whether a number may count the entries of a matrix with so many rows and columns.
func isCount(x float64, rows, cols int) bool {
	return x == math.Floor(x) && x >= float64(min(rows, cols)) && x <= float64(rows*cols)
}

// checkCount refuses a first line that promises another number of entries than follow it.
func checkCount(promised float64, entries int) error {
	if int(promised) == entries {
		return nil
	}
	return fmt.Errorf("the first line seems to give the size and %.0f entries, and %d follow; "+
		"if the file is truncated, copy it again, and if that line is an entry, move it down", promised, entries)
}

// triplets returns a as the triplets of a square matrix, or nil if it cannot be such.
func (a *array) triplets() (*triplets, error) {
	t := a.asTriplets()
	if t == nil {
		return nil, nil
	}
	t.measure()
	// Only a list that runs backwards could start with its last diagonal entry, so such a line gives the size.
	i, j, v := t.entry(0)
	count := real(v)
	lastI, lastJ, lastV := t.entry(a.rows - 1)
	switch {
	case i == j && i == t.highest() && a.rows > 3 && isCount(count, i, j):
		if err := checkCount(count, a.rows-1); err != nil {
			return nil, err
		}
		t.first = 1
		t.size = i
	case lastI == lastJ && lastI == t.highest() && lastV == 0:
		t.end = a.rows - 1
		t.closing = lastI
	}
	t.measure()
	return t, nil
}

// entry returns row k of the table. An index that is not valid is negative.
func (t *triplets) entry(k int) (i, j int, v complex128) {
	a := t.table
	row := a.full.re[k*a.cols:][:a.cols]
	i = index(row[t.order[0]])
	j = index(row[t.order[1]])
	v = a.full.at(k*a.cols + t.order[2])
	if a.cols == 4 {
		v += complex(0, row[t.order[3]])
	}
	return i, j, v
}

// measure finds the least and the largest indices of the entries.
func (t *triplets) measure() {
	t.least = [2]int{math.MaxInt, math.MaxInt}
	t.most = [2]int{-1, -1}
	for k := t.first; k < t.end; k++ {
		i, j, _ := t.entry(k)
		t.least = [2]int{min(t.least[0], i), min(t.least[1], j)}
		t.most = [2]int{max(t.most[0], i), max(t.most[1], j)}
	}
}

// hasZeros reports whether zeros are among the entries, so that a closing line may be just one more.
func (t *triplets) hasZeros() bool {
	for k := t.first; k < t.end; k++ {
		if _, _, v := t.entry(k); v == 0 {
			return true
		}
	}
	return false
}

func (t *triplets) lowest() int  { return min(t.least[0], t.least[1]) }
func (t *triplets) highest() int { return max(t.most[0], t.most[1]) }

// array returns the matrix, given its base and size.
func (t *triplets) array(base, rows, cols int) (*array, error) {
	a, err := newArray(float64(rows), float64(cols), float64(t.end-t.first))
	for k := t.first; k < t.end && err == nil; k++ {
		i, j, v := t.entry(k)
		err = a.add(i-base, j-base, v)
	}
	if err != nil {
		return nil, err
	}
	a.text = t.table.text
	return a, nil
}

// tripletHint says, for a table that is taken in full, why it is not taken as triplets.
func (a *array) tripletHint() string {
	if !a.isTable() {
		return ""
	}
	return `: as text, n lines of n numbers, or lines "row column value" with whole indices from 0 or 1`
}

// A group is what the triplets of one problem tell of each other.
type group struct {
	n     int     // the order, or 0 if nothing shows it
	given bool    // it comes from elsewhere
	bases [2]bool // some member counts from 0; some member counts from 1
}

// newGroup looks at the lists, some of which may be nil. The order is n, unless that is 0.
func newGroup(lists []*triplets, n int) group {
	lists = slices.DeleteFunc(slices.Clone(lists), func(t *triplets) bool { return t == nil })
	lowest, highest, closing := math.MaxInt, -1, 0
	for _, t := range lists {
		lowest = min(lowest, t.lowest())
		highest = max(highest, t.highest())
		closing = max(closing, t.closing)
		n = cmp.Or(n, t.size)
	}
	g := group{n: n, given: n > 0}
	// Between them, the terms of a problem touch every unknown.
	if n == 0 && (lowest <= 1 || closing > 0) {
		g.n = max(highest+1-min(lowest, 1), closing)
		g.bases[min(lowest, 1)] = true
	}
	for _, t := range lists {
		if base := t.base(g.n); base >= 0 {
			g.bases[base] = true
		}
	}
	return g
}

// base returns the base that triplets of order n show, or -1.
func (t *triplets) base(n int) int {
	switch {
	case t.lowest() == 0:
		return 0
	case t.highest() == n:
		return 1
	}
	return -1
}

// square returns a member of the group as a matrix. The owner is what gave the order.
func (g group) square(t *triplets, owner string) (*array, error) {
	side := t.table.rows
	mayBeOrder := g.n == side || !g.given && g.n <= 2*side
	if side == t.table.cols && mayBeOrder {
		return nil, fmt.Errorf("these lines may be triplets or a %d × %[1]d matrix in full; "+
			"save it in the Matrix Market format, which says which", side)
	}
	base := t.base(g.n)
	switch {
	case base >= 0:
	case g.bases[0] != g.bases[1]:
		base = slices.Index(g.bases[:], true)
	case g.n > 0 && (t.closing == g.n || t.closing == g.n-1 && g.given):
		base = t.closing + 1 - g.n
	default:
		return nil, errors.New(`the triplets do not show whether they count from 0 or from 1; ` +
			`count from 1 and end with the line "n n 0" for n unknowns, or save the matrix in the Matrix Market format`)
	}
	last := t.highest() + 1 - base
	wrongSize := t.size > 0 && t.size != g.n
	closesEarly := t.closing > 0 && t.closing < g.n-1+base && !t.hasZeros()
	if last > g.n || t.closing > g.n || wrongSize || closesEarly {
		return nil, fmt.Errorf("the size is %d × %[1]d, counting from %d, which does not match the %d unknowns of %s; "+
			"export all from one mesh", max(last, t.size, t.closing), base, g.n, owner)
	}
	return t.array(base, g.n, g.n)
}

// vectors returns the matrix of a table that is to hold vectors of length n. Besides in full, a table may hold
// them as triplets or beside a column of indices. A single vector may also follow its length, or wrap over lines.
// If only one vector is wanted, a table of several columns cannot be vectors in full, which settles some doubts.
func (a *array) vectors(n int, one bool) (*array, error) {
	extra := a.rows - n
	wrapped := extra == 0 && a.text.Ragged != nil
	belowLength := extra == 1 && a.text.Ragged == nil && a.full.re[0] == float64(n)
	if a.cols == 1 && (wrapped || belowLength) {
		b := a.part(spans{{extra, 1, n}}, spans{{0, 1, 1}})
		b.text = &text{Notes: tabular.Notes{Recent: a.text.Recent, NotFinite: a.text.NotFinite}}
		return b, nil
	}
	if t, _ := a.triplets(); t != nil && a.cols != n && t.distinct() {
		t.first, t.end = 0, a.rows
		t.measure()
		base := min(t.lowest(), 1)
		rows, cols := t.most[0]+1-base, t.most[1]+1-base
		switch {
		case cols == 1 && rows <= n || rows == n && cols < n && a.rows != n:
			return t.array(base, n, cols)
		case rows == 1 && cols <= n || cols == n && rows < n && a.rows != n:
			return t.array(base, rows, n)
		case a.rows == n && max(rows, cols) == n && !one:
			return nil, fmt.Errorf("these lines may be triplets or %d vectors in full; save them in the Matrix Market format, "+
				"which says which", a.cols)
		}
	}
	numbered := a.rows == n && a.cols > 1 && n > 2 && (a.full.re[0] == 0 || a.full.re[0] == 1)
	for i := 0; i < n && numbered; i++ {
		numbered = a.full.re[i*a.cols] == a.full.re[0]+float64(i)
	}
	if numbered && one && a.cols == 2 {
		return a.part(spans{{0, 1, n}}, spans{{1, 1, 1}}), nil
	}
	if numbered && !one {
		return nil, errors.New(`the first column counts the rows, so it may be an index or a vector; ` +
			`remove it, or head it "index", or save the vectors as .npy`)
	}
	return a, nil
}

// distinct reports whether no place occurs twice, as it would in columns of zeros and ones.
func (t *triplets) distinct() bool {
	seen := map[[2]int]bool{}
	for k := t.first; k < t.end; k++ {
		i, j, _ := t.entry(k)
		if seen[[2]int{i, j}] {
			return false
		}
		seen[[2]int{i, j}] = true
	}
	return true
}
