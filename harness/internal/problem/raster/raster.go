// Package raster holds fields as coarsely as a report draws them.
package raster

import (
	"math"
)

// MaxSide is the most values that a field has in a row, or in a column.
const MaxSide = 256

// Fields pictures a problem at a row's worst sample.
type Fields struct {
	Coefficient Field `json:"coefficient,omitzero"` // constant on blocks; a problem may have none
	Solution    Field `json:"solution"`
	Error       Field `json:"error"`
	// Shows says what is pictured of a solution that is not one real function in the plane.
	Shows string `json:"shows,omitempty"`
	// Aspect is the height of the pictures over their width. It is 0 if the values are as far apart upwards as across.
	Aspect float64 `json:"aspect,omitzero"`
	// Interval has the ends of a body in one dimension, whose fields are each one row.
	Interval [2]float64 `json:"interval,omitzero"`
}

// Valid reports whether its sizes fit together, which those in a damaged file may not.
func (f *Fields) Valid() bool {
	if f == nil {
		return true
	}
	return f.Solution.Valid() && f.Error.Valid() && (f.Coefficient.Levels == nil || f.Coefficient.Valid()) && f.Aspect >= 0
}

// IsCurve reports whether the body has one dimension.
func (f *Fields) IsCurve() bool { return f.Interval[0] < f.Interval[1] }

// Field is a grid of values, in rows of Side from the origin, in 256 levels
// from Lo to Hi. That is enough for a picture and for nothing else.
type Field struct {
	Side   int     `json:"side"`
	Lo     float64 `json:"lo"`
	Hi     float64 `json:"hi"`
	Levels []byte  `json:"levels"`
	// Missing has a bit for each place, the lowest first, which is set where there is no value. It is nil if all have one.
	Missing []byte `json:"missing,omitempty"`
}

// Valid reports whether its sizes fit together, which those in a damaged file may not.
func (f Field) Valid() bool {
	n := len(f.Levels)
	isGrid := f.Side >= 2 && f.Side <= MaxSide && n > 0 && n%f.Side == 0 && n <= f.Side*MaxSide
	return isGrid && (f.Missing == nil || len(f.Missing) == (n+7)/8)
}

// NewField rounds rows of side values to a Field. A value that is not finite is missing, as those outside a body are.
func NewField(side int, values []float64) Field {
	f := Field{Side: side, Lo: math.Inf(1), Hi: math.Inf(-1), Levels: make([]byte, len(values))}
	for i, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			if f.Missing == nil {
				f.Missing = make([]byte, (len(values)+7)/8)
			}
			f.Missing[i/8] |= 1 << (i % 8)
			continue
		}
		f.Lo = min(f.Lo, v)
		f.Hi = max(f.Hi, v)
	}
	if f.Lo > f.Hi {
		f.Lo, f.Hi = 0, 0
	}
	for i, v := range values {
		if f.Lo < f.Hi && !f.lacks(i) {
			f.Levels[i] = byte(math.Round(255 * (v - f.Lo) / (f.Hi - f.Lo)))
		}
	}
	return f
}

func (f Field) lacks(i int) bool { return f.Missing != nil && f.Missing[i/8]&(1<<(i%8)) != 0 }

// Values is the inverse of NewField. A missing value is NaN.
func (f Field) Values() []float64 {
	values := make([]float64, len(f.Levels))
	for i, level := range f.Levels {
		values[i] = f.Lo + (f.Hi-f.Lo)*float64(level)/255
		if f.lacks(i) {
			values[i] = math.NaN()
		}
	}
	return values
}
