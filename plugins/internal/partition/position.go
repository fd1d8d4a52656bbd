package partition

import "github.com/rombench/rombench/fem"

// Position sets x to where y lies in the unit box, on the scales on which points are drawn, and returns it.
func Position(x []float64, d *fem.Domain, y []float64) []float64 {
	for j, v := range y {
		x[j] = 0
		if d.Lo[j] < d.Hi[j] {
			x[j] = between(d, j, d.Lo[j], v)
		}
	}
	return x
}

// SquaredDistance returns the square of the Euclidean distance between two positions.
func SquaredDistance(x, y []float64) (sum float64) {
	for j, v := range y[:len(x)] {
		sum += (v - x[j]) * (v - x[j])
	}
	return sum
}
