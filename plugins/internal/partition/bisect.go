package partition

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
)

// Contrast returns the logarithm of the factor by which parameter j can change the coefficient within box.
// Where the domain does not know where the coefficient vanishes, it is the share of the parameter's draws that box takes.
func Contrast(d *fem.Domain, box fem.Box, j int) float64 {
	if len(d.Definite.Lo) == 0 {
		return share(d, box, j)
	}
	pole := d.Pole(j)
	return math.Log1p((box.Hi[j] - box.Lo[j]) / min(math.Abs(box.Lo[j]-pole), math.Abs(box.Hi[j]-pole)))
}

// ByContrast returns the directions, that of the greatest Contrast within box first.
func ByContrast(d *fem.Domain, box fem.Box) []int {
	// The logarithm makes the rounding in ascending a relative one.
	return ascending(box.Dim(), func(j int) float64 { return -math.Log(Contrast(d, box, j)) })
}

// Middle returns where to cut box so that both halves have the same Contrast:
// at the geometric mean of the coefficient, or at the median of the draws.
func Middle(d *fem.Domain, box fem.Box, j int) float64 {
	if len(d.Definite.Lo) == 0 {
		return median(d, box, j)
	}
	// If the ends are at the distances a < b from the pole, the cut is at √(ab).
	// The half that faces the pole thus takes the part 1/(1 + √(b/a)) of the width.
	part := 1 / (1 + math.Exp(Contrast(d, box, j)/2))
	if d.Pole(j) > box.Hi[j] {
		part = 1 - part
	}
	return box.Lo[j] + part*(box.Hi[j]-box.Lo[j])
}

// Probability returns the chance that a random point of the domain lies in box.
func Probability(d *fem.Domain, box fem.Box) float64 {
	p := 1.0
	for j := range box.Dim() {
		p *= share(d, box, j)
	}
	return p
}

// share returns the share of the draws of parameter j that fall in box.
func share(d *fem.Domain, box fem.Box, j int) float64 { return between(d, j, box.Lo[j], box.Hi[j]) }

// between returns the share of the draws of parameter j that fall from lo to hi.
func between(d *fem.Domain, j int, lo, hi float64) float64 {
	if d.Log[j] {
		return math.Log(hi/lo) / math.Log(d.Hi[j]/d.Lo[j])
	}
	return (hi - lo) / (d.Hi[j] - d.Lo[j])
}

// median returns the value that halves the draws of parameter j within box.
func median(d *fem.Domain, box fem.Box, j int) float64 {
	if d.Log[j] {
		return box.Lo[j] * math.Sqrt(box.Hi[j]/box.Lo[j])
	}
	return (box.Lo[j] + box.Hi[j]) / 2
}

// Corners returns the corners of box, where a model of random points extrapolates. It returns
// none if there are more than three parameters, since no test sample then comes near one.
func Corners(box fem.Box) (corners [][]float64) {
	if box.Dim() > 3 {
		return nil
	}
	// Bit j of k says which end parameter j takes.
	for k := range 1 << box.Dim() {
		y := slices.Clone(box.Lo)
		for j := range y {
			if k>>j&1 == 1 {
				y[j] = box.Hi[j]
			}
		}
		corners = append(corners, y)
	}
	return corners
}
