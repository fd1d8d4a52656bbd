package sparse

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// Renumber moves unknown i to place[i], and drops those whose place is negative. It drops stored zeros too.
func (a *Matrix) Renumber(place []int32, n int) *Matrix {
	order := make([]uint64, 0, len(a.Rows)) // the new row, then the old position
	size := 0
	for r, row := range a.Rows {
		if place[row] >= 0 {
			order = append(order, uint64(place[row])<<32|uint64(r))
			size += int(a.Start[r+1] - a.Start[r])
		}
	}
	slices.Sort(order)
	rows := make([]int32, 0, len(order))
	start := make([]int32, 1, len(order)+1)
	col := make([]int32, size)
	val := make([]float64, size)
	var line []uint64
	for _, key := range order {
		cols, values := a.Stored(int(key & math.MaxUint32))
		line = line[:0]
		for k, c := range cols {
			if place[c] >= 0 && values[k] != 0 {
				line = append(line, uint64(place[c])<<32|uint64(k))
			}
		}
		slices.Sort(line)
		at := int(start[len(rows)])
		for k, e := range line {
			col[at+k] = int32(e >> 32)
			val[at+k] = values[e&math.MaxUint32]
		}
		if len(line) > 0 {
			rows = append(rows, int32(key>>32))
			start = append(start, int32(at+len(line)))
		}
	}
	size = int(start[len(rows)])
	return &Matrix{n, lanes.Sparse{Rows: rows, Start: start, Col: col[:size], Val: val[:size]}}
}

// Combine returns Σ weights[t]·matrices[t]. With nil weights it returns the sum
// of the absolute values, whose pattern holds that of every combination.
func Combine(n int, matrices []*Matrix, weights []float64) *Matrix {
	if sum := combineAlike(matrices, weights); sum != nil {
		return sum
	}
	type source struct{ matrix, r int32 }
	used := func(t int) bool { return weights == nil || weights[t] != 0 }
	start := make([]int32, n+2)
	largest := 0
	for t, a := range matrices {
		if used(t) {
			largest = max(largest, len(a.Val))
			for _, row := range a.Rows {
				start[row+2]++
			}
		}
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	sources := make([]source, start[n+1])
	for t, a := range matrices {
		if !used(t) {
			continue
		}
		for r, row := range a.Rows {
			sources[start[row+1]] = source{int32(t), int32(r)}
			start[row+1]++
		}
	}

	sum := Empty(n, largest)
	line, seenBy := make([]float64, n), make([]int32, n)
	var present []int32
	for row := range int32(n) {
		present = present[:0]
		for _, s := range sources[start[row]:start[row+1]] {
			cols, values := matrices[s.matrix].Stored(int(s.r))
			for k, c := range cols {
				if seenBy[c] != row+1 {
					seenBy[c] = row + 1
					line[c] = 0
					present = append(present, c)
				}
				if weights == nil {
					line[c] += math.Abs(values[k])
				} else {
					line[c] += weights[s.matrix] * values[k]
				}
			}
		}
		slices.Sort(present)
		for _, c := range present {
			sum.Push(row, c, line[c])
		}
	}
	return sum
}

// combineAlike is Combine for matrices that are empty or have one pattern, which the sum then shares.
// It returns nil for any others, and if an entry cancels.
func combineAlike(matrices []*Matrix, weights []float64) *Matrix {
	first := slices.IndexFunc(matrices, func(a *Matrix) bool { return len(a.Val) > 0 })
	if first < 0 || slices.ContainsFunc(matrices, func(a *Matrix) bool { return len(a.Val) > 0 && !a.samePattern(matrices[first]) }) {
		return nil
	}
	sum := *matrices[first]
	sum.Val = make([]float64, len(sum.Val))
	for t, a := range matrices {
		for k, v := range a.Val {
			if weights == nil {
				sum.Val[k] += math.Abs(v)
			} else {
				sum.Val[k] += weights[t] * v
			}
		}
	}
	if slices.Contains(sum.Val, 0) {
		return nil
	}
	return &sum
}

// AddProducts adds sign·Σ weights[t] ⊙ (matrices[t]·x) to y.
func AddProducts(y lanes.Block, sign float64, matrices []*Matrix, weights []lanes.Weights, x lanes.Block) {
	for t, a := range matrices {
		if w := weights[t]; w != (lanes.Weights{}) {
			for l := range w {
				w[l] *= sign
			}
			lanes.SparseProduct(y, &w, &a.Sparse, x)
		}
	}
}

// RenumberAll is Renumber for matrices whose entries all lie in the pattern of a, which has no empty row.
// Those that fill most of it are padded with zeros, and share it.
func (a *Matrix) RenumberAll(matrices []*Matrix, place []int32, n int) []*Matrix {
	// The values of shared say where in a each entry comes from, counted from 1.
	numbered := *a
	numbered.Val = make([]float64, len(a.Val))
	for k := range numbered.Val {
		numbered.Val[k] = float64(k + 1)
	}
	shared := numbered.Renumber(place, n)
	padded := numbered.Val
	all := make([]*Matrix, len(matrices))
	for t, b := range matrices {
		if 3*len(b.Val) < 2*len(a.Val) {
			all[t] = b.Renumber(place, n)
			continue
		}
		values := b.Val
		if !b.samePattern(a) {
			values = a.pad(padded, b)
		}
		all[t] = &Matrix{n, shared.Sparse}
		all[t].Val = make([]float64, len(shared.Val))
		for k, from := range shared.Val {
			all[t].Val[k] = values[int(from)-1]
		}
	}
	return all
}

// pad returns the values of b in the pattern of a, in the given memory.
func (a *Matrix) pad(padded []float64, b *Matrix) []float64 {
	clear(padded)
	for r, row := range b.Rows {
		cols, values := b.Stored(r)
		at := a.Start[row]
		for k, c := range cols {
			if values[k] == 0 {
				continue
			}
			for a.Col[at] != c {
				at++
			}
			padded[at] = values[k]
		}
	}
	return padded
}

// SharesPattern reports whether a and b keep their indices in the same memory.
func (a *Matrix) SharesPattern(b *Matrix) bool {
	return len(a.Col) > 0 && len(a.Col) == len(b.Col) && &a.Col[0] == &b.Col[0] && &a.Start[0] == &b.Start[0] &&
		&a.Rows[0] == &b.Rows[0]
}
