package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A glyph is LaTeX that cannot be broken across lines. Its width is in ems of Computer Modern, and errs on the wide side.
type glyph struct {
	source string
	width  float64
}

// A phrase is a text as LaTeX sets it.
type phrase []glyph

var space = glyph{" ", 0.34}

// spell returns a text letter for letter. It needs no package, and no font but those that come with LaTeX.
func spell(text string) (p phrase) {
	text = norm.NFC.String(strings.TrimSpace(OneLine(text)))
	for _, letter := range accented.FindAllString(text, -1) {
		for _, g := range glyphs([]rune(letter)) {
			if len(p) > 0 && fuse(p[len(p)-1], g) {
				g.source = "{}" + g.source
			}
			p = append(p, g)
		}
	}
	return p
}

// fuse reports whether TeX would join two glyphs into a dash or a quotation mark.
func fuse(a, b glyph) bool {
	first := b.source[:1]
	return strings.ContainsAny(first, "-',") && strings.HasSuffix(a.source, first)
}

var (
	// accented matches a character with the marks that combine with it.
	accented = regexp.MustCompile(`.\p{Mn}*`)
	// scientific matches a number with an exponent, but none that is part of a word or of a setting such as a=1e-3.
	scientific = regexp.MustCompile(`(?:^|[ (–])((\d(?:\.\d+)?)e([-+]\d+))\b`)
	// quantity matches a number with its unit.
	quantity = regexp.MustCompile(`(\d) ([mµn]?s|MiB)\b`)
)

// spellFigures is spell with powers of ten set as such, and with units tied to their numbers.
func spellFigures(text string) (p phrase) {
	text = quantity.ReplaceAllString(text, "$1\u00a0$2")
	// Trimming would lose the spaces around a number, so those are kept apart from the words.
	words := func(text string) phrase {
		padded := spell("|" + text + "|")
		return padded[1 : len(padded)-1]
	}
	done := 0
	for _, at := range scientific.FindAllStringSubmatchIndex(text, -1) {
		p = append(p, words(text[done:at[2]])...)
		p = append(p, powerOfTen(text[at[4]:at[5]], text[at[6]:at[7]]))
		done = at[1]
	}
	return append(p, words(text[done:])...)
}

func powerOfTen(digits, power string) glyph {
	exponent, _ := strconv.Atoi(power) // The pattern admits only digits.
	g := glyph{fmt.Sprintf("10^{%d}", exponent), 1.3 + 0.42*float64(len(strconv.Itoa(exponent)))}
	if digits != "1" {
		g.source = digits + `{\times}` + g.source
		g.width += spell(digits).width() + 0.78
	}
	g.source = "$" + g.source + "$"
	return g
}

// glyphs returns a character with its combining marks. What the fonts lack is shown by its code point, as in [U+8A9E].
func glyphs(letter []rune) (p phrase) {
	first, marks := letter[0], letter[1:]
	base, known := symbol(first)
	parts := []rune(norm.NFKD.String(string(first)))
	switch {
	case known:
		return withAccents(base, marks)
	case unicode.IsSpace(first):
		return phrase{space}
	case unicode.In(first, superscripts):
		return append(script(`\textsuperscript`, parts), codePoints(marks)...)
	case unicode.In(first, subscripts):
		return append(script(`\textsubscript`, parts), codePoints(marks)...)
	case parts[0] != first && !slices.ContainsFunc(parts, unprintable):
		for _, part := range accented.FindAllString(string(parts)+string(marks), -1) {
			p = append(p, glyphs([]rune(part))...)
		}
		return p
	}
	return codePoints(letter)
}

func unprintable(r rune) bool {
	_, known := symbol(r)
	return !known && accents[r] == accent{}
}

func script(command string, parts []rune) phrase {
	p := spell(string(parts))
	return phrase{{command + "{" + p.String() + "}", p.width()}}
}

