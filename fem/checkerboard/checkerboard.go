// Package checkerboard assembles the test problem of Bonito, Cohen, DeVore,
// Guignard, Jantsch and Petrova, "Nonlinear methods for model reduction",
// ESAIM: M2AN 55 (2021), section 4:
//
//	-div(a(y) grad u) = 1 on the unit square, u = 0 on its boundary,
//	a(y) = 1 + y_j c_j on square j of an 8 × 8 board, c_j = (1 - a_min) j^-s,
//
// for y in [-1, 1]⁶⁴, with errors measured in the norm of H¹₀.
package checkerboard

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext/prng"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/parallel"
)

// The board has Side × Side squares, one for each parameter.
const (
	Side       = 8
	Parameters = Side * Side
)

// Board is one instance of the problem.
type Board struct {
	S          float64 // decay of the c_j
	AMin       float64 // smallest value of the coefficient, in (0, 1)
	Mesh       int     // elements a side, a multiple of Side
	Degree     int     // 1 for bilinear elements, 2 for biquadratic ones
	LayoutSeed uint32
}

// Layout returns the square of each parameter, as 8·row + column from the
// origin. It draws 64 numbers from the Mersenne Twister, each from two outputs
// with the low word first; parameter j owns the position of the j-th smallest.
func (b Board) Layout() []int {
	source := prng.NewMT19937()
	source.Seed(uint64(b.LayoutSeed))
	var draws [Parameters]uint64
	squares := make([]int, Parameters)
	for k := range squares {
		low := source.Uint32()
		squares[k] = k
		draws[k] = uint64(source.Uint32())<<32 | uint64(low)
	}
	slices.SortStableFunc(squares, func(p, q int) int { return cmp.Compare(draws[p], draws[q]) })
	return squares
}

// amplitude returns c for parameter j, counted from 0.
func (b Board) amplitude(j int) float64 { return (1 - b.AMin) * math.Pow(float64(j+1), -b.S) }

// Coefficient returns a(y) on each square, numbered as in Layout.
func (b Board) Coefficient(y []float64) []float64 {
	a := make([]float64, Parameters)
	for j, square := range b.Layout() {
		a[square] = 1 + y[j]*b.amplitude(j)
	}
	return a
}

// Unknowns returns the number of interior nodes. They are numbered row by row
// from the origin, x fastest.
func (b Board) Unknowns() int { return b.interior() * b.interior() }

// interior returns the number of interior nodes a side.
func (b Board) interior() int { return b.Mesh*b.Degree - 1 }

// Domain returns the parameter box with the paper's weights, its equation (4.3).
func (b Board) Domain() fem.Domain {
	d := fem.Domain{Log: make([]bool, Parameters)}
	for j := range Parameters {
		c := b.amplitude(j)
		d.Lo = append(d.Lo, -1)
		d.Hi = append(d.Hi, 1)
		d.Rho = append(d.Rho, (1-b.AMin/2)/c)
		d.Definite.Lo = append(d.Definite.Lo, -1/c)
		d.Definite.Hi = append(d.Definite.Hi, math.Inf(1))
	}
	return d
}

// Problem assembles the matrices. The only output is the integral of u.
func (b Board) Problem() (*fem.Problem, error) {
	if b.Mesh < Side || b.Mesh%Side != 0 || b.Degree < 1 || b.Degree > 2 || !(b.AMin > 0 && b.AMin < 1) ||
		!(b.S >= 0) {
		return nil, fmt.Errorf("checkerboard: %+v needs s ≥ 0, 0 < a_min < 1, a mesh that is a multiple of %d and degree 1 or 2",
			b, Side)
	}
	space, err := b.space(2)
	if err != nil {
		return nil, err
	}
	everywhere := assembly.Domain{Cells: space.Mesh().AllCells()}
	p := &fem.Problem{Domain: b.Domain(), InnerLo: 1, InnerHi: 1, Terms: make([]*fem.Sparse, Parameters)}
	p.Constant = stiffness(space, everywhere, 1)
	layout := b.Layout()
	parallel.For(Parameters, func(j int) {
		p.Terms[j] = stiffness(space, b.square(layout[j]), b.amplitude(j))
	})
	p.Inner = p.Constant
	p.Load = space.Vector(everywhere, assembly.Source{Scale: 1})
	p.Outputs = [][]float64{p.Load}
	return p, nil
}
