package direct

import (
	"math"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// A symmetricPattern is the analysis for Cholesky's method.
//
// A row with only a diagonal entry fixes its unknown, as a boundary value does. That is solved for
// first and its column is left out, since the rest is often symmetric where the whole is not.
type symmetricPattern struct {
	diagonal []int32 // where each row has it
	fixed    []int32
	coupling []link // the entries by which fixed unknowns act on the others
	pairs    []pair
	// lopsided says that some other entry has no mirror image.
	lopsided bool
	factor   func() *layout
}

// A link is entry number at of a pattern.
type link struct{ row, col, at int32 }

// A pair is an entry above the diagonal, and where its mirror image is.
type pair struct {
	link
	mirror int32
}

// A layout says where the entries of a matrix go in its factor.
type layout struct {
	*cholesky.Pattern
	place           []int32 // of each unknown in the order of elimination
	diagonal, pairs []int
}

func newSymmetricPattern(a *sparse.Matrix) *symmetricPattern {
	p := &symmetricPattern{diagonal: make([]int32, a.N)}
	isFixed := func(i int32) bool { return a.Start[i+1]-a.Start[i] == 1 }
	for i := range int32(a.N) {
		if isFixed(i) {
			p.fixed = append(p.fixed, i)
		}
		for at := a.Start[i]; at < a.Start[i+1]; at++ {
			j := a.Col[at]
			cols, _ := a.Stored(int(j))
			k, found := slices.BinarySearch(cols, i)
			switch {
			case i == j:
				p.diagonal[i] = at
			case isFixed(j):
				p.coupling = append(p.coupling, link{i, j, at})
			case !found:
				return &symmetricPattern{lopsided: true}
			case i < j:
				p.pairs = append(p.pairs, pair{link{i, j, at}, a.Start[j] + int32(k)})
			}
		}
	}
	p.factor = sync.OnceValue(p.layOut)
	return p
}

func (p *symmetricPattern) layOut() *layout {
	n := len(p.diagonal)
	order := lanes.Sequence(n)
	ends := dissection.Order(p.graph(lanes.Sequence(n)), order, dissection.Loose)
	l := &layout{place: make([]int32, n)}
	for at, i := range order {
		l.place[i] = int32(at)
	}
	l.Pattern = cholesky.Analyze(p.graph(l.place), ends)
	for _, at := range l.place {
		l.diagonal = l.Locate(l.diagonal, at, []int32{at})
	}
	for _, e := range p.pairs {
		i, j := l.place[e.row], l.place[e.col]
		l.pairs = l.Locate(l.pairs, min(i, j), []int32{max(i, j)})
	}
	return l
}

// graph returns that of the pairs, with unknown i moved to place[i].
func (p *symmetricPattern) graph(place []int32) dissection.Graph {
	neighbours := make([][]int32, len(place))
	for _, e := range p.pairs {
		i, j := place[e.row], place[e.col]
		neighbours[i] = append(neighbours[i], j)
		neighbours[j] = append(neighbours[j], i)
	}
	g := dissection.Graph{Start: []int32{0}}
	for _, list := range neighbours {
		g.Adjacent = append(g.Adjacent, list...)
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	return g
}

// suits reports whether the values are symmetric up to the rounding of an assembly, with a positive diagonal.
func (p *symmetricPattern) suits(values []float64) bool {
	const rounding = 1e-13
	for _, e := range p.pairs {
		asymmetry := math.Abs(values[e.at] - values[e.mirror])
		if asymmetry >= rounding*values[p.diagonal[e.row]] || asymmetry >= rounding*values[p.diagonal[e.col]] {
			return false
		}
	}
	return !p.lopsided
}

// A symmetricFactor is the memory of Cholesky's method.
type symmetricFactor struct {
	u      []float64
	fronts cholesky.Workspace
	x      []float64
}

// factorize reports whether a is symmetric and definite, but for its fixed unknowns.
func (f *symmetricFactor) factorize(p *symmetricPattern, a *sparse.Matrix) bool {
	if !p.suits(a.Val) {
		return false
	}
	l := p.factor()
	if f.u == nil {
		f.u = lanes.Allocate(l.Size())
		f.x = make([]float64, a.N)
	}
	clear(f.u)
	for i, at := range l.diagonal {
		f.u[at] = a.Val[p.diagonal[i]]
	}
	for _, i := range p.fixed {
		f.u[l.diagonal[i]] = 1
	}
	for k, at := range l.pairs {
		f.u[at] = a.Val[p.pairs[k].at]
	}
	_, err := l.Factorize(f.u, &f.fronts)
	return err == nil
}

func (f *symmetricFactor) solve(p *symmetricPattern, a *sparse.Matrix, b []float64) {
	for _, i := range p.fixed {
		b[i] /= a.Val[p.diagonal[i]]
	}
	for _, e := range p.coupling {
		b[e.row] -= a.Val[e.at] * b[e.col]
	}
	l := p.factor()
	for i, place := range l.place {
		f.x[place] = b[i]
	}
	l.ForwardVector(f.u, f.x, &f.fronts)
	l.BackwardVector(f.u, f.x, &f.fronts)
	for i, place := range l.place {
		b[i] = f.x[place]
	}
}
