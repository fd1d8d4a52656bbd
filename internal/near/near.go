// Package near compares floating-point numbers in tests.
//
// Every comparison with NaN is false, so a test that complains when a
// difference is greater than a tolerance passes when the result is NaN. A test
// that complains unless the result is near does not:
//
//	if !near.Relative(got, want, 1e-12) {
//		t.Errorf("got %g, want %g", got, want)
//	}
package near

import "math"

// Absolute reports whether got is within tolerance of want.
// NaN and the infinities are near nothing, not even themselves.
func Absolute(got, want, tolerance float64) bool {
	distance := math.Abs(got - want)
	return distance <= tolerance && !math.IsInf(distance, 0)
}

// Relative reports whether got is within the fraction tolerance of want.
// Only zero is near zero, and NaN and the infinities are near nothing.
func Relative(got, want, tolerance float64) bool {
	return Absolute(got, want, tolerance*math.Abs(want))
}
