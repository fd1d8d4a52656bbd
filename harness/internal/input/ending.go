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
	if len(c.others) < 2 || c.last == (Spelling{}) || slices.Contains(c.words, c.word) ||
		!c.lacksExponent() && !c.lacksDecimals() && !c.lacksDigits() {
		return nil
	}
	return p.Errorf("the file seems truncated inside its last number: %s has no line break after it, "+
		"and is shorter than others such as %s; "+
		"copy or export the file again, or end the line if the number is whole",
		Shorten(last), Shorten(slices.MaxFunc(c.words, func(a, b string) int { return len(a) - len(b) })))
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

// lacksExponent knows the format %e, which %g and people do not follow.
func (c ending) lacksExponent() bool {
	padded := func(s Spelling) bool { return len(s.Exponent) > 1 && s.Exponent[0] == '0' }
	even := c.all(func(s Spelling) bool { return len(s.Fraction) == len(c.others[0].Fraction) })
	if c.last.Exponent != "" {
		return c.all(func(s Spelling) bool { return s.Exponent == "" || len(s.Exponent) > len(c.last.Exponent) }) &&
			(c.some(padded) || even && c.all(func(s Spelling) bool { return s.Exponent != "" }) && len(c.last.Fraction) > 3)
	}
	return even && len(c.last.Whole) <= 1 && c.all(func(s Spelling) bool { return s.Exponent != "" }) &&
		(len(c.others[0].Fraction) > 5 || c.some(func(s Spelling) bool {
			return s.Fraction != "" && padded(s) && s.Exponent < "05" || strings.HasSuffix(s.Fraction, "0") &&
				(padded(s) || len(s.Fraction) > 1)
		}))
}

// lacksDecimals knows the format %f, by a zero that another would have left out.
func (c ending) lacksDecimals() bool {
	decimals := len(c.others[0].Fraction)
	return c.last.Exponent == "" && len(c.last.Fraction) < decimals && decimals > 1 && decimals*len(c.others) >= 8 &&
		c.all(func(s Spelling) bool { return s.Exponent == "" && len(s.Fraction) == decimals }) &&
		c.some(func(s Spelling) bool { return strings.HasSuffix(s.Fraction, "0") })
}

// lacksDigits judges numbers that are written as short as they can be. A cut one is the start
// of another, or has a length between those of the round numbers and those of the rest.
func (c ending) lacksDigits() bool {
	digits := c.last.Digits()
	long := 0
	for k, s := range c.others {
		if s.Digits() >= 14 {
			long++
		}
		if rest, starts := strings.CutPrefix(c.words[k], c.word); starts && s.Digits() >= 5 && rest != "" &&
			(digits >= 5 || len(c.others) > 3 && c.all(func(s Spelling) bool { return s.Digits() >= 5 })) {
			return true
		}
	}
	if c.last.Point == "" || c.last.Exponent != "" || digits > 11 || long < 8 {
		return false
	}
	round := strings.HasSuffix(c.last.Fraction, "25") || strings.HasSuffix(c.last.Fraction, "75") || c.last.Fraction == "5" ||
		c.last.Fraction == "0"
	return !round && (long == len(c.others) || digits >= 5 && c.all(func(s Spelling) bool {
		return s.Digits() < 5 || s.Digits() > 12
	}))
}
