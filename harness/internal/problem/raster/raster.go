// Package raster holds fields as coarsely as a report draws them.
package raster

import (
	"math"
	"slices"
)

// Fields pictures a problem at a row's worst sample.
type Fields struct {
	Coefficient Field `json:"coefficient,omitzero"` // constant on blocks; a problem may have none
	Solution    Field `json:"solution"`
	Error       Field `json:"error"`
	// Shows says what is pictured of a solution that is not one real function in the plane.
	Shows string `json:"shows,omitempty"`
}

// Valid reports whether its sizes fit together, which those in a damaged file may not.
func (f *Fields) Valid() bool {
	return f == nil || f.Solution.Valid() && f.Error.Valid() && (f.Coefficient.Levels == nil || f.Coefficient.Valid())
}

// Field is a grid of values, in rows of Side from the origin, in 256 levels
// from Lo to Hi. That is enough for a picture and for nothing else.
type Field struct {
	Side   int     `json:"side"`
	Lo     float64 `json:"lo"`
	Hi     float64 `json:"hi"`
	Levels []byte  `json:"levels"`
}

// Valid reports whether its sizes fit together, which those in a damaged file may not.
func (f Field) Valid() bool {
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
