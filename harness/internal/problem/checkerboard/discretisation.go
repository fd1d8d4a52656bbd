package checkerboard

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// Discretisation estimates the distance of the truth from the solution of the
// PDE, in the energy norm: the largest over the first samples and the one of the largest norm.
//
// By Galerkin orthogonality its square is f(u) - f(u_h). Three meshes, each
// twice as fine as the last, give the limit f(u) and the rate at which it is
// approached, which the corners of the coefficient lower.
func (b board) Discretisation(ctx context.Context, points [][]float64, solutions *truth.Store, norms []float64) (float64, error) {
	first := min(len(points), fem.BlockSize-1)
	largest := floats.MaxIdx(norms)
	points = append(points[:first:first], points[largest])
	indices := make([]int, first, first+1)
	for i := range indices {
		indices[i] = i
	}
	mesh, finest := b.Mesh, 32
	for 2*finest <= min(mesh, 128/b.Degree) {
		finest *= 2
	}
	var loads [3][]float64
	for level := range loads {
		b.Mesh = finest >> (2 - level)
		problem, err := b.Problem()
		if err != nil {
			return 0, err
		}
		if b.Mesh == mesh {
			err = solutions.View(append(indices, largest), func(u [][]float64) error {
				loads[level] = dense.MulTrans(problem.Outputs, u)[0]
				return nil
			})
		} else {
			loads[level], err = loadsAt(ctx, problem, points)
		}
		if err != nil {
			return 0, err
		}
	}
	worst := 0.0
	for k := range points {
		gain := loads[2][k] - loads[1][k]
		ratio := min(gain/(loads[1][k]-loads[0][k]), 0.95) // of the squared errors on two meshes
		worst = max(worst, gain*ratio/(1-ratio)*math.Pow(ratio, math.Log2(float64(mesh)/float64(finest))))
	}
	return math.Sqrt(worst), nil
}

// loadsAt returns f(u) at the points.
func loadsAt(ctx context.Context, problem *fem.Problem, points [][]float64) ([]float64, error) {
	solver, err := fem.NewSolver(problem)
	if err != nil {
		return nil, err
	}
	loads := make([]float64, len(points))
	return loads, solver.EachSnapshot(ctx, points, nil, func(block []fem.Snapshot) {
		for _, snapshot := range block {
			loads[snapshot.Index] = snapshot.Outputs[0]
		}
	})
}
