// Package score measures reduced models against truth solutions. It computes
// every figure from the states that a model yields, and takes none from the plugin.
package score

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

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
	Truth       [][]float64
	Norms       []float64
	MaxResidual float64

	source    *truth.Truth
	units     []float64 // nil for absolute errors
	buffers   sync.Pool // of *[][]float64, for differences
	stretched sync.Once
	largest   float64
}

// Solve computes the truth at the points, and calls solved with each number that it has finished.
func Solve(ctx context.Context, t *truth.Truth, points [][]float64, solved func(count int)) (*Samples, error) {
	s := &Samples{Problem: t.Problem, Points: points, source: t, Truth: dense.New(len(points), t.Problem.Unknowns()), Norms: make([]float64, len(points))}
	var mu sync.Mutex
	return s, t.Each(ctx, points, func(i int) []float64 { return s.Truth[i] }, func(block []fem.Snapshot) {
		mu.Lock()
		defer mu.Unlock()
		for _, snapshot := range block {
			s.Norms[snapshot.Index], s.MaxResidual = snapshot.Norm, max(s.MaxResidual, snapshot.Residual)
		}
		solved(len(block))
	})
}

// stretch returns the largest Euclidean norm of a solution over its own norm.
func (s *Samples) stretch() float64 {
	s.stretched.Do(func() {
		for i, u := range s.Truth {
			if s.Norms[i] > 0 {
				s.largest = max(s.largest, math.Sqrt(dense.Dot(u, u))/s.Norms[i])
			}
		}
	})
	return s.largest
}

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
// error is resolved down to the rounding of u. One that overflows is +Inf.
func (s *Samples) Errors(bases Bases, answers []model.Answer, indices []int) []float64 {
	n := s.Problem.Unknowns()
	size := s.blockSize()
	var blocks [][]int // of positions in answers
	pruners := make([]*pruner, len(bases))
	for k, members := range byCell(len(bases), answers) {
		if len(members) > size {
			pruners[k] = s.newPruner(bases[k], answers, members)
		}
		blocks = slices.AppendSeq(blocks, slices.Chunk(members, size))
	}
	errors := make([]float64, len(answers))
	parallel.For(len(blocks), func(b int) {
		block := blocks[b]
		buffer, _ := s.buffers.Get().(*[][]float64)
		if buffer == nil || len(*buffer) < len(block) {
			buffer = new(dense.New(len(block), n))
		}
		defer s.buffers.Put(buffer)
		differences, coefficients := (*buffer)[:len(block)], make([][]float64, len(block))
		for k, i := range block {
			copy(differences[k], s.Truth[indices[i]])
			coefficients[k] = answers[i].Coefficients
		}
		cell := answers[block[0]].Cell
		coefficients, basis := pruners[cell].prune(coefficients, bases[cell][:len(coefficients[0])])
		dense.AddMul(differences, -1, coefficients, basis)
		for k, norm := range s.Problem.Inner.Norms(differences) {
			errors[block[k]] = s.scaled(indices[block[k]], norm)
		}
	})
	return errors
}

// byCell returns, for each cell, the positions of the answers that it gave.
func byCell(cells int, answers []model.Answer) [][]int {
	members := make([][]int, cells)
	for i, a := range answers {
		members[a.Cell] = append(members[a.Cell], i)
	}
	return members
}

// RMS returns the root of the mean square.
func RMS(errors []float64) float64 {
	return floats.Norm(errors, 2) / math.Sqrt(float64(len(errors)))
}
