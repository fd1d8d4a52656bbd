package score_test

import (
	"slices"
	"testing"

	"github.com/rombench/rombench/harness/internal/model/score"
)

func TestOnlyNormsOfRoundingVanish(t *testing.T) {
	for name, c := range map[string]struct {
		norms   []float64
		typical float64
		want    []int
	}{
		"one of many":      {[]float64{2, 1e-16, 3, 0}, 2, []int{1}},
		"single precision": {[]float64{1e-7, 3, 2e-8}, 2, []int{0, 2}},
		"the only sample":  {[]float64{1e-15}, 2, []int{0}},
		"most of them":     {[]float64{1e-16, 2e-16, 3e-16, 5}, 2e-16, []int{0, 1, 2}},
		"many decades":     {[]float64{1e-12, 1e-9, 1e-6, 1e-3, 1}, 1, nil},
		"small units":      {[]float64{1e-20, 3e-20}, 2e-20, nil},
		"one huge sample":  {[]float64{1, 2, 1e7}, 2, nil},
	} {
		if got := score.Vanishing(c.norms, c.typical); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
