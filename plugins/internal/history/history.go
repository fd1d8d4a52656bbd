// Package history reduces trajectories to the histories of their coefficients in
// POD modes, so that whatever is learned from them afterwards is free of the mesh.
package history

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/subspace"
)

// A History is one trajectory at the training times.
type History struct {
	// States has a row of coefficients for each time.
	States [][]float64
	// Lost has, for each time, the norm of what lay in modes that had to be dropped.
	Lost []float64
	// Norm is the root mean square of the norms of the states.
	Norm float64
	// Weight puts the trajectory's error in the task's measure: it is 1, or 1 over the norm.
	Weight float64
}

// A Set is trajectories in their common POD modes.
type Set struct {
	Histories []History

	span subspace.Basis
	// The modes are combinations of the span's vectors, and are formed only when they are wanted.
	directions [][]float64
}

// Collect reads each trajectory once, and keeps none of its full states. It resolves them to a hundredth of the tolerance,
// or more finely if the study fixes a dimension that needs it. Where that takes more than three times
// the given number of modes, as noise does, it drops all but twice that number.
func Collect(ctx context.Context, task *shared.Task, points [][]float64, modes int) (*Set, error) {
	modes = max(modes, task.FixedDimension)
	s := &Set{span: subspace.Basis{Inner: task.Problem.Inner}}
	err := task.Dynamics.Trajectories(ctx, points, func(_ int, states [][]float64) error {
		s.begin(task, states)
		for block := range slices.Chunk(states, modes) {
			s.extend(task, block)
			if len(s.span.Vectors) <= 3*modes {
				continue
			}
			if err := s.rotate(2 * modes); err != nil {
				return err
			}
			s.span.Vectors = s.Modes(0, s.Rank())
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	return s, s.rotate(len(s.span.Vectors))
}

// begin appends the history of a trajectory, as yet without its states.
func (s *Set) begin(task *shared.Task, states [][]float64) {
	h := History{
		Lost:   make([]float64, len(states)),
		Norm:   floats.Norm(task.Problem.Inner.Norms(states), 2) / math.Sqrt(float64(len(states))),
		Weight: 1,
	}
	if task.RelativeTolerance > 0 {
		h.Weight = 1 / h.Norm
	}
	// A trajectory of zeros has no relative error.
	if math.IsInf(h.Weight, 0) {
		h.Weight = 0
	}
	s.Histories = append(s.Histories, h)
}

// extend appends states to the last history, and enlarges the span until it resolves them.
func (s *Set) extend(task *shared.Task, states [][]float64) {
	h := &s.Histories[len(s.Histories)-1]
	distance := min(reducedbasis.Tolerance(task)/100/h.Weight, 1e-3*h.Norm)
	coordinates := s.span.Absorb(states, distance)
	for len(s.span.Vectors) < 2*task.FixedDimension && distance > subspace.Dependent*h.Norm {
		distance /= 1000
		coordinates = s.span.Absorb(states, distance)
	}
	h.States = append(h.States, coordinates...)
}

// rotate changes the states from coordinates in the span to coefficients of the leading modes.
func (s *Set) rotate(count int) error {
	rank := len(s.span.Vectors)
	correlation := dense.New(rank, rank)
	for _, h := range s.Histories {
		for k, c := range h.States {
			h.States[k] = slices.Concat(c, make([]float64, rank-len(c)))
		}
		dense.AddMul(correlation, h.Weight*h.Weight, dense.Transpose(h.States), h.States)
	}
	directions, _, err := subspace.Principal(correlation)
	if err != nil {
		return err
	}
	for _, h := range s.Histories {
		for k, c := range dense.MulTrans(h.States, directions) {
			h.States[k] = c[:count]
			h.Lost[k] = math.Hypot(h.Lost[k], floats.Norm(c[count:], 2))
		}
	}
	s.directions = directions[:count]
	return nil
}

// Rank returns the number of modes.
func (s *Set) Rank() int { return len(s.directions) }

// Modes returns the modes from lo up to hi. They are orthonormal in the problem's inner product.
func (s *Set) Modes(lo, hi int) [][]float64 { return dense.Mul(s.directions[lo:hi], s.span.Vectors) }

// Note says how many trajectories there are, and whether the budget allowed fewer than were wanted.
func (s *Set) Note(task *shared.Task, wanted int) string {
	note := fmt.Sprintf("%d trajectories", len(s.Histories))
	if len(s.Histories) == 1 {
		note = "1 trajectory"
	}
	switch {
	case len(s.Histories) != task.MaxSnapshots || task.MaxSnapshots >= wanted:
		return note
	case task.Rung == ladder.Data:
		// The size of a data set reaches a strategy as a budget, so the two cannot be told apart.
		return note + ", all that it may have"
	}
	return note + ", all that max_snapshots allows"
}
