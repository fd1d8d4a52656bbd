// Package number has the figures that may be missing, and their median.
package number

import (
	"encoding/json"
	"math"
	"slices"
)

// Value is a figure that may be missing. JSON has no NaN or infinity, so both
// are written as null, and null is read as NaN. It is never mistaken for zero.
type Value float64

// Missing returns the Value that is not there.
func Missing() Value { return Value(math.NaN()) }

// Known reports whether x is finite.
func (x Value) Known() bool { return math.Abs(float64(x)) <= math.MaxFloat64 }

// Raise makes x the larger of x and v, or v if x is missing.
func (x *Value) Raise(v float64) {
	if !(*x >= Value(v)) {
		*x = Value(v)
	}
}

// MarshalJSON implements json.Marshaler.
func (x Value) MarshalJSON() ([]byte, error) {
	if !x.Known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x))
}

// UnmarshalJSON implements json.Unmarshaler.
func (x *Value) UnmarshalJSON(data []byte) error {
	*x = Missing()
	return json.Unmarshal(data, (*float64)(x))
}

// Median returns the median of the values, or NaN if there are none.
func Median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
