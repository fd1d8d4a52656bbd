package score

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/dense"
)

// Discretisation estimates the distance of the truth from the solution of the
// PDE, in the energy norm: the largest over the first samples and the one of the largest norm.
//
// By Galerkin orthogonality its square is f(u) - f(u_h). Three meshes, each
// twice as fine as the last, give the limit f(u) and the rate at which it is
// approached, which the corners of the coefficient lower.
func (s *Samples) Discretisation(ctx context.Context, board checkerboard.Board) (float64, error) {
	indices := slices.Concat(s.All()[:min(len(s.Points), fem.BlockSize-1)], []int{floats.MaxIdx(s.Norms)})
	mesh, finest := board.Mesh, 32
	for 2*finest <= min(mesh, 128/board.Degree) {
		finest *= 2
	}
	var loads [3][]float64
	for level := range loads {
		var err error
		if board.Mesh = finest >> (2 - level); board.Mesh != mesh {
			loads[level], err = s.loadsOn(ctx, board, indices)
		}
		if err != nil {
			return 0, err
		}
		for _, i := range indices[len(loads[level]):] {
			loads[level] = append(loads[level], dense.Dot(s.Problem.Load, s.Truth[i]))
		}
	}
	worst := 0.0
	for k := range indices {
		gain := loads[2][k] - loads[1][k]
		ratio := min(gain/(loads[1][k]-loads[0][k]), 0.95) // of the squared errors on two meshes
		worst = max(worst, gain*ratio/(1-ratio)*math.Pow(ratio, math.Log2(float64(mesh)/float64(finest))))
	}
	return math.Sqrt(worst), nil
}

// loadsOn returns f(u) at some of the samples, on another mesh.
func (s *Samples) loadsOn(ctx context.Context, board checkerboard.Board, indices []int) ([]float64, error) {
	problem, err := board.Problem()
	if err != nil {
		return nil, err
	}
	solver, err := fem.NewSolver(problem)
	if err != nil {
		return nil, err
	}
	points, loads := make([][]float64, len(indices)), make([]float64, len(indices))
	for k, i := range indices {
		points[k] = s.Points[i]
	}
	return loads, solver.EachSnapshot(ctx, points, nil, func(block []fem.Snapshot) {
		for _, snapshot := range block {
			loads[snapshot.Index] = snapshot.Outputs[0]
		}
	})
}
