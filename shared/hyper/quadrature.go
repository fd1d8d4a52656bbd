package hyper

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/shared/sampling"
)

// Quadrature returns an empirical quadrature rule for a term: a few of its points, with positive weights
// (the ECSW of Farhat, Avery, Chapman and Cortial, Int. J. Numer. Methods Eng. 98, 2014).
//
// Each snapshot has the term's first value at every point, then its second, and so on. The rule gives the products of
// the term with the test vectors, over all the snapshots, to the relative accuracy. If no rule does, it has all the points.
func Quadrature(term *equation.Pointwise, snapshots, tests [][]float64, accuracy float64) equation.Sample {
	whole := equation.AllPoints(term)
	if len(snapshots) == 0 || len(tests) == 0 {
		return whole
	}
	backs := whole.Backs(term, tests)
	exact := dense.Mul(snapshots, backs)
	// A rule has some times as many points as there are vectors, and needs only some times as many again to choose from.
	order := byImportance(term.Points(), snapshots, backs)
	for count := max(2500, 25*len(tests)); ; count *= 4 {
		candidates := order[:min(count, len(order))]
		taken, factors, reached := newRuleFitting(term, candidates, snapshots, backs, exact).solve(accuracy)
		if reached {
			return rule(term, candidates, taken, factors)
		}
		if len(candidates) == len(order) {
			return whole
		}
	}
}

// rule returns the sample of the candidates that were taken, each with its weight times its factor.
func rule(term *equation.Pointwise, candidates, taken []int, factors []float64) (sample equation.Sample) {
	for i, j := range taken {
		point := candidates[j]
		sample.Points = append(sample.Points, point)
		sample.Weights = append(sample.Weights, factors[i]*term.Weights[point])
	}
	return sample
}

// byImportance returns the points in a random order, in which those that contribute much tend to come early.
func byImportance(points int, snapshots, backs [][]float64) []int {
	squares := make([]float64, len(backs))
	for _, snapshot := range snapshots {
		for i, value := range snapshot {
			squares[i] += value * value
		}
	}
	keys := make([]float64, points)
	for i, back := range backs {
		keys[i%points] += squares[i] * dense.Dot(back, back)
	}
	random := sampling.Training(0, 0)
	order := make([]int, points)
	for p := range order {
		order[p] = p
		keys[p] = math.Sqrt(keys[p]) / -math.Log(random())
	}
	slices.SortStableFunc(order, func(p, q int) int { return cmp.Compare(keys[q], keys[p]) })
	return order
}

// newRuleFitting returns the problem of matching the exact products with the candidates.
//
// The column of a point is Σₖ gₖ ⊗ bₖ, where gₖ has its value k in each snapshot and bₖ takes that value to each test vector.
// So the product of two columns costs the sum of those two lengths, and not their product.
func newRuleFitting(term *equation.Pointwise, candidates []int, snapshots, backs, exact [][]float64) *fitting {
	each := len(term.Values)
	g := dense.New(len(candidates)*each, len(snapshots))
	b := make([][]float64, len(g))
	for i := range g {
		row := i%each*term.Points() + candidates[i/each]
		b[i] = backs[row]
		for s, snapshot := range snapshots {
			g[i][s] = snapshot[row]
		}
	}
	f := &fitting{norms: make([]float64, len(candidates)), products: make([]float64, len(candidates))}
	f.gram = func(indices []int) [][]float64 {
		var someG, someB [][]float64
		for _, q := range indices {
			someG = append(someG, g[q*each:][:each]...)
			someB = append(someB, b[q*each:][:each]...)
		}
		columns := dense.New(len(indices), len(candidates))
		ofB := dense.MulTrans(b, someB)
		for i, ofG := range dense.MulTrans(g, someG) {
			p := i / each
			floats.Mul(ofG, ofB[i])
			for q, column := range columns {
				for _, product := range ofG[q*each:][:each] {
					column[p] += product
				}
			}
		}
		return columns
	}
	for p := range candidates {
		square := 0.0
		for i := p * each; i < (p+1)*each; i++ {
			for j := p * each; j < (p+1)*each; j++ {
				square += dense.Dot(g[i], g[j]) * dense.Dot(b[i], b[j])
			}
		}
		f.norms[p] = math.Sqrt(max(0, square))
	}
	for i, row := range dense.Mul(g, exact) {
		f.products[i/each] += dense.Dot(row, b[i])
	}
	for _, row := range exact {
		f.square += dense.Dot(row, row)
	}
	return f
}
