package input

import (
	"regexp"
	"slices"
	"strings"
)

var numeral = regexp.MustCompile(`^[-+]?(\d*)([.,]?)(\d*)(?:[eEdDqQ][-+]?(\d+)|[-+](\d{3}))?$`)

// A Spelling is how a number is written. That of any other word is zero.
type Spelling struct {
	Whole, Point, Fraction, Exponent string // without their signs
}

// Spell takes a number apart.
func Spell(word string) Spelling {
	parts := numeral.FindStringSubmatch(word)
	if parts == nil {
		return Spelling{}
	}
	return Spelling{parts[1], parts[2], parts[3], parts[4] + parts[5]}
}

// Digits returns the count of significant digits, with the zeros at the end.
func (s Spelling) Digits() int { return len(strings.TrimLeft(s.Whole+s.Fraction, "0")) }

// CheckEnd judges the last number of a file that has no line break after it. It returns an error
// if the others, which are numbers of the same column, show that it has lost its end.
func (p Place) CheckEnd(last string, others []string) error {
	c := ending{word: strings.TrimLeft(last, "+-"), last: Spell(last)}
	for _, word := range others {
		if s := Spell(word); s.Whole+s.Fraction != "" {
			c.words = append(c.words, strings.TrimLeft(word, "+-"))
			c.others = append(c.others, s)
		}
	}
	if len(c.others) < 2 || c.last == (Spelling{}) || slices.Contains(c.words, c.word) {
		return nil
	}
	if !c.lacksExponent() && !c.lacksDecimals() && !c.lacksDigits() {
		return nil
	}
	longest := slices.MaxFunc(c.words, func(a, b string) int { return len(a) - len(b) })
	return p.Errorf("the file seems truncated inside its last number: %s has no line break after it, "+
		"and is shorter than others such as %s; "+
		"copy or export the file again, or end the line if the number is whole",
		Shorten(last), Shorten(longest))
}

// An ending is the last number of a file, and those before it.
type ending struct {
	word   string
	last   Spelling
	words  []string
	others []Spelling
}

func (c ending) some(test func(Spelling) bool) bool { return slices.ContainsFunc(c.others, test) }

func (c ending) all(test func(Spelling) bool) bool {
	return !c.some(func(s Spelling) bool { return !test(s) })
}

// lacksExponent reports whether the others were printed with %e, and the last has lost some or all of its exponent.
// The format shows in zeros that %g and people would leave out.
func (c ending) lacksExponent() bool {
	decimals := len(c.others[0].Fraction)
	padded := func(s Spelling) bool { return len(s.Exponent) > 1 && s.Exponent[0] == '0' }
	uniform := c.all(func(s Spelling) bool { return s.Exponent != "" && len(s.Fraction) == decimals })
	if c.last.Exponent != "" {
		shortest := c.all(func(s Spelling) bool { return s.Exponent == "" || len(s.Exponent) > len(c.last.Exponent) })
		return shortest && (c.some(padded) || uniform && len(c.last.Fraction) > 3)
	}
	showsFormat := func(s Spelling) bool {
		needlessExponent := s.Fraction != "" && padded(s) && s.Exponent < "05"
		needlessZero := strings.HasSuffix(s.Fraction, "0") && (padded(s) || len(s.Fraction) > 1)
		return needlessExponent || needlessZero
	}
	return uniform && len(c.last.Whole) <= 1 && (decimals > 5 || c.some(showsFormat))
}

// lacksDecimals reports whether the others were printed with %f, and the last has fewer decimals.
// The format shows in a zero at the end, which any other would leave out.
func (c ending) lacksDecimals() bool {
	decimals := len(c.others[0].Fraction)
	shorter := c.last.Exponent == "" && len(c.last.Fraction) < decimals
	enoughSeen := decimals > 1 && decimals*len(c.others) >= 8
	uniform := c.all(func(s Spelling) bool { return s.Exponent == "" && len(s.Fraction) == decimals })
	endsInZero := c.some(func(s Spelling) bool { return strings.HasSuffix(s.Fraction, "0") })
	return shorter && enoughSeen && uniform && endsInZero
}

// lacksDigits judges numbers that are written as short as they can be. A cut one is the start
// of another, or has a length between those of the round numbers and those of the rest.
func (c ending) lacksDigits() bool {
	digits := c.last.Digits()
	// That one number starts another is no chance if it is long itself, or if all the others are.
	telling := digits >= 5 || len(c.others) > 3 && c.all(func(s Spelling) bool { return s.Digits() >= 5 })
	long := 0 // the count of numbers with nearly all the digits of a double
	for k, s := range c.others {
		if s.Digits() >= 14 {
			long++
		}
		rest, starts := strings.CutPrefix(c.words[k], c.word)
		if telling && starts && rest != "" && s.Digits() >= 5 {
			return true
		}
	}
	if c.last.Point == "" || c.last.Exponent != "" || digits > 11 || long < 8 {
		return false
	}
	fraction := c.last.Fraction
	round := fraction == "0" || fraction == "5" || strings.HasSuffix(fraction, "25") || strings.HasSuffix(fraction, "75")
	inGap := digits >= 5 && c.all(func(s Spelling) bool { return s.Digits() < 5 || s.Digits() > 12 })
	return !round && (long == len(c.others) || inGap)
}
