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
	// Sizes has the size of each cell's basis. A decoder has one cell, of its latent coordinates.
	Sizes []int
	// Stored counts the vectors that the model keeps. A decoder's numbers count as the vectors that they would fill.
	Stored int
	// Points is the most points at which a cell's model evaluates the pointwise terms, by the plugin's own word.
	Points int
	// Decoder says that the model is a Decoder, and not a Library.
	Decoder bool
	// Batch says that the plugin can evaluate many points at once.
	Batch bool
	// Boxes says that the plugin can give the box of each cell, and Bound that it can bound its error.
	Boxes, Bound bool
	// Grows says that another build would extend this model, and not start again.
	Grows bool
	// Saves says that the plugin can write the model to a file, and read it again.
	Saves bool
	// Note is what the strategy says of the model, such as why it stopped.
	Note string
	// Elapsed is how long the build took.
	Elapsed time.Duration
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

// Model is the way from answers to states, which are the caller's to change.
type Model interface {
	States(answers []Answer) ([][]float64, error)
}

// A Library is a Model that is linear on each cell. It holds the vectors of each.
type Library [][][]float64

// States implements Model.
func (l Library) States(answers []Answer) ([][]float64, error) {
	states := dense.New(len(answers), len(l[0][0]))
	for i, a := range answers {
		l.Expand(states[i], a)
	}
	return states, nil
}

// Expand adds the state of an answer to u, on one thread.
func (l Library) Expand(u []float64, a Answer) {
	for k, c := range a.Coefficients {
		dense.AddScaled(u, c, l[a.Cell][k])
	}
}

// A Decoder is a Model that maps latent coordinates to states. It is not safe for concurrent use.
type Decoder func(latent [][]float64) ([][]float64, error)

// States implements Model.
func (decode Decoder) States(answers []Answer) ([][]float64, error) {
	latent := make([][]float64, len(answers))
	for i, a := range answers {
		latent[i] = a.Coefficients
	}
	return decode(latent)
}
