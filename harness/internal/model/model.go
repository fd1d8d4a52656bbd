// Package model is what the harness knows of a reduced model, whoever built it. A model is
// a library of linear spaces, or a decoder from latent coordinates to the state.
package model

import (
	"slices"
	"time"
)

// Outline is what a build made.
type Outline struct {
	Sizes               []int // of the cells' bases; a decoder has one cell, of its latent coordinates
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
