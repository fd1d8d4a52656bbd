package score

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/number"
)

// Landscape is a row's error over the parameter box, as seen along the one or two parameters on which it depends most.
type Landscape struct {
	Axes []Axis `json:"axes"`
	// MaxError has the largest error of the samples in each bin, the first axis fastest. It is missing where there are none.
	MaxError []number.Value `json:"max_error"`
}

// Axis is a parameter's range, cut into equal bins on its scale.
type Axis struct {
	Parameter int     `json:"parameter"` // from 0
	Log       bool    `json:"log"`
	Lo        float64 `json:"lo"`
	Hi        float64 `json:"hi"`
	Bins      int     `json:"bins"`
}

// Valid reports whether its sizes fit together, which those in a damaged file may not.
func (l *Landscape) Valid() bool {
	if l == nil {
		return true
	}
	bins := 1
	for _, a := range l.Axes {
		bins *= a.Bins
		if a.Bins < 1 || a.Bins > 256 || a.Parameter < 0 || !(a.Lo < a.Hi) || a.Log && a.Lo <= 0 {
			return false
		}
	}
	return (len(l.Axes) == 1 || len(l.Axes) == 2) && len(l.MaxError) == bins
}

// Landscape sorts the samples' errors into bins along the one or two parameters that
// explain most of the variance of their logarithms. It returns nil for too few samples.
func (s *Samples) Landscape(errors []float64) *Landscape {
	const perBin, coarse = 5, 6
	var axes []Axis
	for j, lo := range s.Space.Lo {
		if hi := s.Space.Hi[j]; lo < hi {
			axes = append(axes, Axis{Parameter: j, Log: s.Space.Log[j], Lo: lo, Hi: hi, Bins: coarse})
		}
	}
	if len(axes) == 0 || len(errors) < 4*perBin {
		return nil
	}
	logs := make([]float64, len(errors))
	explained := make([]float64, s.Space.Dim())
	for i, e := range errors {
		logs[i] = math.Log(max(e, 1e-300))
	}
	for _, axis := range axes {
		var sums, counts [coarse]float64
		for i, y := range s.Points {
			if Answered(errors[i]) {
				k := bin(axis, y)
				sums[k] += logs[i]
				counts[k]++
			}
		}
		for k, sum := range sums { // the sum of squares between the bins, but for a constant
			explained[axis.Parameter] += sum * sum / max(counts[k], 1)
		}
	}
	slices.SortStableFunc(axes, func(a, b Axis) int { return cmp.Compare(explained[b.Parameter], explained[a.Parameter]) })
	axes = axes[:min(2, len(axes))]
	slices.SortFunc(axes, func(a, b Axis) int { return a.Parameter - b.Parameter })

	side := min(len(errors)/perBin, 40)
	size := side
	if len(axes) == 2 {
		side = min(int(math.Sqrt(float64(len(errors)/perBin))), 12)
		size = side * side
	}
	l := &Landscape{Axes: axes, MaxError: slices.Repeat([]number.Value{number.Missing()}, size)}
	for k := range axes {
		axes[k].Bins = side
	}
	for i, y := range s.Points {
		if !Answered(errors[i]) {
			continue
		}
		k := 0
		for _, axis := range slices.Backward(axes) {
			k = k*side + bin(axis, y)
		}
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(errors[i], 'e', 2, 64), 64) // enough for a picture
		l.MaxError[k].Raise(rounded)
	}
	return l
}

func bin(a Axis, y []float64) int {
	share := (y[a.Parameter] - a.Lo) / (a.Hi - a.Lo)
	if a.Log {
		share = math.Log(y[a.Parameter]/a.Lo) / math.Log(a.Hi/a.Lo)
	}
	return min(max(int(share*float64(a.Bins)), 0), a.Bins-1)
}
