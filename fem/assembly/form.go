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
	// blockOf has the index of each product's block, and mirrors that of each block's transpose, or -1.
	blockOf, mirrors []int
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
	for _, p := range products {
		f.blockOf = append(f.blockOf, slices.Index(f.blocks, p.block()))
	}
	for _, b := range f.blocks {
		f.mirrors = append(f.mirrors, slices.Index(f.blocks, block{test: b.trial, trial: b.test}))
	}
	return f
}

// shared reports whether all cells have one matrix, and so have all facets that face the same way.
func (f *form) shared() bool { return f.space.alike != nil && !varies(f.weights) }

// A local is the matrix of a form on one piece. It has a square of some
// order n for each block, row by row, and each is followed by its rounding error.
type local []float64

func (l local) block(b, n int) (square []float64, noise *float64) {
	end := (b + 1) * (n*n + 1)
	return l[end-n*n-1 : end-1], &l[end-1]
}

// localSize returns the length of a local for a reference shape.
func (f *form) localSize(r *element.Reference) int {
	n := r.Count(f.degree)
	return len(f.blocks) * (n*n + 1)
}

// locals returns the matrices of the pieces of a domain, and where in them that of each piece begins.
// Pieces that are alike share one.
func (f *form) locals(d *Domain) (all local, starts []int) {
	starts = make([]int, d.pieces())
	if f.shared() {
		reference := referenceOf(f.space.mesh.Cells[0].Shape)
		var bySide [1 + mostSides]int
		var known [1 + mostSides]bool
		for k := range starts {
			side := d.piece(k).side
			if !known[1+side] {
				known[1+side] = true
				bySide[1+side] = len(all)
				all = append(all, f.onBox(reference, side)...)
			}
			starts[k] = bySide[1+side]
		}
		return all, starts
	}

	size := 0
	for k := range starts {
		starts[k] = size
		size += f.localSize(referenceOf(f.space.mesh.Cells[d.piece(k).cell].Shape))
	}
	all = make(local, size)
	parallel.Ranges(len(starts), batch, func(lo, hi int) {
		store := frameStores.Get().(*frameStore)
		defer frameStores.Put(store)
		frames := f.space.frames(d, lo, hi, store)
		in := integrator{form: f, weights: f.space.weigh(f.weights, d, lo, frames)}
		for k := range frames {
			in.integrate(all[starts[lo+k]:], &frames[k])
		}
	})
	return all, starts
}

// onBox returns the matrix of a cell of a box, or of one of its sides.
func (f *form) onBox(r *element.Reference, side int) local {
	l := make(local, f.localSize(r))
	n := r.Count(f.degree)
	for k, p := range f.products {
		square, noise := l.block(f.blockOf[k], n)
		*noise += f.addOnBox(square, n, side, p)
	}
	f.symmetrise(l, n)
	return l
}

// An integrator goes through the pieces of one batch.
type integrator struct {
	*form
	// weights has the values of each product's weight, from the first point of the next piece on.
	weights       [][]float64
	tests, trials [element.MostNodes]float64
}

// integrate computes the matrix of the next piece.
func (in *integrator) integrate(l local, frame *frame) {
	n := frame.rule.reference.Count(in.degree)
	for k := range in.products {
		square, noise := l.block(in.blockOf[k], n)
		*noise += in.add(square, n, frame, &in.products[k], in.weights[k])
		if in.weights[k] != nil {
			in.weights[k] = in.weights[k][frame.size():]
		}
	}
	in.symmetrise(l, n)
}

// add integrates a product into a square of order n, and returns the rounding error.
// It takes the weight from its values at the points, and as 1 if they are nil.
func (in *integrator) add(square []float64, n int, frame *frame, p *Product, weight []float64) (noise float64) {
	testDegree := in.space.degrees[p.Test.Field]
	trialDegree := in.space.degrees[p.Trial.Field]
	// Gradients of degree 1 are constant in a simplex, so that the points need only add up their weights.
	constant := frame.rule.reference.Simplex && max(testDegree, trialDegree) == 1 &&
		p.Test.Derivative != Value && p.Trial.Derivative != Value

	var w, size float64
	for q := range frame.size() {
		share := p.Scale * frame.weight(q)
		if weight != nil {
			share *= weight[q]
		}
		w += share
		size += math.Abs(share)
		if constant && q+1 < frame.size() {
			continue
		}
		tests := frame.shapes(testDegree, p.Test.Derivative, q, &in.tests)
		trials := tests
		if p.Trial != p.Test {
			trials = frame.shapes(trialDegree, p.Trial.Derivative, q, &in.trials)
		}
		for i, test := range tests {
			row := square[i*n:][:len(trials)]
			for j, trial := range trials {
				row[j] += w * (test * trial)
			}
		}
		noise += rounding * size * largest(tests) * largest(trials)
		w, size = 0, 0
	}
	return noise
}

// symmetrise makes a block exactly the transpose of its mirror image, or minus that, if it is so but for rounding.
// Weights are functions, which cannot be compared, so the products alone do not tell.
func (f *form) symmetrise(l local, n int) {
	for b, mirror := range f.mirrors {
		if mirror < b {
			continue
		}
		upper, upperNoise := l.block(b, n)
		lower, lowerNoise := l.block(mirror, n)
		noise := max(*upperNoise, *lowerNoise)
		for _, sign := range [2]float64{1, -1} {
			// The allowance is generous, since a miss would cost the symmetry of the whole matrix.
			if !transposes(upper, lower, n, sign, 8*noise) {
				continue
			}
			*upperNoise, *lowerNoise = noise, noise
			for i := range n {
				for j := range n {
					mean := (upper[i*n+j] + sign*lower[j*n+i]) / 2
					upper[i*n+j] = mean
					lower[j*n+i] = sign * mean
				}
			}
			break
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
