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
	Space       *truth.Space
	Points      [][]float64
	Solutions   *truth.Store
	Norms       []float64
	MaxResidual float64

	outputs [][]float64 // of each solution
	units   []float64   // nil for absolute errors
	stretch float64     // the largest Euclidean norm of a solution over its own norm
}

// Solve computes the truth at the points, and calls solved with each number that it has finished.
// The solutions go to a scratch file in the folder, which Close frees, unless that is "".
func Solve(ctx context.Context, t truth.Truth, points [][]float64, folder string, solved func(count int)) (*Samples, error) {
	s := &Samples{
		Space:   t.Space(),
		Points:  points,
		Norms:   make([]float64, len(points)),
		outputs: make([][]float64, len(points)),
	}
	var mu sync.Mutex
	var err error
	s.Solutions, err = truth.Keep(ctx, t, points, folder, func(block []fem.Snapshot, u [][]float64) {
		stretch := 0.0
		for k, snapshot := range block {
			s.Norms[snapshot.Index] = snapshot.Norm
			s.outputs[snapshot.Index] = snapshot.Outputs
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

// Close frees the disk space of the solutions. Nil samples have none.
func (s *Samples) Close() {
	if s != nil {
		s.Solutions.Close()
	}
}

// blockSize returns how many solutions to work on at a time: as many as take the given bytes,
// within bounds. Larger blocks save time, since each one reads a whole basis.
func (s *Samples) blockSize(bytes, most int) int {
	return min(max(bytes/(8*s.Space.Unknowns()), fem.BlockSize), most)
}

// Map returns a row for each of the solutions with the given indices. It calls f, in parallel, on blocks of them,
// which f must not change.
func (s *Samples) Map(indices []int, f func(u [][]float64) [][]float64) ([][]float64, error) {
	rows := make([][]float64, len(indices))
	return rows, parallel.TryRanges(len(indices), s.blockSize(32<<20, 250), func(lo, hi int) error {
		return s.Solutions.View(indices[lo:hi], func(u [][]float64) error {
			copy(rows[lo:hi], f(u))
			return nil
		})
	})
}

// differenceBlock returns how many differences are formed at a time.
func (s *Samples) differenceBlock() int { return s.blockSize(12<<20, 96) }

// All returns the indices of all samples.
func (s *Samples) All() []int {
	all := make([]int, len(s.Points))
	for i := range all {
		all[i] = i
	}
	return all
}

// Errors returns ‖u - Σ cₖvₖ‖, perhaps relative, for the samples with the given indices, where
// answers[i] belongs to indices[i]. It forms each difference in full, so an error is resolved
// down to the rounding of u. Where there is no answer, or it overflows, the error is +Inf.
func (s *Samples) Errors(library model.Library, answers []model.Answer, indices []int) ([]float64, error) {
	errors := make([]float64, len(answers))
	return errors, s.eachLibraryBlock(library, answers, indices, func(block []int, u [][]float64, subtract func()) {
		subtract()
		for k, norm := range s.Space.Inner.Norms(u) {
			errors[block[k]] = s.scaled(indices[block[k]], norm)
		}
	})
}

// A visitor gets the positions of a block of answers, and a copy u of their solutions.
// Calling subtract takes the model's states from u.
type visitor func(block []int, u [][]float64, subtract func())

// eachLibraryBlock visits, in parallel, blocks of answers that share a cell.
func (s *Samples) eachLibraryBlock(library model.Library, answers []model.Answer, indices []int, visit visitor) error {
	size := s.differenceBlock()
	var blocks [][]int
	pruners := make([]*pruner, len(library))
	for k, members := range byCell(len(library), answers) {
		if len(members) > size {
			pruners[k] = s.newPruner(library[k], answers, members)
		}
		blocks = slices.AppendSeq(blocks, slices.Chunk(members, size))
	}
	return parallel.Try(len(blocks), func(b int) error {
		block := blocks[b]
		cell := answers[block[0]].Cell
		samples := make([]int, len(block))
		coefficients := make([][]float64, len(block))
		for k, i := range block {
			samples[k] = indices[i]
			coefficients[k] = answers[i].Coefficients
		}
		coefficients, basis := pruners[cell].prune(coefficients, library[cell][:len(coefficients[0])])
		return s.Solutions.Copy(samples, func(u [][]float64) error {
			visit(block, u, func() { dense.AddMul(u, -1, coefficients, basis) })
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
