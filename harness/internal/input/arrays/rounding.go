package arrays

import (
	"bytes"
	"iter"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/input"
)

// The unit roundoffs of the two precisions.
const (
	double = 0x1p-53
	single = 0x1p-24
)

// Rounding returns the relative error with which numbers were kept, as in Matrix.
// If they were read from text, words are some of them as they were written.
func Rounding(rows [][]float64, words []string) float64 {
	return rounding(func(yield func(float64) bool) {
		for _, row := range rows {
			if slices.ContainsFunc(row, func(v float64) bool { return !yield(v) }) {
				return
			}
		}
	}, words)
}

// rounding returns the relative error of numbers that were kept in single precision or printed with few digits.
// It judges by the values and not by the format, since a file may be a copy in full of a coarser one.
func rounding(numbers iter.Seq[float64], words []string) float64 {
	const enough = 20_000
	var (
		counts              [18]int // of the numbers that need so many digits
		total, most, looked int
		example             float64 // of those that need the most
		varied              bool    // there are two such
		singles             = true
	)
	for v := range numbers {
		v = math.Abs(v)
		if v == 0 || !input.Finite(v) {
			continue
		}
		total++
		// Small integers and fractions such as 3/1024 are exact in every format.
		fewBits := bits.TrailingZeros64(math.Float64bits(v)) >= 52-11
		smallInteger := v < 1e5 && v == math.Floor(v)
		if fewBits || smallInteger {
			continue
		}
		digits, unit := LastDigit(v)
		singles = singles && math.Abs(float64(float32(v))-v) <= 0.501*unit
		counts[digits]++
		if digits > most {
			most = digits
			example = v
			varied = false
		}
		varied = varied || digits == most && v != example
		looked++
		if looked == enough || most > 15 && !singles {
			break
		}
	}
	fewest, longest := math.MaxInt, 0
	for _, word := range words {
		if digits := input.Spell(word).Digits(); digits > 0 {
			fewest = min(fewest, digits)
			longest = max(longest, digits)
		}
	}
	// A lone 1.00001 among short numbers is meant, unless all are printed to that length.
	common := most >= 4 && (varied || most >= 7) && 4*(counts[most]+counts[most-1]) >= total
	printed := words != nil && longest <= most && (most >= 7 || most >= 4 && fewest == most)
	r := double
	if singles && most >= 8 {
		r = single
	}
	if (common || printed) && most < 16 {
		r = max(r, 5/math.Pow10(most))
	}
	return r
}

// LastDigit returns the fewest significant digits that give a finite v, and the worth of the last.
func LastDigit(v float64) (digits int, unit float64) {
	var buffer [32]byte
	mantissa, power, _ := bytes.Cut(strconv.AppendFloat(buffer[:0], math.Abs(v), 'e', -1, 64), []byte("e"))
	exponent, _ := strconv.Atoi(string(power)) // it was just printed
	digits = max(len(mantissa)-1, 1)
	return digits, math.Pow10(exponent + 1 - digits)
}
