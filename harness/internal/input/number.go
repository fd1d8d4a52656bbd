package input

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Number reads a number as C or Fortran prints it: 1.0e-03, 1.0D-03, or 1.0-100 where the exponent
// left no room for its letter. One that is out of range is infinite.
func Number(word string) (float64, bool) {
	if v, ok := usual(word); ok {
		return v, true
	}
	v, err := strconv.ParseFloat(word, 64)
	if err != nil && errors.Is(err, strconv.ErrSyntax) {
		if parts := fortran.FindStringSubmatch(word); parts != nil {
			return Number(parts[1] + parts[3] + "e" + parts[2] + parts[4])
		}
		return math.NaN(), notANumber.MatchString(word)
	}
	return v, strings.IndexByte(word, '_') < 0
}

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// usual reads a decimal of up to 19 digits and moderate size, to the same bit as strconv and several times as fast.
func usual(word string) (v float64, ok bool) {
	sign, k := signAt(word, 0)
	m, end := digitsAt(word, k, 0)
	count := end - k // of the digits
	power := 0       // the number is m·10^power
	if end == len(word) && count < 16 {
		return sign * float64(int64(m)), count > 0
	}
	if end < len(word) && word[end] == '.' {
		k = end + 1
		if m == 0 && count < 19 { // zeros in front are no digits
			count = 0
			for k < len(word)-1 && word[k] == '0' {
				k++
			}
		}
		point := end
		m, end = digitsAt(word, k, m)
		count += end - k
		power = point + 1 - end
	}
	if end < len(word) && (word[end]|0x20 == 'e' || word[end]|0x20 == 'd') {
		direction, k := signAt(word, end+1)
		var exponent uint64
		exponent, end = digitsAt(word, k, 0)
		if end == k || end > k+3 {
			return 0, false
		}
		power += int(direction) * int(exponent)
	}
	if end < len(word) || count == 0 || count > 19 || power < -maxPower || power > maxPower {
		return 0, false
	}
	// With m and 10^power each the sum of two doubles, v + rest is their product to about 100 bits.
	// So v is the nearest double, unless rest is all but half of its last place.
	ten := powers()[maxPower+power]
	high := float64(m)
	product := float64(high * ten[0])
	low := math.FMA(high, ten[0], -product) + high*ten[1] + float64(int64(m-uint64(high)))*ten[0]
	v = product + low
	rest := low - (v - product)
	return sign * v, v+rest*1.000001 == v
}

// signAt reads the sign, if there is one at k.
func signAt(word string, k int) (sign float64, next int) {
	if k < len(word) && (word[k] == '-' || word[k] == '+') {
		return float64(',' - int(word[k])), k + 1 // In ASCII the comma lies between + and -, so this needs no branch.
	}
	return 1, k
}

// digitsAt appends to m the digits from k on.
func digitsAt(word string, k int, m uint64) (all uint64, next int) {
	for ; k < len(word) && word[k]-'0' <= 9; k++ {
		m = 10*m + uint64(word[k]-'0')
	}
	return m, k
}

const maxPower = 64

// powers holds each power of ten as a double and what that leaves out.
var powers = sync.OnceValue(func() *[2*maxPower + 1][2]float64 {
	var table [2*maxPower + 1][2]float64
	for k := range table {
		exact, _ := new(big.Rat).SetString(fmt.Sprint("1e", k-maxPower))
		table[k][0], _ = exact.Float64()
		table[k][1], _ = exact.Sub(exact, new(big.Rat).SetFloat64(table[k][0])).Float64()
	}
	return &table
})

// PlainSpaces makes no-break spaces plain, unless one of them may group thousands.
func PlainSpaces(text string) string {
	if !strings.Contains(text, "\u00a0") && !strings.Contains(text, "\u202f") || grouped.MatchString(text) {
		return text
	}
	return strings.NewReplacer("\u00a0", " ", "\u202f", " ").Replace(text)
}

// NotNumber returns the error for a word that should be a number. It names a character that cannot be seen.
func NotNumber(word, cure string) error {
	switch {
	case word == "":
		return fmt.Errorf("a value is missing; %s", cure)
	case strings.ContainsAny(word, "\u00a0\u202f\u2007"):
		return fmt.Errorf("%q is not a number: it has a no-break space, which looks like a plain one; "+
			"remove it, or type a plain space between numbers", Shorten(word))
	}
	return fmt.Errorf("%q is not a number; %s", Shorten(word), cure)
}

var (
	fortran    = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+))[dDqQ]([-+]?\d+)$|^([-+]?\d*\.\d+)([-+]\d{3})$`)
	grouped    = regexp.MustCompile(`(^|[^\d.])[1-9]\d{0,2}[\x{a0}\x{202f}]\d{3}(\D|$)`)
	notANumber = regexp.MustCompile(`(?i)^[-+]?nan(\(\w*\))?$`)
)
