package general_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
)

// A matrix is a list of complex entries.
type matrix []entry

type entry struct {
	i, j  int
	value complex128
}

func (a matrix) times(z complex128) (b matrix) {
	for _, e := range a {
		b = append(b, entry{e.i, e.j, z * e.value})
	}
	return b
}

func (a matrix) apply(u []complex128) []complex128 {
	f := make([]complex128, len(u))
	for _, e := range a {
		f[e.i] += e.value * u[e.j]
	}
	return f
}

// A model is Σ y[q]·terms[q]·u = load.
type model struct {
	terms     []matrix
	load      []complex128
	isComplex bool
}

func (m model) at(y []float64) (a matrix) {
	for q, term := range m.terms {
		a = append(a, term.times(complex(y[q], 0))...)
	}
	return a
}

func (m model) realForm(u []complex128) []float64 {
	var re, im []float64
	for _, z := range u {
		re, im = append(re, real(z)), append(im, imag(z))
	}
	if m.isComplex {
		return append(re, im...)
	}
	return re
}

// problem returns the model on a box around the centre.
func (m model) problem(centre ...float64) *fem.Problem {
	load := m.realForm(m.load)
	n := int32(len(m.load))
	p := &fem.Problem{General: &fem.Affine{
		Loads:   [][]float64{load},
		Phi:     []formula.Expr{formula.Number(1)},
		Complex: m.isComplex,
	}}
	for q, term := range m.terms {
		var entries []fem.Entry
		add := func(i, j int32, v float64) { entries = append(entries, fem.Entry{Row: i, Col: j, Value: v}) }
		for _, e := range term {
			i, j := int32(e.i), int32(e.j)
			add(i, j, real(e.value))
			if m.isComplex {
				add(n+i, n+j, real(e.value))
				add(n+i, j, imag(e.value))
				add(i, n+j, -imag(e.value))
			}
		}
		p.General.Matrices = append(p.General.Matrices, fem.NewSparse(len(load), entries))
		p.General.Theta = append(p.General.Theta, formula.Y(q))
		p.Lo, p.Hi = append(p.Lo, centre[q]-1), append(p.Hi, centre[q]+1)
	}
	var identity []fem.Entry
	for i := range int32(len(load)) {
		identity = append(identity, fem.Entry{Row: i, Col: i, Value: 1})
	}
	p.Inner = fem.NewSparse(len(load), identity)
	return p
}

func diagonal(n int) (a matrix) {
	for i := range n {
		a = append(a, entry{i, i, 1})
	}
	return a
}

// line returns the linear elements' matrix on n nodes. With fixed ends, those lie outside the n.
func line(n int, fixed bool, element [4]float64) (a matrix) {
	for e := -1; e < n; e++ {
		for k, v := range element {
			if i, j := e+k/2, e+k%2; min(i, j) >= 0 && max(i, j) < n && (fixed || e >= 0 && e < n-1) {
				a = append(a, entry{i, j, complex(v, 0)})
			}
		}
	}
	return a
}

// kron returns a ⊗ b, for b of order n.
func kron(a, b matrix, n int) (c matrix) {
	for _, x := range a {
		for _, y := range b {
			c = append(c, entry{x.i*n + y.i, x.j*n + y.j, x.value * y.value})
		}
	}
	return c
}

// square holds the bilinear elements' matrices on n × n nodes of the unit square.
type square struct{ stiffness, mass, dx, dy, boundary matrix }

func newSquare(n int, fixed bool) square {
	h := 1 / float64(n-1)
	if fixed {
		h = 1 / float64(n+1)
	}
	k := line(n, fixed, [4]float64{1 / h, -1 / h, -1 / h, 1 / h})
	m := line(n, fixed, [4]float64{h / 3, h / 6, h / 6, h / 3})
	d := line(n, fixed, [4]float64{-0.5, 0.5, -0.5, 0.5})
	ends := matrix{{0, 0, 1}, {n - 1, n - 1, 1}}
	return square{
		append(kron(k, m, n), kron(m, k, n)...), kron(m, m, n), kron(m, d, n), kron(d, m, n), append(kron(ends, m, n),
			kron(m, ends, n)...),
	}
}

// advection returns -εΔu + (cos t, sin t)·∇u = 1, and a way to draw its coefficients.
func advection(mesh int) (model, func(*rand.Rand) []float64) {
	s := newSquare(mesh-1, true)
	load := make([]complex128, (mesh-1)*(mesh-1))
	for i := range load {
		load[i] = complex(1/float64(mesh*mesh), 0)
	}
	return model{[]matrix{s.stiffness, s.dx, s.dy}, load, false}, func(rng *rand.Rand) []float64 {
		sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
		return []float64{0.005 * math.Pow(20, rng.Float64()), cos, sin}
	}
}

// helmholtz returns -Δu - k²u = δ with ∂u/∂n = iku, and a way to draw its coefficients.
func helmholtz(mesh int) (model, func(*rand.Rand) []float64) {
	s := newSquare(mesh+1, false)
	load := make([]complex128, (mesh+1)*(mesh+1))
	load[mesh/5*(mesh+2)] = 1
	return model{[]matrix{s.stiffness, s.mass, s.boundary.times(1i)}, load, true}, func(rng *rand.Rand) []float64 {
		k := 5 + 35*rng.Float64()
		return []float64{1, -k * k, -k}
	}
}

// stokes returns the saddle point [K Bᵀ; B 0] of flows along the edges of an n × n grid,
// with a pressure at each node. The pressures float unless the last node is left out.
func stokes(n int, pinned bool) (k, b matrix, unknowns int) {
	edges, pressures := 2*n*(n-1), n*n
	if pinned {
		pressures--
	}
	for e := range edges {
		along, across := e/2%(n-1), e/2/(n-1)
		from, step := across*n+along, 1
		if e%2 == 1 {
			from, step = along*n+across, n
		}
		k = append(k, entry{e, e, 2.5})
		if along > 0 {
			k = append(k, entry{e, e - 2, -1}, entry{e - 2, e, -1})
		}
		for end, sign := range []complex128{-0.7, 0.7} {
			if node := from + end*step; node < pressures {
				b = append(b, entry{e, edges + node, sign}, entry{edges + node, e, sign})
			}
		}
	}
	return k, b, edges + pressures
}

// number returns a number of modulus between 1/2 and 1.
func number(rng *rand.Rand, isComplex bool) complex128 {
	if isComplex {
		return cmplx.Rect(0.5+rng.Float64()/2, 2*math.Pi*rng.Float64())
	}
	return complex((0.5+rng.Float64()/2)*float64(2*rng.IntN(2)-1), 0)
}

func numbers(rng *rand.Rand, n int, isComplex bool) []complex128 {
	u := make([]complex128, n)
	for i := range u {
		u[i] = number(rng, isComplex)
	}
	return u
}
