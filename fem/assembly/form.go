package assembly

import (
	"cmp"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/element"
	"github.com/rombench/rombench/fem/parallel"
)

const (
	epsilon = 0x1p-52
	// rounding is the error of an integral over a piece, as a fraction of the
	// integral of the largest products of shape functions in its block.
	rounding = 8 * epsilon
)

// Product is Scale · Weight · Test · Trial, a part of the integrand of a bilinear form. A nil Weight is 1.
type Product struct {
	Test, Trial Factor
	Scale       float64
	Weight      Weight
}

// A form is a sum of products, sorted into blocks.
type form struct {
	space    *Space
	products []Product
	weights  []Weight
	// blocks has the pairs of fields that the products couple, in ascending order.
	blocks []block
	// degree is the highest among those fields.
	degree int
}

type block struct{ test, trial int }

func (p Product) block() block { return block{test: p.Test.Field, trial: p.Trial.Field} }

func compareBlocks(a, b block) int { return cmp.Or(a.test-b.test, a.trial-b.trial) }

func newForm(s *Space, products []Product) *form {
	f := &form{space: s, products: products, degree: 1}
	for _, p := range products {
		f.weights = append(f.weights, p.Weight)
		f.blocks = append(f.blocks, p.block())
		f.degree = max(f.degree, s.degrees[p.Test.Field], s.degrees[p.Trial.Field])
	}
	slices.SortFunc(f.blocks, compareBlocks)
	f.blocks = slices.Compact(f.blocks)
	return f
}

// shared reports whether all cells have one matrix, and so have all facets that face the same way.
func (f *form) shared() bool { return f.space.alike != nil && !varies(f.weights) }

// A local is the matrix of a form on one piece.
type local struct {
	// entries has a square of order nodes for each block, row by row.
	entries []float64
	nodes   int
	// noise has the rounding error of each block.
	noise []float64
}

func (l *local) block(b int) []float64 { return l.entries[b*l.nodes*l.nodes:][:l.nodes*l.nodes] }

// locals returns the matrix of each piece of a domain. Pieces that are alike share one.
func (f *form) locals(d *Domain) []*local {
	locals := make([]*local, d.pieces())
	if f.shared() {
		var bySide [1 + mostSides]*local
		for k := range locals {
			side := 1 + d.piece(k).side
			if bySide[side] == nil {
				bySide[side] = f.integrate(f.space.frames(d, k, k+1)[0], nil, 0)
			}
			locals[k] = bySide[side]
		}
		return locals
	}

	parallel.Ranges(len(locals), batch, func(lo, hi int) {
		frames := f.space.frames(d, lo, hi)
		values := f.space.weigh(f.weights, d, lo, frames)
		first := 0
		for k, frame := range frames {
			locals[lo+k] = f.integrate(frame, values, first)
			first += len(frame.points)
		}
	})
	return locals
}

// integrate returns the matrix on one piece. The values of the weights at its points begin at first.
func (f *form) integrate(frame *frame, values [][]float64, first int) *local {
	n := frame.rule.reference.Count(f.degree)
	size := len(f.blocks) * n * n
	storage := make([]float64, size+len(f.blocks))
	l := &local{entries: storage[:size], nodes: n, noise: storage[size:]}

	for k, p := range f.products {
		b, _ := slices.BinarySearchFunc(f.blocks, p.block(), compareBlocks)
		switch {
		case f.shared():
			l.noise[b] += f.addOnBox(l.block(b), n, frame.rule.side, p)
		case p.Weight == nil:
			l.noise[b] += f.add(l.block(b), n, frame, p, nil)
		default:
			l.noise[b] += f.add(l.block(b), n, frame, p, values[k][first:])
		}
	}
	f.symmetrise(l)
	return l
}

// add integrates a product into a square of order n, and returns the rounding error.
// It takes the weight from its values at the points, and as 1 if they are nil.
func (f *form) add(square []float64, n int, frame *frame, p Product, weight []float64) (noise float64) {
	var testBuffer, trialBuffer [element.MostNodes]float64
	for q := range frame.points {
		w := p.Scale * frame.points[q].weight
		if weight != nil {
			w *= weight[q]
		}
		tests := frame.shapes(f.space.degrees[p.Test.Field], p.Test.Derivative, q, &testBuffer)
		trials := frame.shapes(f.space.degrees[p.Trial.Field], p.Trial.Derivative, q, &trialBuffer)
		for i, test := range tests {
			row := square[i*n:][:len(trials)]
			for j, trial := range trials {
				row[j] += w * (test * trial)
			}
		}
		noise += rounding * math.Abs(w) * largest(tests) * largest(trials)
	}
	return noise
}

// symmetrise makes a block exactly the transpose of its mirror image, or minus that, if it is so but for rounding.
// Weights are functions, which cannot be compared, so the products alone do not tell.
func (f *form) symmetrise(l *local) {
	n := l.nodes
	for b, pair := range f.blocks {
		mirror, found := slices.BinarySearchFunc(f.blocks, block{test: pair.trial, trial: pair.test}, compareBlocks)
		if !found || mirror < b {
			continue
		}
		upper, lower := l.block(b), l.block(mirror)
		noise := max(l.noise[b], l.noise[mirror])
		for _, sign := range [2]float64{1, -1} {
			// The allowance is generous, since a miss would cost the symmetry of the whole matrix.
			if !transposes(upper, lower, n, sign, 8*noise) {
				continue
			}
			l.noise[b], l.noise[mirror] = noise, noise
			for i := range n {
				for j := range n {
					mean := (upper[i*n+j] + sign*lower[j*n+i]) / 2
					upper[i*n+j] = mean
					lower[j*n+i] = sign * mean
				}
			}
		}
	}
}

// transposes reports whether the square a is sign times the transpose of b, within an allowance.
func transposes(a, b []float64, n int, sign, allowance float64) bool {
	for i := range n {
		for j := range n {
			if !(math.Abs(a[i*n+j]-sign*b[j*n+i]) <= allowance) {
				return false
			}
		}
	}
	return true
}

func largest(values []float64) float64 {
	most := 0.0
	for _, v := range values {
		if size := math.Abs(v); size > most {
			most = size
		}
	}
	return most
}
