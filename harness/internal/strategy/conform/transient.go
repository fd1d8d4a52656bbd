package conform

import (
	"context"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/sampling"
)

// A transient describes a trial with time.
type transient struct {
	box   fem.Box
	order int // of the highest derivative in time
	// rung is ladder.Operators if the equation is offered, and otherwise says which trajectories are.
	rung ladder.Rung
	// forecast keeps the last stored times from the strategy, as train_until does.
	forecast bool
}

var firstOrder = transient{box: unitBox, order: 1, rung: ladder.Operators}

// equation sets the rod in motion, with a flow along it, from a bent state and under a load that grows with t.
// Of first order it is 20u' + A u = f, and of second order 4u″ + 2u' + A u = f. The solutions are the same for every box.
func (c transient) equation(rod *fem.Problem) *equation.Equation {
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
	if c.order == 2 {
		e.Acceleration = mass(4)
		e.Rate = mass(2)
		e.InitialRate = once(bent, formula.Number(-2))
		e.Time.Theta = 0.5
	}
	return e
}

func (c transient) truth() (truth.Truth, error) {
	p := rod(c.box)
	e := c.equation(p)
	times := truth.Times{Stored: e.Time.Stored()}
	times.Training = len(times.Stored)
	if c.forecast {
		times.Training -= 3
	}
	domain := fem.Domain{Box: p.Box, Log: p.Log}
	stepped, err := truth.NewSolved(e, &fem.Problem{Domain: domain, Inner: p.Inner, Outputs: p.Outputs}, truth.Form{}, times)
	switch {
	case err != nil:
		return nil, err
	case c.rung == ladder.Snapshots:
		return hide(stepped), nil
	case c.rung == ladder.Data:
		return dataSet{hide(stepped), sampling.LibStdCxx(2).Draw(40, c.box, nil)}, nil
	}
	return stepped, nil
}

func (c transient) trial(ctx context.Context) (*trial, error) {
	t, err := c.truth()
	if err != nil {
		return nil, err
	}
	return sampled(ctx, t, 13)
}
