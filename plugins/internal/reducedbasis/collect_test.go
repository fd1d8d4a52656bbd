package reducedbasis_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/plugins/internal/historytest"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
)

type noStrategy struct{ shared.Strategy }

func (noStrategy) Describe() shared.Description { return shared.Description{} }

// Noise fills every direction, so a small limit has to drop modes.
func TestHistoriesHoldTheStatesButForWhatIsLost(t *testing.T) {
	const unknowns, times = 40, 12
	cube := fem.Box{Lo: make([]float64, unknowns), Hi: floats.Span(make([]float64, unknowns), 1, 2)}
	noise := historytest.System{
		Box:    fem.Box{Lo: []float64{0}, Hi: []float64{9}},
		Times:  floats.Span(make([]float64, times), 1, 2),
		States: func(y []float64) [][]float64 { return sampling.NumPy(uint32(y[0])).Draw(times, cube, nil) },
	}
	points := [][]float64{{1}, {2}, {3}, {4}}
	for modes, dropped := range map[int]bool{4: true, 20: false} {
		set, err := reducedbasis.Collect(t.Context(), noise.Task(t, noStrategy{}, 1e-9), points, modes)
		if err != nil {
			t.Fatal(err)
		}
		if set.Rank() > 3*modes {
			t.Errorf("a limit of %d keeps %d modes", modes, set.Rank())
		}
		for i, h := range set.Trajectories() {
			held := dense.Mul(h.States, set.Basis(set.Rank()))
			for k, u := range noise.States(points[i]) {
				norm := floats.Norm(u, 2)
				if !near.Relative(math.Hypot(floats.Norm(held[k], 2), h.Lost[k]), norm, 1e-10) {
					t.Errorf("limit %d, trajectory %d, time %d: what is held and lost is not the whole", modes, i, k)
				}
				if distance := floats.Distance(held[k], u, 2); !dropped && !near.Absolute(distance, 0, 1e-10) {
					t.Errorf("trajectory %d, time %d is off by %g", i, k, distance)
				}
			}
		}
	}
}
