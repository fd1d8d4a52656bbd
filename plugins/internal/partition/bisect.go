package partition

import (
	"math"

	"github.com/rombench/rombench/fem"
)

// Contrast returns the logarithm of the factor by which parameter j can change the coefficient within box.
func Contrast(d *fem.Domain, box fem.Box, j int) float64 {
	pole := d.Pole(j)
	return math.Log1p((box.Hi[j] - box.Lo[j]) / min(math.Abs(box.Lo[j]-pole), math.Abs(box.Hi[j]-pole)))
}

// Middle returns where to cut box so that both halves have the same Contrast:
// at the geometric mean of the coefficient.
func Middle(d *fem.Domain, box fem.Box, j int) float64 {
	share := 1 / (1 + math.Exp(Contrast(d, box, j)/2)) // of the half that faces the pole
	if d.Pole(j) > box.Hi[j] {
		share = 1 - share
	}
	return box.Lo[j] + share*(box.Hi[j]-box.Lo[j])
}

// Probability returns the chance that a random point of the domain lies in box.
func Probability(d *fem.Domain, box fem.Box) float64 {
	p := 1.0
	for j := range box.Dim() {
		if d.Log[j] {
			p *= math.Log(box.Hi[j]/box.Lo[j]) / math.Log(d.Hi[j]/d.Lo[j])
		} else {
			p *= (box.Hi[j] - box.Lo[j]) / (d.Hi[j] - d.Lo[j])
		}
	}
	return p
}
