package conform

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/sampling"
)

// A recipe describes a trial that has an equation: one with time, with pointwise terms, or with both.
type recipe struct {
	box   fem.Box
	order int // of the highest derivative in time, or 0 if the problem is steady
	// rung is ladder.Operators if the equation is offered, and otherwise says which trajectories are.
	rung ladder.Rung
	// forecast keeps the last stored times from the strategy, as train_until does.
	forecast  bool
	pointwise bool
}

var firstOrder = recipe{box: unitBox, order: 1, rung: ladder.Operators}

// equation sets the rod in motion, with a flow along it, from a bent state and under a load that grows with t.
// Of first order it is 20u' + A u = f, and of second order 4u″ + 2u' + A u = f. The solutions are the same for every box.
// If it is steady, it is A u = f at t = 0.
func (c recipe) equation(rod *fem.Problem) *equation.Equation {
	var lumped []fem.Entry
	bent := make([]float64, unknowns)
	for i := range int32(unknowns) {
		lumped = append(lumped, fem.Entry{Row: i, Col: i, Value: 1. / (unknowns + 1)})
		bent[i] = 0.01 * math.Sin(2*math.Pi*float64(i+1)/(unknowns+1))
	}
	mass := func(factor float64) equation.Operator {
		return equation.Operator{
			Matrices:     []*fem.Sparse{fem.NewSparse(unknowns, lumped)},
			Coefficients: []formula.Expr{formula.Number(factor)},
		}
	}
	once := func(v []float64, coefficient formula.Expr) equation.Vector {
		return equation.Vector{Vectors: [][]float64{v}, Coefficients: []formula.Expr{coefficient}}
	}
	one := formula.Number(1)
	t := formula.Y(c.box.Dim())
	a := rod.Affine()
	e := &equation.Equation{
		Parameters: c.box.Dim(),
		Unknowns:   unknowns,
		Rate:       mass(20),
		Stiffness:  equation.Operator{Matrices: append(a.Matrices, flow()), Coefficients: append(a.Theta, one)},
		Load:       once(rod.Load, formula.Add.Of(one, formula.Mul.Of(formula.Number(0.5), t))),
		Initial:    once(bent, one),
		Time:       equation.Time{End: 1, Steps: 20, Every: 2, Theta: 1},
	}
	if c.pointwise {
		e.Stiffness.Pointwise = []equation.Pointwise{stiffening(c.box)}
	}
	switch c.order {
	case 0:
		e.Rate = equation.Operator{}
		e.Load = once(rod.Load, one)
		e.Initial = equation.Vector{}
		e.Time = equation.Time{}
	case 2:
		e.Acceleration = mass(4)
		e.Rate = mass(2)
		e.InitialRate = once(bent, formula.Number(-2))
		e.Time.Theta = 0.5
	}
	return e
}

// stiffening returns the term -(s² u')' + 30 s² u (1 + x z₁/2)(1 + t), where s = 125u, and z₁ is y₁ scaled to [-1, 1]. It is taken
// at the middle of each element. It makes the solutions several times smaller, so a model that leaves it out is found.
func stiffening(box fem.Box) equation.Pointwise {
	const elements = unknowns + 1
	across := func(left, right float64) equation.Map {
		m := equation.Map{Start: []int32{0}}
		for e := range int32(elements) {
			if e > 0 {
				m.Col = append(m.Col, e-1)
				m.Val = append(m.Val, left)
			}
			if e < unknowns {
				m.Col = append(m.Col, e)
				m.Val = append(m.Val, right)
			}
			m.Start = append(m.Start, int32(len(m.Col)))
		}
		return m
	}
	middles := make([]float64, elements)
	for e := range middles {
		middles[e] = (float64(e) + 0.5) / elements
	}
	t := formula.Y(box.Dim())
	u := formula.Y(box.Dim() + 1)
	slope := formula.Y(box.Dim() + 2)
	x := formula.Y(box.Dim() + 3)
	one := formula.Number(1)
	halfZ := formula.Div.Of(formula.Sub.Of(formula.Y(0), formula.Number(box.Centre()[0])), formula.Number(box.Hi[0]-box.Lo[0]))
	square := formula.Pow.Of(formula.Mul.Of(formula.Number(125), u), formula.Number(2))
	factor := formula.Mul.Of(formula.Add.Of(one, formula.Mul.Of(x, halfZ)), formula.Add.Of(one, t))
	reaction := formula.Mul.Of(formula.Mul.Of(formula.Number(30), square), formula.Mul.Of(u, factor))
	return equation.Pointwise{
		Weights: slices.Repeat([]float64{1. / elements}, elements),
		Maps:    []equation.Map{across(0.5, 0.5), across(-elements, elements)},
		Inputs:  []int{0, 1},
		Into:    []int{0, 1},
		Data:    [][]float64{middles},
		Values:  []formula.Expr{reaction, formula.Mul.Of(square, slope)},
	}
}

func (c recipe) truth() (truth.Truth, error) {
	p := rod(c.box)
	e := c.equation(p)
	times := truth.Times{Stored: e.Time.Stored()}
	times.Training = len(times.Stored)
	if c.forecast {
		times.Training -= 3
	}
	domain := fem.Domain{Box: p.Box, Log: p.Log}
	solved, err := truth.NewSolved(e, &fem.Problem{Domain: domain, Inner: p.Inner, Outputs: p.Outputs}, truth.Form{}, times)
	switch {
	case err != nil:
		return nil, err
	case c.rung == ladder.Snapshots:
		return hide(solved), nil
	case c.rung == ladder.Data:
		return dataSet{hide(solved), sampling.LibStdCxx(2).Draw(40, c.box, nil)}, nil
	}
	return solved, nil
}

func (c recipe) trial(ctx context.Context) (*trial, error) {
	t, err := c.truth()
	if err != nil {
		return nil, err
	}
	return sampled(ctx, t, 13)
}
