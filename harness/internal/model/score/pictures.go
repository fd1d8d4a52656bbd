package score

import (
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Partition sorts the samples' errors into the cells. It returns nil for a single cell; boxes may be nil.
func Partition(domain *fem.Domain, cells int, boxes []fem.Box, answers []model.Answer, errors []float64) *record.Partition {
	if cells == 1 {
		return nil
	}
	p := &record.Partition{Samples: make([]int, cells), MaxError: slices.Repeat([]record.Number{record.Missing()}, cells)}
	for i, a := range answers {
		p.Samples[a.Cell]++
		if Answered(errors[i]) {
			p.MaxError[a.Cell].Raise(errors[i])
		}
	}
	cuts := func(d record.Direction) int { return len(slices.Compact(slices.Sorted(slices.Values(d.Lo)))) - 1 }
	for j := range domain.Dim() {
		d := record.Direction{Parameter: j, Log: domain.Log[j]}
		for _, box := range boxes {
			d.Lo, d.Hi = append(d.Lo, box.Lo[j]), append(d.Hi, box.Hi[j])
		}
		if cuts(d) > 0 {
			p.Directions = append(p.Directions, d)
		}
	}
	slices.SortStableFunc(p.Directions, func(a, b record.Direction) int { return cuts(b) - cuts(a) })
	return p
}
