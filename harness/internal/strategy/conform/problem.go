package conform

import (
	"context"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/sampling"
)

// A trial is a small problem with its truth at the centre, corners, faces and random points of its box.
type trial struct {
	solver  *fem.Solver
	samples *score.Samples
}

var (
	unitBox  = fem.Box{Lo: []float64{-1, -1, -1}, Hi: []float64{1, 1, 1}}
	otherBox = fem.Box{Lo: []float64{10, -0.75, 100}, Hi: []float64{14, -0.25, 300}}
)

// newTrial returns -(a u')' + 30u = 1 on a rod of three materials, where
// a = 1 + c_j z_j and z is y scaled to [-1, 1]. The solutions are thus the same for every box.
func newTrial(ctx context.Context, box fem.Box) (*trial, error) {
	const n = 89
	amplitudes := []float64{0.6, 0.3, 0.1}
	centre, half := box.Centre(), box.HalfWidths()
	p := &fem.Problem{Domain: fem.Domain{Box: box, Log: make([]bool, box.Dim())}, Load: make([]float64, n), InnerLo: 1, InnerHi: 1}
	var constant []fem.Entry
	for i := range int32(n) {
		p.Load[i], constant = 1./(n+1), append(constant, fem.Entry{Row: i, Col: i, Value: 30. / (n + 1)})
	}
	for j, c := range amplitudes {
		var term []fem.Entry
		for e := int32(j * (n + 1) / 3); e < int32((j+1)*(n+1)/3); e++ {
			for _, entry := range []fem.Entry{{Row: e - 1, Col: e - 1, Value: 1}, {Row: e, Col: e, Value: 1}, {Row: e - 1, Col: e, Value: -1}, {Row: e, Col: e - 1, Value: -1}} {
				if min(entry.Row, entry.Col) >= 0 && max(entry.Row, entry.Col) < n {
					stiffness := entry.Value * (n + 1)
					term = append(term, fem.Entry{Row: entry.Row, Col: entry.Col, Value: stiffness * c / half[j]})
					constant = append(constant, fem.Entry{Row: entry.Row, Col: entry.Col, Value: stiffness * (1 - c*centre[j]/half[j])})
				}
			}
		}
		p.Terms, p.Rho = append(p.Terms, fem.NewSparse(n, term)), append(p.Rho, 0.8/c)
		p.Definite.Lo, p.Definite.Hi = append(p.Definite.Lo, centre[j]-half[j]/c), append(p.Definite.Hi, math.Inf(1))
	}
	p.Constant, p.Outputs = fem.NewSparse(n, constant), [][]float64{p.Load}
	p.Inner = p.Assemble(centre)

	points := sampling.LibStdCxx(1).Draw(200, box, nil)
	for k := range 27 {
		levels := [][]float64{box.Lo, centre, box.Hi}
		points = append(points, []float64{levels[k%3][0], levels[k/3%3][1], levels[k/9][2]})
	}
	solver, err := fem.NewSolver(p)
	if err != nil {
		return nil, err
	}
	samples, err := score.Solve(ctx, &truth.Truth{Problem: p, Solver: solver}, points, func(int) {})
	return &trial{solver, samples}, err
}
