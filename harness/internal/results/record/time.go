package record

import (
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

// Best is the error of the true states' projections onto the spaces of the cells that answered for them.
type Best struct {
	MaxError      number.Value `json:"max_error"`
	ErrorOverTime []float64    `json:"error_over_time"`
}

// Series has the outputs of one sample: a row for each stored time.
type Series struct {
	Truth [][]float64 `json:"truth"`
	Model [][]float64 `json:"model"`
	// Complex says that the outputs come in pairs: the real part, and the imaginary.
	Complex bool `json:"complex,omitempty"`
}

// Frame pictures one state of a trajectory.
type Frame struct {
	Time   float64        `json:"time"`
	Fields *raster.Fields `json:"fields"`
}

// Steady reports whether the problem has no time.
func (p *Problem) Steady() bool { return len(p.Times) == 0 }

// Forecast reports whether some stored times are after the end of training.
func (p *Problem) Forecast() bool { return p.TrainingTimes < len(p.Times) }

// validTimes reports whether the stored times increase, and training ends at one of them.
func (p *Problem) validTimes() bool {
	before := math.Inf(-1)
	for _, t := range p.Times {
		if !(t > before) {
			return false
		}
		before = t
	}
	return min(1, len(p.Times)) <= p.TrainingTimes && p.TrainingTimes <= len(p.Times)
}

// fitsTimes reports whether a model has its figures for each stored time of its problem, and none that the problem rules out.
func (r *Row) fitsTimes(p *Problem) bool {
	if p.Steady() {
		return len(r.ErrorOverTime) == 0 && r.ForecastError == nil && r.Best == nil && r.Series == nil && len(r.Frames) == 0
	}
	times := len(p.Times)
	damaged := func(f Frame) bool { return f.Fields == nil || !f.Fields.Valid() }
	return len(r.ErrorOverTime) == times &&
		(r.ForecastError == nil || p.Forecast()) &&
		(r.Best == nil || len(r.Best.ErrorOverTime) == times) &&
		(r.Series == nil || r.Series.fits(times)) &&
		len(r.Frames) <= times && !slices.ContainsFunc(r.Frames, damaged)
}

// fits reports whether the truth and the model have the same number of outputs at each of so many times.
func (s *Series) fits(times int) bool {
	if len(s.Truth) != times || len(s.Model) != times {
		return false
	}
	differs := func(outputs []float64) bool { return len(outputs) != len(s.Truth[0]) }
	return !slices.ContainsFunc(slices.Concat(s.Truth, s.Model), differs)
}
