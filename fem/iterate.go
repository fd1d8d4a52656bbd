package fem

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// Accuracy bounds the relative error of a truth solution in the energy norm at
// the centre, apart from the rounding that a direct solve shares.
const Accuracy = 1e-12

// weakestMargin is the Domain.Margin below which iterating is not even tried.
const weakestMargin = 1e-4

// iteration is the memory of conjugate gradients on one block.
type iteration struct {
	r, z, p, q lanes.Block
}

// solve overwrites each lane of x with S(y)⁻¹x by conjugate gradients,
// preconditioned by the factor of S(centre). Lanes past len(margins) are ignored.
//
// The error is at most the preconditioned residual over the margin, which gives
// a rigorous stopping rule. A lane that falls behind the pace that the budget
// demands is given up, and reported as not converged. A lane that has stopped
// no longer changes, so its result does not depend on its neighbours.
func (it *iteration) solve(k *skeleton, centre []float64, budget int, c *coefficients, margins []float64, x lanes.Block) (converged [lanes.Wide]bool) {
	for _, b := range []*lanes.Block{&it.r, &it.z, &it.p, &it.q} {
		b.Resize(k.n, x.Width)
	}
	copy(it.r.Data, x.Data)
	clear(x.Data)
	clear(it.p.Data)

	var active [lanes.Wide]bool
	for l, m := range margins {
		active[l] = m >= weakestMargin
	}
	var initial, previous lanes.Weights
	for step := 0; active != [lanes.Wide]bool{}; step++ {
		copy(it.z.Data, it.r.Data)
		k.solve(centre, it.z)
		rz := lanes.Dot(it.r, it.z)
		if step == 0 {
			initial = rz
		}
		var alpha, minusAlpha, beta lanes.Weights
		for l, m := range margins {
			if !active[l] {
				continue
			}
			goal := Accuracy * m
			pace := 1e3 * math.Pow(goal, float64(step)/float64(budget))
			converged[l] = rz[l] <= goal*goal*initial[l]
			active[l] = !converged[l] && rz[l] <= pace*pace*initial[l]
			if active[l] && step > 0 {
				beta[l] = rz[l] / previous[l]
			}
		}
		if active == [lanes.Wide]bool{} {
			break
		}
		lanes.Update(&lanes.One, it.z, &beta, it.p)
		k.apply(it.q, c, it.p)
		curvature := lanes.Dot(it.p, it.q)
		for l := range margins {
			if active[l] = active[l] && curvature[l] > 0; active[l] {
				alpha[l], minusAlpha[l] = rz[l]/curvature[l], -rz[l]/curvature[l]
			}
		}
		lanes.Update(&alpha, it.p, &lanes.One, x)
		lanes.Update(&minusAlpha, it.q, &lanes.One, it.r)
		previous = rz
	}
	return converged
}
