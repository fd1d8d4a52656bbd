// Package score measures reduced models against truth solutions. It computes
// every figure from the states that a model yields, and takes none from the plugin.
package score

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// Samples are parameters with their truth solutions.
type Samples struct {
	Problem     *fem.Problem
	Points      [][]float64
	Truth       *truth.Store
	Norms       []float64
	MaxResidual float64

	source  *truth.Truth
	units   []float64   // nil for absolute errors
	values  [][]float64 // of the problem's functionals, at each solution
	stretch float64     // the largest Euclidean norm of a solution over its own norm
}

// Solve computes the truth at the points, and calls solved with each number that it has finished.
// The solutions go to a scratch file in the folder, which Truth.Close frees, unless that is "".
func Solve(
	ctx context.Context, t *truth.Truth, points [][]float64, folder string, solved func(count int),
) (s *Samples, err error) {
	s = &Samples{
		Problem: t.Problem,
		Points:  points,
		source:  t,
		Norms:   make([]float64, len(points)),
		values:  make([][]float64, len(points)),
	}
	var mu sync.Mutex
	s.Truth, err = t.Keep(ctx, points, folder, func(block []fem.Snapshot, u [][]float64) {
		values := dense.MulTrans(u, t.Problem.Outputs)
		stretch := 0.0
		for k, snapshot := range block {
			s.Norms[snapshot.Index] = snapshot.Norm
			s.values[snapshot.Index] = values[k]
			if snapshot.Norm > 0 {
				stretch = max(stretch, math.Sqrt(dense.Dot(u[k], u[k]))/snapshot.Norm)
			}
		}
		mu.Lock()
		defer mu.Unlock()
		for _, snapshot := range block {
			s.MaxResidual = max(s.MaxResidual, snapshot.Residual)
		}
		s.stretch = max(s.stretch, stretch)
		solved(len(block))
	})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// blockSize returns how many solutions to work on at a time: as many as take the given bytes,
// within bounds. Larger blocks save time, since each one reads a whole basis.
func (s *Samples) blockSize(bytes, most int) int {
	return min(max(bytes/(8*s.Problem.Unknowns()), fem.BlockSize), most)
}

// Map returns a row for each of the solutions with the given indices. It calls f, in parallel, on blocks of them,
// which f must not change.
func (s *Samples) Map(indices []int, f func(u [][]float64) [][]float64) ([][]float64, error) {
	rows := make([][]float64, len(indices))
	return rows, parallel.TryRanges(len(indices), s.blockSize(32<<20, 250), func(lo, hi int) error {
		return s.Truth.View(indices[lo:hi], func(u [][]float64) error {
			copy(rows[lo:hi], f(u))
			return nil
		})
	})
}

// differenceBlock returns how many differences are formed at a time.
func (s *Samples) differenceBlock() int { return s.blockSize(12<<20, 96) }

// Bases holds the vectors of each cell of a library.
type Bases = [][][]float64

// All returns the indices of all samples.
func (s *Samples) All() []int {
	all := make([]int, len(s.Points))
	for i := range all {
		all[i] = i
	}
	return all
}

// Errors returns ‖u - Σ cₖvₖ‖, perhaps relative, for the samples with the given indices, where
// answers[i] belongs to indices[i]. It forms each difference in full, so an
// error is resolved down to the rounding of u. Where there is no answer, or it overflows, the error is +Inf.
func (s *Samples) Errors(bases Bases, answers []model.Answer, indices []int) ([]float64, error) {
	size := s.differenceBlock()
	var blocks [][]int // of positions in answers
	pruners := make([]*pruner, len(bases))
	for k, members := range byCell(len(bases), answers) {
		if len(members) > size {
			pruners[k] = s.newPruner(bases[k], answers, members)
		}
		blocks = slices.AppendSeq(blocks, slices.Chunk(members, size))
	}
	errors := make([]float64, len(answers))
	return errors, parallel.Try(len(blocks), func(b int) error {
		block := blocks[b]
		cell := answers[blocks[b][0]].Cell
		samples := make([]int, len(block))
		coefficients := make([][]float64, len(block))
		for k, i := range block {
			samples[k] = indices[i]
			coefficients[k] = answers[i].Coefficients
		}
		coefficients, basis := pruners[cell].prune(coefficients, bases[cell][:len(coefficients[0])])
		return s.Truth.Copy(samples, func(differences [][]float64) error {
			dense.AddMul(differences, -1, coefficients, basis)
			for k, norm := range s.Problem.Inner.Norms(differences) {
				errors[block[k]] = s.scaled(samples[k], norm)
			}
			return nil
		})
	})
}

// byCell returns, for each cell, the positions of the answers that it gave.
func byCell(cells int, answers []model.Answer) [][]int {
	members := make([][]int, cells)
	for i, a := range answers {
		members[a.Cell] = append(members[a.Cell], i)
	}
	return members
}
