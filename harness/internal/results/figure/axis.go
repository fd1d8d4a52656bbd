package figure

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// Axis describes one axis. Its range follows from the data.
type Axis struct {
	Label string
	Log   bool
	Whole bool // its values are counts, or ratios of at least 1
	// Lo and Hi are values that the range takes in besides, unless they are equal.
	Lo, Hi float64
}

func (a Axis) apply(axis *plot.Axis) {
	axis.Label.Text = a.Label
	axis.Tick.Marker = plot.TickerFunc(a.ticks)
	if a.Log {
		axis.Scale = plot.LogScale{}
	}
}

// shows reports whether the axis has a place for v.
func (a Axis) shows(v float64) bool {
	return math.Abs(v) < 1e100 && (!a.Log || v > 1e-100)
}

// span returns a range that holds the values from lo to hi with some room, and is never empty.
func (a Axis) span(lo, hi float64) (float64, float64) {
	if a.Lo < a.Hi {
		lo, hi = min(lo, a.Lo), max(hi, a.Hi)
	}
	switch {
	case lo > hi:
		return 1, 10
	case a.Log:
		room := math.Pow(max(hi/lo, 100), 0.05)
		decades := math.Floor(math.Log10(hi*room)) - math.Ceil(math.Log10(lo/room))
		if decades < 1 && !a.Whole {
			// The range would hold too few labels, so it is widened to whole powers of ten.
			return math.Pow(10, math.Floor(math.Log10(lo/room))), math.Pow(10, math.Ceil(math.Log10(hi*room)))
		}
		return lo / room, hi * room
	case a.Whole:
		return lo - max(0.6, (hi-lo)/30), hi + max(0.6, (hi-lo)/30)
	}
	room := max((hi-lo)/30, math.Abs(hi)*1e-6, 1e-100)
	return lo - room, hi + room
}

func (a Axis) ticks(lo, hi float64) (ticks []plot.Tick) {
	if a.Log && hi/lo >= 5 {
		return a.logTicks(lo, hi)
	}
	unit := math.Pow(10, math.Floor(math.Log10((hi-lo)/2.5)))
	step := unit
	for _, factor := range []float64{2, 5} {
		if (hi-lo)/(unit*factor) >= 2.5 {
			step = unit * factor
		}
	}
	if a.Whole {
		step = max(step, 1)
	}
	first := math.Ceil(lo/step - 1e-9)
	for i := 0.; i < 12 && (first+i)*step <= hi+1e-9*step; i++ {
		ticks = append(ticks, plot.Tick{
			Value: min(max((first+i)*step, lo), hi),
			Label: strconv.FormatFloat((first+i)*step+0, 'g', 6, 64),
		})
	}
	return ticks
}

// logTicks labels the powers of ten, and two and five times those where the range is short.
func (a Axis) logTicks(lo, hi float64) (ticks []plot.Tick) {
	first := int(math.Floor(math.Log10(lo)))
	last := int(math.Ceil(math.Log10(hi)))
	every := 1 + int(math.Log10(hi/lo))/7
	powers := math.Floor(math.Log10(hi)+1e-9) - math.Ceil(math.Log10(lo)-1e-9) + 1
	smallCounts := a.Whole && hi/lo < 150 && hi < 5e3
	dense := powers < 2 || smallCounts
	for e := first; e <= last; e++ {
		for m := 1.; m < 10 && (m == 1 || every == 1); m++ {
			t := plot.Tick{Value: m * math.Pow10(e)}
			outside := t.Value < lo*(1-1e-9) || t.Value > hi*(1+1e-9)
			fraction := a.Whole && e < 0
			denseLabel := dense && (m == 1 || m == 2 || m == 5)
			shortCount := a.Whole && hi < 1e5 && m == 1
			switch {
			case outside || fraction:
				continue
			case denseLabel || shortCount:
				t.Label = strconv.FormatFloat(t.Value, 'g', 5, 64)
			case m == 1 && e%every == 0:
				t.Label = fmt.Sprint("10", power, strconv.Itoa(e))
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}
