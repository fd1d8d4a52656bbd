package score_test

import (
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model/score"
)

// Four orthogonal solutions are their own singular vectors, so a space of
// dimension n leaves a mean square of a quarter of the other norms' squares.
func TestFloor(t *testing.T) {
	identity := fem.NewSparse(4, []fem.Entry{{Value: 1}, {Row: 1, Col: 1, Value: 1}, {Row: 2, Col: 2, Value: 1}, {Row: 3, Col: 3, Value: 1}})
	samples := &score.Samples{
		Problem: &fem.Problem{Inner: identity}, Norms: []float64{1, 1e-3, 1e-6, 1e-10},
		Truth: [][]float64{{1, 0, 0, 0}, {0, 1e-3, 0, 0}, {0, 0, 1e-6, 0}, {0, 0, 0, 1e-10}},
	}
	for tolerance, want := range map[float64]int{0.6: 0, 0.4: 1, 6e-4: 1, 4e-4: 2, 4e-7: 3, 6e-11: 3, 4e-11: 4} {
		spectrum, err := samples.Spectrum(tolerance)
		if got := spectrum.Floor(tolerance); got != want || err != nil {
			t.Errorf("tolerance %g: got %d (%v), want %d", tolerance, got, err, want)
		}
	}
}
