package score

import (
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/model"
)

// A pruner leaves out the terms of a sum that rounding would lose anyway. In a
// Taylor polynomial of high degree, that is the greater part of the terms at a typical sample.
// A nil pruner leaves out nothing.
type pruner struct {
	floors []float64 // for each vector, the coefficient below which it is lost
}

// newPruner also sorts the members by how many terms they need, so that a block of them needs about the same.
func (s *Samples) newPruner(basis [][]float64, answers []model.Answer, members []int) *pruner {
	basis = basis[:len(answers[members[0]].Coefficients)]
	p := &pruner{s.Space.Inner.Norms(basis)}
	lost := 0x1p-53 * slices.Min(s.Norms) / float64(len(basis))
	for k, norm := range p.floors {
		p.floors[k] = lost / norm
	}
	needs := make(map[int]int, len(members))
	for _, i := range members {
		for k, c := range answers[i].Coefficients {
			if !(math.Abs(c) < p.floors[k]) {
				needs[i]++
			}
		}
	}
	slices.SortStableFunc(members, func(a, b int) int { return needs[b] - needs[a] })
	return p
}

func (p *pruner) prune(coefficients, basis [][]float64) (keptCoefficients, keptBasis [][]float64) {
	if p == nil {
		return coefficients, basis
	}
	keptCoefficients = make([][]float64, len(coefficients))
	for k, v := range basis {
		if slices.ContainsFunc(coefficients, func(c []float64) bool { return !(math.Abs(c[k]) < p.floors[k]) }) {
			keptBasis = append(keptBasis, v)
			for i, c := range coefficients {
				keptCoefficients[i] = append(keptCoefficients[i], c[k])
			}
		}
	}
	return keptCoefficients, keptBasis
}
