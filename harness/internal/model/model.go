// Package model is what the harness knows of a reduced model, whoever built it. A model is
// a library of linear spaces, or a decoder from latent coordinates to the state.
package model

import (
	"slices"
	"time"

	"github.com/rombench/rombench/fem/dense"
)

// Outline is what a build made.
type Outline struct {
	Sizes               []int // of the cells' bases; a decoder has one cell, of its latent coordinates
	Stored              int   // vectors, or a decoder's numbers in vectors' worth
	Decoder, Batch      bool
	Boxes, Bound, Grows bool
	Note                string
	Elapsed             time.Duration
}

// Dimension returns the size of the largest cell.
func (o *Outline) Dimension() int { return slices.Max(o.Sizes) }

// Answer is what the online stage makes of one point.
type Answer struct {
	Cell         int
	Coefficients []float64 // one for each vector of the cell, up to the dimension
}

// Given reports whether the model had an answer. One that has none says so with NaN or an infinity.
func (a Answer) Given() bool { return dense.Finite(a.Coefficients) }

// Model is the way from answers to states. One of its fields is set.
type Model struct {
	// Bases holds the vectors of each cell of a library.
	Bases [][][]float64
	// Decode returns the states of a decoder. It is not safe for concurrent use.
	Decode func(latent [][]float64) ([][]float64, error)
}

// States returns the state of each answer.
func (m Model) States(answers []Answer) ([][]float64, error) {
	if m.Decode != nil {
		latent := make([][]float64, len(answers))
		for i, a := range answers {
			latent[i] = a.Coefficients
		}
		return m.Decode(latent)
	}
	states := dense.New(len(answers), len(m.Bases[0][0]))
	for i, a := range answers {
		m.Expand(states[i], a)
	}
	return states, nil
}

// Expand adds the state of a library's answer to u, on one thread.
func (m Model) Expand(u []float64, a Answer) {
	for k, c := range a.Coefficients {
		dense.AddScaled(u, c, m.Bases[a.Cell][k])
	}
}
