package score

import (
	"slices"
)

// Vanishing returns the positions of the norms that are zero but for rounding, given a typical one.
//
// They are tiny beside that, or beside the largest, and a wide gap parts them from all others. So solutions whose sizes merely
// span many decades are not among them. Nor is an exact zero, since no error is divided by it.
func Vanishing(norms []float64, typical float64) (positions []int) {
	const gap, ofTypical, ofLargest = 1e4, 1e-6, 1e-10
	rising := slices.Sorted(slices.Values(append(slices.Clone(norms), typical)))
	tiny := max(ofTypical*typical, ofLargest*rising[len(rising)-1])
	limit := 0.0
	for k, norm := range rising[:len(norms)] {
		if norm <= tiny && rising[k+1] >= gap*norm {
			limit = norm
		}
	}
	for i, norm := range norms {
		if 0 < norm && norm <= limit {
			positions = append(positions, i)
		}
	}
	return positions
}
