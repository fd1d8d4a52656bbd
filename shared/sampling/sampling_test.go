package sampling_test

import (
	"math"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared/sampling"
)

func TestThePapersSamples(t *testing.T) {
	y := sampling.LibStdCxx(515).Draw(1000, fem.Box{
		Lo: slices.Repeat([]float64{-1}, 64),
		Hi: slices.Repeat([]float64{1}, 64),
	}, nil)
	least := slices.MinFunc(y, slices.Compare)[0]
	got := []float64{y[0][0], y[0][1], y[0][2], y[1][0], y[999][63], least}
	want := []float64{
		0.5384117972546079, 0.6878642349220196, -0.1621825789615452, -0.6639681998197144, 0.2771909269750745, -0.9969832431216075,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestNumPysSamples(t *testing.T) {
	next := sampling.NumPy(0)
	if got := []float64{next(), next()}; !slices.Equal(got, []float64{0.5488135039273248, 0.7151893663724195}) {
		t.Errorf("got %v", got)
	}
}

func TestLogScaleFillsEveryDecadeAlike(t *testing.T) {
	box := fem.Box{Lo: []float64{1e-6}, Hi: []float64{1e2}}
	var decades [8]int
	for _, y := range sampling.Training(1, 0).Draw(8000, box, []bool{true}) {
		decades[int(math.Log10(y[0])+6)]++
	}
	if slices.Min(decades[:]) < 900 || slices.Max(decades[:]) > 1100 {
		t.Errorf("got %v", decades)
	}
}

func TestTrainingStreamsDiffer(t *testing.T) {
	first := []float64{sampling.Training(1, 0)(), sampling.Training(1, 1)(), sampling.Training(2, 0)(), sampling.Training(1, 0)()}
	if first[0] != first[3] || len(slices.Compact(slices.Sorted(slices.Values(first)))) != 3 {
		t.Errorf("got %v", first)
	}
}
