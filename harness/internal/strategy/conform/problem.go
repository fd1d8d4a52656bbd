package conform

import (
	"context"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/sampling"
)

// A trial is a small problem with its truth at the centre, corners, faces and random points of its box.
type trial struct {
	truth   truth.Truth
	samples *score.Samples
	budget  int // of snapshots; 0 for none
}

var (
	unitBox  = fem.Box{Lo: []float64{-1, -1, -1}, Hi: []float64{1, 1, 1}}
	otherBox = fem.Box{Lo: []float64{10, -0.75, 100}, Hi: []float64{14, -0.25, 300}}
)

const unknowns = 89

// rod returns -(a u')' + 30u = 1 on a rod of three materials, where
// a = 1 + c_j z_j and z is y scaled to [-1, 1]. The solutions are thus the same for every box.
func rod(box fem.Box) *fem.Problem {
	const n = unknowns
	amplitudes := []float64{0.6, 0.3, 0.1}
	centre := box.Centre()
	half := box.HalfWidths()
	p := &fem.Problem{
		Domain:  fem.Domain{Box: box, Log: make([]bool, box.Dim())},
		Load:    make([]float64, n),
		InnerLo: 1,
		InnerHi: 1,
	}
	var constant []fem.Entry
	for i := range int32(n) {
		p.Load[i] = 1. / (n + 1)
		constant = append(constant, fem.Entry{Row: i, Col: i, Value: 30. / (n + 1)})
	}
	for j, c := range amplitudes {
		var term []fem.Entry
		for e := int32(j * (n + 1) / 3); e < int32((j+1)*(n+1)/3); e++ {
			for _, entry := range []fem.Entry{
				{Row: e - 1, Col: e - 1, Value: 1}, {Row: e, Col: e, Value: 1}, {Row: e - 1, Col: e, Value: -1},
				{Row: e, Col: e - 1, Value: -1},
			} {
				if min(entry.Row, entry.Col) >= 0 && max(entry.Row, entry.Col) < n {
					stiffness := entry.Value * (n + 1)
					term = append(term, fem.Entry{Row: entry.Row, Col: entry.Col, Value: stiffness * c / half[j]})
					constant = append(constant, fem.Entry{
						Row:   entry.Row,
						Col:   entry.Col,
						Value: stiffness * (1 - c*centre[j]/half[j]),
					})
				}
			}
		}
		p.Terms = append(p.Terms, fem.NewSparse(n, term))
		p.Rho = append(p.Rho, 0.8/c)
		p.Definite.Lo = append(p.Definite.Lo, centre[j]-half[j]/c)
		p.Definite.Hi = append(p.Definite.Hi, math.Inf(1))
	}
	p.Constant = fem.NewSparse(n, constant)
	p.Outputs = [][]float64{p.Load}
	p.Inner = p.Assemble(centre)
	return p
}

// flow returns the matrix of 3 ∂u/∂x.
func flow() *fem.Sparse {
	var entries []fem.Entry
	for i := range int32(unknowns - 1) {
		entries = append(entries, fem.Entry{Row: i, Col: i + 1, Value: 1.5}, fem.Entry{Row: i + 1, Col: i, Value: -1.5})
	}
	return fem.NewSparse(unknowns, entries)
}

// withFlow adds to the rod the term 3 exp(y₁) u', and the load sin(y₃) on its first third.
func withFlow(rod *fem.Problem) *fem.Problem {
	a := rod.Affine()
	third := make([]float64, unknowns)
	copy(third, rod.Load[:unknowns/3])
	return &fem.Problem{Domain: fem.Domain{Box: rod.Box, Log: rod.Log}, Inner: rod.Inner, Outputs: rod.Outputs,
		General: &fem.Affine{
			Matrices: append(a.Matrices, flow()), Theta: append(a.Theta, formula.Exp.Of(formula.Y(0))),
			Loads: append(a.Loads, third), Phi: append(a.Phi, formula.Sin.Of(formula.Y(2))),
		}}
}

// hidden gives a system's solutions as if they came from elsewhere.
type hidden struct {
	system truth.Truth
	space  *truth.Space
}

func hide(system truth.Truth) hidden {
	space := *system.Space()
	space.Outputs = truth.Linear{}
	return hidden{system, &space}
}

func (h hidden) Space() *truth.Space { return h.space }

func (h hidden) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	return h.system.Snapshots(ctx, u, points)
}

// dataSet gives them at some training points alone.
type dataSet struct {
	hidden
	training [][]float64
}

func (d dataSet) Training() [][]float64 { return d.training }

// newTruth returns a problem that offers the rung and no more.
func newTruth(box fem.Box, rung ladder.Rung) (truth.Truth, error) {
	p := rod(box)
	if rung != ladder.Elliptic {
		p = withFlow(p)
	}
	system, err := truth.NewSystem(p, nil, truth.Form{})
	switch {
	case err != nil:
		return nil, err
	case rung == ladder.Snapshots:
		return hide(system), nil
	case rung == ladder.Data:
		return dataSet{hide(system), sampling.LibStdCxx(2).Draw(150, box, nil)}, nil
	}
	return system, nil
}

func newTrial(ctx context.Context, box fem.Box, rung ladder.Rung) (*trial, error) {
	t, err := newTruth(box, rung)
	if err != nil {
		return nil, err
	}
	return sampled(ctx, t, 200)
}

// sampled returns the trial of a problem, with so many random points.
func sampled(ctx context.Context, t truth.Truth, random int) (*trial, error) {
	box := t.Space().Box
	points := sampling.LibStdCxx(1).Draw(random, box, nil)
	for k := range 27 {
		levels := [][]float64{box.Lo, box.Centre(), box.Hi}
		points = append(points, []float64{levels[k%3][0], levels[k/3%3][1], levels[k/9][2]})
	}
	samples, err := score.Solve(ctx, t, points, "", func(int) {})
	return &trial{truth: t, samples: samples, budget: len(truth.Training(t))}, err
}
