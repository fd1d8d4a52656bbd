package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// None stands for a figure that a row does not have.
const None = "-"

func known(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Scientific formats an error, which may be of any size, to three digits.
func Scientific(x float64) string {
	if !known(x) {
		return None
	}
	return fmt.Sprintf("%.2e", x)
}

// Digits formats x to three digits, without an exponent unless it is huge or tiny.
func Digits(x float64) string {
	switch rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.2e", x), 64); {
	case !known(x):
		return None
	case x == 0:
		return "0"
	case math.Abs(rounded) >= 1e7 || math.Abs(rounded) < 1e-3:
		return Scientific(x)
	default:
		return strconv.FormatFloat(rounded, 'f', max(0, 2-int(math.Floor(math.Log10(math.Abs(rounded))+1e-9))), 64)
	}
}

// Seconds formats a time in the unit that suits it.
func Seconds(s float64) string {
	if !known(s) {
		return None
	}
	for _, unit := range []string{"s", "ms", "µs"} {
		if s >= 0.9995 {
			return Digits(s) + " " + unit
		}
		s *= 1000
	}
	return Digits(s) + " ns"
}

// Range joins two formatted figures, and names a unit that they share only once. It returns "" if they are the same.
func Range(lo, hi string) string {
	if lo == hi {
		return ""
	}
	if number, unit, ok := strings.Cut(lo, " "); ok && strings.HasSuffix(hi, " "+unit) {
		lo = number
	}
	return lo + "–" + hi
}
