package solver

import (
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
)

func TestCentringUsesNoTestSampleAndLeavesTheCacheAsItIs(t *testing.T) {
	b := newBench(t, "", "centre = true\noutputs = 'sum'\ninner = 'weights'\nbatch = 50")
	b.write("sum", "1\n1\n1\n")
	b.write("weights", "1\n2\n4\n")
	centred := must(b.open(t.Context(), 3))
	samples := span(1, 3)
	mean := make([]float64, 3)
	for _, y := range b.notes("solved") {
		if !slices.Contains(slices.Concat(samples...), y) {
			dense.AddScaled(mean, 1.0/meanSolves, []float64{y, y * y, 1})
		}
	}
	u := dense.New(1, 3)
	must(centred.Snapshots(t.Context(), u, samples[1:2]))
	for i, own := range []float64{2, 4, 1} {
		if !near.Absolute(u[0][i], own-mean[i], 1e-9) {
			t.Errorf("got %v, with the mean %v", u[0], mean)
		}
	}
	space := centred.Space()
	if got := space.Outputs.At(samples[1:2], u)[0][0]; !near.Absolute(got, 7, 1e-9) {
		t.Errorf("the output is %v, and that of the solver's own solution 7", got)
	}
	if got := space.Inner.Quadratic([]float64{1, 1, 1}); got != 7 {
		t.Errorf("the weights add up to %v", got)
	}

	b.keys = ""
	b.snapshots(must(b.open(t.Context(), 3)), samples)
	if solved := b.notes("solved"); len(solved) != len(samples)+meanSolves {
		t.Errorf("solved %v", solved)
	}
}
