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
//
// A solution is one state on a steady problem, and otherwise a state for each stored time. Solutions holds
// states, and a model gives an answer for each: both are in the order of the samples, and within one, of the times.
type Samples struct {
	Space     *truth.Space
	Points    [][]float64
	Solutions *truth.Store
	// Norms has that of each solution: the root mean square of its states' norms.
	Norms       []float64
	MaxResidual float64
	// Outputs has those of each state.
	Outputs [][]float64

	stateNorms []float64
	fieldNorms [][]float64 // of each state
	units      []float64   // of each sample; nil for absolute errors
	stretch    float64     // the largest Euclidean norm of a solution over its own norm
}

// Solve computes the truth at the points, and calls solved with each number that it has finished.
// The solutions go to a scratch file in the folder, which Close frees, unless that is "".
func Solve(ctx context.Context, t truth.Truth, points [][]float64, folder string, solved func(count int)) (*Samples, error) {
	space := t.Space()
	frames := space.Times.Frames()
	s := &Samples{
		Space:      space,
		Points:     points,
		Norms:      make([]float64, len(points)),
		Outputs:    make([][]float64, len(points)*frames),
		stateNorms: make([]float64, len(points)*frames),
		fieldNorms: make([][]float64, len(points)*frames),
	}
	var mu sync.Mutex
	var err error
	s.Solutions, err = truth.Keep(ctx, t, points, folder, func(block []fem.Snapshot, u [][]float64) {
		stretch := 0.0
		for k, snapshot := range block {
			s.enter(snapshot, u[k])
			if snapshot.Norm > 0 {
				stretch = max(stretch, math.Sqrt(dense.Dot(u[k], u[k])/float64(frames))/snapshot.Norm)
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

// enter keeps the figures of the solution u.
func (s *Samples) enter(snapshot fem.Snapshot, u []float64) {
	frames := s.frames()
	first := snapshot.Index * frames
	s.Norms[snapshot.Index] = snapshot.Norm
	copy(s.Outputs[first:], dense.Split(snapshot.Outputs, frames, len(snapshot.Outputs)/frames))
	s.stateNorms[first] = snapshot.Norm
	if frames > 1 {
		copy(s.stateNorms[first:], s.Space.Inner.Norms(s.Space.States(u)))
	}
	for k, state := range s.Space.States(u) {
		s.fieldNorms[first+k] = s.Space.FieldNorms(state)
	}
}

func (s *Samples) frames() int { return s.Space.Times.Frames() }

// States returns the indices of the states of some samples.
func (s *Samples) States(samples ...int) []int {
	frames := s.frames()
	states := make([]int, 0, len(samples)*frames)
	for _, i := range samples {
		for k := range frames {
			states = append(states, i*frames+k)
		}
	}
	return states
}

// Pick returns the answers for the samples at some positions of a list.
func (s *Samples) Pick(answers []model.Answer, positions ...int) (picked []model.Answer) {
	for _, i := range s.States(positions...) {
		picked = append(picked, answers[i])
	}
	return picked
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

// Map returns a row for each of the states with the given indices. It calls f, in parallel, on blocks of them,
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

// Errors returns ‖u - Σ cₖvₖ‖, perhaps relative, for the samples with the given indices, to whose
// states the answers belong. It forms each difference in full, so an error is resolved down
// to the rounding of u. Where there is no answer, or it overflows, the error is +Inf.
func (s *Samples) Errors(library model.Library, answers []model.Answer, indices []int) ([]float64, error) {
	distances := make([]float64, len(answers))
	err := s.eachLibraryBlock(library, answers, s.States(indices...), func(block []int, states, u [][]float64) {
		for k, norm := range s.Space.Inner.Norms(subtract(states, u)) {
			distances[block[k]] = norm
		}
	})
	return s.sampleErrors(distances, indices), err
}

// sampleErrors returns the errors of the samples with the given indices, from the norms of their states' differences.
func (s *Samples) sampleErrors(distances []float64, indices []int) []float64 {
	errors := make([]float64, len(indices))
	for k, i := range indices {
		errors[k] = s.scaled(i, truth.RMS(distances[k*s.frames():][:s.frames()]))
	}
	return errors
}

// A visitor gets the positions of a block of answers, the model's states, which it may overwrite, and the true states u.
type visitor func(block []int, states, u [][]float64)

// subtract overwrites the states with their differences from u, and returns those.
func subtract(states, u [][]float64) [][]float64 {
	for k, state := range states {
		dense.AddScaled(state, -1, u[k])
	}
	return states
}

// eachLibraryBlock visits, in parallel, blocks of answers that share a cell.
// Answer i is for the state with the index states[i].
func (s *Samples) eachLibraryBlock(library model.Library, answers []model.Answer, states []int, visit visitor) error {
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
		theirs := make([]int, len(block))
		coefficients := make([][]float64, len(block))
		for k, i := range block {
			theirs[k] = states[i]
			coefficients[k] = answers[i].Coefficients
		}
		coefficients, basis := pruners[cell].prune(coefficients, library[cell][:len(coefficients[0])])
		return s.Solutions.ViewBesideZeros(theirs, func(u, expanded [][]float64) error {
			dense.AddMul(expanded, 1, coefficients, basis)
			visit(block, expanded, u)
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
