package score

import (
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/number"
)

// Partition is what the samples saw of a library's cells.
type Partition struct {
	// Directions lists the parameters along which the cells differ, the most cut
	// first. It is empty if the plugin gave no boxes.
	Directions []Direction `json:"directions,omitempty"`
	// For each cell, its number of samples and their largest error.
	Samples  []int          `json:"samples"`
	MaxError []number.Value `json:"max_error"`
}

// Direction holds each cell's interval in one parameter.
type Direction struct {
	Parameter int       `json:"parameter"` // from 0; the one after the last is t
	Log       bool      `json:"log"`
	Lo        []float64 `json:"lo"`
	Hi        []float64 `json:"hi"`
}

// Valid reports whether its sizes fit together, which those in a damaged file may not.
func (p *Partition) Valid() bool {
	if p == nil {
		return true
	}
	cells := len(p.Samples)
	if cells == 0 || len(p.MaxError) != cells {
		return false
	}
	for _, d := range p.Directions {
		if len(d.Lo) != cells || len(d.Hi) != cells {
			return false
		}
		if d.Log && min(slices.Min(d.Lo), slices.Min(d.Hi)) <= 0 {
			return false
		}
	}
	return true
}

// NewPartition sorts the samples' errors into the cells. It returns nil for a single cell; boxes may be nil.
func NewPartition(domain *fem.Domain, cells int, boxes []fem.Box, answers []model.Answer, errors []float64) *Partition {
	if cells == 1 {
		return nil
	}
	p := &Partition{Samples: make([]int, cells), MaxError: slices.Repeat([]number.Value{number.Missing()}, cells)}
	frames := len(answers) / len(errors)
	for i, e := range errors {
		// A trajectory counts once in each cell that it passes through.
		var visited []int
		for _, a := range answers[i*frames:][:frames] {
			visited = append(visited, a.Cell)
		}
		slices.Sort(visited)
		for _, cell := range slices.Compact(visited) {
			p.Samples[cell]++
			if Answered(e) {
				p.MaxError[cell].Raise(e)
			}
		}
	}
	cuts := func(d Direction) int { return len(slices.Compact(slices.Sorted(slices.Values(d.Lo)))) - 1 }
	for j := range domain.Dim() {
		d := Direction{Parameter: j, Log: domain.Log[j]}
		for _, box := range boxes {
			d.Lo = append(d.Lo, box.Lo[j])
			d.Hi = append(d.Hi, box.Hi[j])
		}
		if cuts(d) > 0 {
			p.Directions = append(p.Directions, d)
		}
	}
	slices.SortStableFunc(p.Directions, func(a, b Direction) int { return cuts(b) - cuts(a) })
	return p
}