func withAccents(g glyph, marks []rune) phrase {
	for i, mark := range marks {
		formula, isMath := strings.CutPrefix(g.source, "$")
		a := accents[mark]
		switch {
		case isMath && a.math != "":
			g.source = "$" + a.math + "{" + strings.TrimSuffix(formula, "$") + "}$"
		case i > 0 && a.math != "": // LaTeX stacks accents only in formulas.
			g.source = "$" + a.math + `{\mbox{` + g.source + "}}$"
		case !isMath && i == 0 && a.text != "":
			g.source = fmt.Sprintf(a.text, g.source)
		default:
			return append(phrase{g}, codePoints(marks[i:])...)
		}
		g.width = max(g.width, 0.5)
	}
	return phrase{g}
}

func codePoints(runes []rune) (p phrase) {
	for _, r := range runes {
		if !unicode.In(r, unicode.Cf, unicode.Variation_Selector) { // These show nothing.
			code := spell(fmt.Sprintf("[%U]", r))
			p = append(p, glyph{code.String(), code.width()})
		}
	}
	return p
}

func (p phrase) String() string {
	var out strings.Builder
	for _, g := range p {
		out.WriteString(g.source)
	}
	return out.String()
}

func (p phrase) width() (sum float64) {
	for _, g := range p {
		sum += g.width
	}
	return sum
}

// bold returns the phrase in bold type, which is wider.
func (p phrase) bold() phrase {
	if len(p) == 0 {
		return nil
	}
	p = slices.Clone(p)
	for i := range p {
		p[i].width *= 1.2
	}
	p[0].source = `{\bfseries\boldmath ` + p[0].source
	p[len(p)-1].source += "}"
	return p
}

// words cuts a phrase where TeX may break it: after spaces, hyphens and dashes.
func (p phrase) words() (words []phrase) {
	start := 0
	for i, g := range p {
		if g.source == " " || g.source == "-" || g == literals['–'] || i == len(p)-1 {
			words = append(words, p[start:i+1])
			start = i + 1
		}
	}
	return words
}

// visibleWidth leaves out a last space, which is dropped at the end of a line.
func (p phrase) visibleWidth() float64 {
	if last := p[len(p)-1]; last.source == " " {
		return p.width() - last.width
	}
	return p.width()
}

func (p phrase) longestWord() (width float64) {
	for _, word := range p.words() {
		width = max(width, word.visibleWidth())
	}
	return width
}

// A paragraph is LaTeX that takes at most so many lines.
type paragraph struct {
	source string
	lines  int
}

// longestUnbroken is the width of the longest word that is kept whole. A line has too little stretch to make room for more.
const longestUnbroken = 11.0

// wrap lets a phrase break into lines of a width. A word that is too long may break anywhere.
func (p phrase) wrap(width float64) paragraph {
	var out strings.Builder
	lines := 0
	room := 0.0
	place := func(piece phrase) {
		if lines == 0 || piece.visibleWidth() > room+slack {
			lines++
			room = width
		}
		room -= piece.width()
		out.WriteString(piece.String())
	}
	for _, word := range p.words() {
		if word.visibleWidth() <= min(width, longestUnbroken)+slack || p.width() <= width+slack {
			place(word)
			continue
		}
		for i := range word {
			place(word[i : i+1])
			out.WriteString(`\allowbreak{}`)
		}
	}
	return paragraph{out.String(), lines}
}

// slack absorbs the rounding in sums of widths.
const slack = 1e-6

// within is wrap for at most so many lines. A longer phrase loses its middle, since names mostly differ at their ends.
func (p phrase) within(width float64, lines int) paragraph {
	fitted := p.wrap(width)
	for keep := min(len(p)/2, int(width)*lines); fitted.lines > lines && keep > 0; keep-- {
		fitted = slices.Concat(p[:keep], phrase{literals['…']}, p[len(p)-keep:]).wrap(width)
	}
	return fitted
}
