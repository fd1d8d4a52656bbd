package score_test

import (
	"testing"
)

// Four orthogonal solutions are their own singular vectors, so a space of
// dimension n leaves a mean square of a quarter of the other norms' squares.
func TestFloor(t *testing.T) {
	samples := given(t, [][]float64{{1, 0, 0, 0}, {0, 1e-3, 0, 0}, {0, 0, 1e-6, 0}, {0, 0, 0, 1e-10}})
	for tolerance, want := range map[float64]int{0.6: 0, 0.4: 1, 6e-4: 1, 4e-4: 2, 4e-7: 3, 6e-11: 3, 4e-11: 4} {
		spectrum, err := samples.Spectrum(tolerance)
		if got := spectrum.Floor(tolerance); got != want || err != nil {
			t.Errorf("tolerance %g: got %d (%v), want %d", tolerance, got, err, want)
		}
	}
}
