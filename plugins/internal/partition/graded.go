package partition

import (
	"cmp"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
)

// A Grading cuts [-1, 1] so that no interval has a half-width above σ times the
// distance from its centre to a singularity at distance ρ from 0. The intervals
// then shrink by the factor α = (1 - σ)/(1 + σ) from one to the next.
// References are to Bonito et al., "Nonlinear methods for model reduction".
type Grading interface {
	// count returns the number of intervals, which may be too large for an int.
	count(rho, sigma float64) float64
	// cuts returns the ascending cuts that make count intervals.
	cuts(rho, sigma float64, count int) []float64
	// sigmaFor returns the smallest σ that makes count intervals.
	sigmaFor(rho float64, count int) float64
}

// steps returns the least k with αᵏ ≤ ratio, not counting a sliver that rounding leaves.
// It uses log α = -2 artanh σ, which stays accurate for a small σ.
func steps(ratio, sigma float64) float64 {
	return max(1, math.Ceil(math.Log(ratio)/(-2*math.Atanh(sigma))-1e-9))
}

// OneSided is the grading of section 4.2, for a singularity at -ρ only.
// Counting from the end at 1, cut i lies at (ρ + 1)αⁱ - ρ.
type OneSided struct{}

func (OneSided) count(rho, sigma float64) float64 { return steps((rho-1)/(rho+1), sigma) }

func (OneSided) cuts(rho, sigma float64, count int) []float64 {
	var cuts []float64
	for i := count - 1; i > 0; i-- {
		cuts = append(cuts, (rho+1)*math.Pow((1-sigma)/(1+sigma), float64(i))-rho)
	}
	return cuts
}

// sigmaFor solves αᵏ = (ρ - 1)/(ρ + 1) for σ, where k is the count.
func (OneSided) sigmaFor(rho float64, count int) float64 {
	return math.Tanh(math.Atanh(1/rho) / float64(count))
}

// byRho returns the directions, the smallest ρ first.
func byRho(d *fem.Domain) []int {
	return ascending(d.Dim(), func(j int) float64 { return math.Log(d.Rho[j]) })
}

// ascending returns the directions 0 to count-1, sorted by a key whose size is about 1. It ignores the
// key's last bits, which change with the parameters' units, so that equal directions keep their order.
func ascending(count int, key func(j int) float64) []int {
	order := make([]int, count)
	rounded := make([]float64, count)
	for j := range order {
		order[j] = j
		rounded[j] = math.Round(0x1p30 * key(j))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rounded[a], rounded[b]) })
	return order
}

// place maps cuts of [-1, 1] to direction j, with -1 on the side of the pole.
func place(d *fem.Domain, j int, cuts []float64) Cuts {
	centre := (d.Lo[j] + d.Hi[j]) / 2
	half := (d.Hi[j] - d.Lo[j]) / 2
	if d.Pole(j) > centre {
		half = -half
	}
	for i, z := range cuts {
		cuts[i] = centre + half*z
	}
	slices.Sort(cuts)
	return Cuts{J: j, At: cuts}
}

// ByCount cuts only the direction of the smallest ρ, into the given number of cells.
func ByCount(d *fem.Domain, g Grading, cells int) []Cuts {
	j := byRho(d)[0]
	rho := min(d.Rho[j], 1e6) // beyond which the grading is uniform, and the formulas cancel
	return []Cuts{place(d, j, g.cuts(rho, g.sigmaFor(rho, cells), cells))}
}

// ByEta is the construction of section 4.2. With the ρ_j in ascending order, J
// is the least number such that Σ_{j>J} 1/ρ_j ≤ η/2, σ = η/2J, and every
// direction with σρ_j < 1 is cut. The Symmetric grading, as in the theorem,
// cuts none beyond the first J.
//
// It returns the number of cells too, and no cuts if that exceeds limit.
func ByEta(d *fem.Domain, g Grading, eta float64, limit int) (cuts []Cuts, cells float64) {
	order := byRho(d)
	leading := len(order) // J
	tail := 0.0           // Σ_{j>J} 1/ρ_j
	for leading > 0 && tail+1/d.Rho[order[leading-1]] <= eta/2 {
		leading--
		tail += 1 / d.Rho[order[leading]]
	}
	sigma := eta / float64(2*leading) // infinite if J = 0, which cuts nothing
	if g == (Symmetric{}) {
		order = order[:leading]
	}
	cells = 1
	for _, j := range order {
		if sigma*d.Rho[j] >= 1 {
			break
		}
		count := g.count(d.Rho[j], sigma)
		cells *= count
		if cells <= float64(limit) {
			cuts = append(cuts, place(d, j, g.cuts(d.Rho[j], sigma, int(count))))
		} else {
			cuts = nil
		}
	}
	return cuts, cells
}
