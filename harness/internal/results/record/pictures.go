package record

import (
	"math"
	"slices"
)

// Partition is what the samples saw of a library's cells.
type Partition struct {
	// Directions lists the parameters along which the cells differ, the most cut
	// first. It is empty if the plugin gave no boxes.
	Directions []Direction `json:"directions,omitempty"`
	// For each cell, its number of samples and their largest error.
	Samples  []int    `json:"samples"`
	MaxError []Number `json:"max_error"`
}

// Direction holds each cell's interval in one parameter.
type Direction struct {
	Parameter int       `json:"parameter"` // from 0
	Log       bool      `json:"log"`
	Lo        []float64 `json:"lo"`
	Hi        []float64 `json:"hi"`
}

func (p *Partition) valid() bool {
	return p == nil || len(p.Samples) > 0 && len(p.MaxError) == len(p.Samples) && !slices.ContainsFunc(p.Directions, func(d Direction) bool {
		return len(d.Lo) != len(p.Samples) || len(d.Hi) != len(p.Samples) || d.Log && min(slices.Min(d.Lo), slices.Min(d.Hi)) <= 0
	})
}

// Fields pictures a problem at a row's worst sample.
type Fields struct {
	Coefficient Field `json:"coefficient,omitzero"` // constant on blocks; a problem may have none
	Solution    Field `json:"solution"`
	Error       Field `json:"error"`
	// Shows says what is pictured of a solution that is not one real function in the plane.
	Shows string `json:"shows,omitempty"`
}

func (f *Fields) valid() bool {
	return f == nil || f.Solution.valid() && f.Error.valid() && (f.Coefficient.Levels == nil || f.Coefficient.valid())
}

// Field is a grid of values, in rows of Side from the origin, in 256 levels
// from Lo to Hi. That is enough for a picture and for nothing else.
type Field struct {
	Side   int     `json:"side"`
	Lo     float64 `json:"lo"`
	Hi     float64 `json:"hi"`
	Levels []byte  `json:"levels"`
}

func (f Field) valid() bool {
	n := len(f.Levels)
	return f.Side >= 2 && f.Side <= 256 && n > 0 && n%f.Side == 0 && n <= f.Side*f.Side
}

// NewField rounds rows of side values to a Field. There may be at most as many rows.
func NewField(side int, values []float64) Field {
	f := Field{side, slices.Min(values), slices.Max(values), make([]byte, len(values))}
	for i := 0; i < len(values) && f.Hi > f.Lo; i++ {
		f.Levels[i] = byte(math.Round(255 * (values[i] - f.Lo) / (f.Hi - f.Lo)))
	}
	return f
}

// Values is the inverse of NewField.
func (f Field) Values() []float64 {
	values := make([]float64, len(f.Levels))
	for i, level := range f.Levels {
		values[i] = f.Lo + (f.Hi-f.Lo)*float64(level)/255
	}
	return values
}

// Landscape is a row's error over the parameter box, as seen along the one or two parameters on which it depends most.
type Landscape struct {
	Axes []Axis `json:"axes"`
	// MaxError has the largest error of the samples in each bin, the first axis fastest. It is missing where there are none.
	MaxError []Number `json:"max_error"`
}

// Axis is a parameter's range, cut into equal bins on its scale.
type Axis struct {
	Parameter int     `json:"parameter"` // from 0
	Log       bool    `json:"log"`
	Lo        float64 `json:"lo"`
	Hi        float64 `json:"hi"`
	Bins      int     `json:"bins"`
}

func (l *Landscape) valid() bool {
	if l == nil {
		return true
	}
	bins := 1
	for _, a := range l.Axes {
		if bins *= a.Bins; a.Bins < 1 || a.Bins > 256 || a.Parameter < 0 || !(a.Lo < a.Hi) || a.Log && a.Lo <= 0 {
			return false
		}
	}
	return (len(l.Axes) == 1 || len(l.Axes) == 2) && len(l.MaxError) == bins
}
