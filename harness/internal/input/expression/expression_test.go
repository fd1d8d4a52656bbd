package expression

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rombench/rombench/fem/formula"
)

var (
	names = []string{"mu", "f", "in", "exp", "λ", "true"}
	point = []float64{3, 0.5, 5, 7, 11, 13}
)

func parse(t *testing.T, text string) formula.Expr {
	t.Helper()
	e, err := Parse(text, names)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return e
}

var values = map[string]complex128{
	"2*pi*i*f": math.Pi * 1i, "1e-3": 1e-3, "1E+3 + .5 + 2.": 1002.5, "010": 10, "99999999999999999999": 1e20, "1/2": 0.5,
	"-mu^2": -9, "mu**2": 9, "2^-1": 0.5, "2^3^2": 512, "2^-1*4": 2, "(-mu)^2": 9, "-2^2": -4, "1 - mu - f": -2.5, "6/mu/2": 1,
	"6/mu*2": 4, "+mu - -1": 4,
	"2i": 2i, "1j*mu": 3i, "1e-1i": 0.1i, "1/2i": -0.5i, "(i*mu)^2": -9, "(i*mu)^-3": 1i / 27, "sqrt(2i)": 1 + 1i,
	"abs(mu + 4i)": 5, "re(i) + im(2i)": 2,
	"in + true": 18, "exp*exp(0)": 7, "λ − 1": 10, "2·π×f": math.Pi, "mu.^2 .* f": 4.5, "\tmu\u00a0+\n1 ": 4,
	"min(mu, f)": 0.5, "max(1, mu, 2)": 3, "log(exp(2))": 2, "sin(pi/2) + cos(0) + tan(pi/4)": 3,
	"(1 + i)*(mu - i)/(f + i)": 3.2 - 2.4i,
}

func TestValues(t *testing.T) {
	for text, want := range values {
		if got := Value(parse(t, text), point); !(cmplx.Abs(got-want) <= 1e-14*cmplx.Abs(want)) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

var faults = map[string]string{
	"1 + nu":    `column 5: unknown name "nu"; did you mean "mu"?`,
	"λ*Mu":      `column 3: unknown name "Mu"; did you mean "mu"?`,
	"sqr(mu)":   `column 1: unknown function "sqr"; did you mean "sqrt"?`,
	"ln(mu)":    `did you mean "log"?`,
	"j*f":       `did you mean "i"?`,
	"2mu":       "column 1: 2mu is neither",
	"1d-3":      "an exponent as in 1e-3",
	"0x10":      "is neither",
	"2 mu":      "column 3: an operator is missing before mu",
	"2(mu)":     "write a product as 2*(...)",
	"(mu)(f)":   "column 5",
	"mu//2":     `column 3: "//" has no meaning`,
	"mu/*2*/":   `column 3: "/*" has no meaning`,
	"mu[0]":     `column 3: "[" has no meaning`,
	"λ²":        `column 2: "²" has no meaning`,
	"mu > 1":    "has no meaning",
	"0,5*mu":    "column 2: a comma",
	"sin(0,5)":  "takes one argument",
	"min(mu)":   "takes two arguments",
	"max(i, 1)": "cannot compare",
	"sin":       "is a function",
	"":          "column 1: the expression ends too soon",
	"mu +":      "column 5: the expression ends too soon",
	"mu * * 2":  "column 6: * is out of place",
	"2*(mu":     "column 3: this bracket is never closed",
	"mu)":       "column 3: this bracket closes nothing",
	"1e999":     "not finite",

	strings.Repeat("1+", MaxLength) + "1":                       "longer than the limit",
	strings.Repeat("(", 4000) + "1" + strings.Repeat(")", 4000): "deeper than the limit",
	strings.Repeat("-", 9000) + "1":                             "deeper than the limit",
	"min(" + strings.Repeat("1,", 4000) + "1)":                  "deeper than the limit",
}

func TestFaults(t *testing.T) {
	for text, want := range faults {
		if _, err := Parse(text, names); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func TestSplitLeavesNoNeedlessPart(t *testing.T) {
	for text, want := range map[string]string{
		"mu": "mu, 0", "2*pi*i*f": "0, 2*pi*f", "i*i*mu": "-1*mu, 0", "(i*f)^2": "-1*f^2, 0", "mu/(i*f)": "0, -(mu/f)",
		"mu*(1 + 0.1i)": "mu, mu*0.1", "exp(i*pi)*f": "-1*f, 0", "exp(i*f)": "re(exp(i*f)), im(exp(i*f))",
	} {
		if re, im := Split(parse(t, text)); Format(re, names)+", "+Format(im, names) != want {
			t.Errorf("%s: got %s, %s", text, Format(re, names), Format(im, names))
		}
	}
}

func TestAffine(t *testing.T) {
	for text, want := range map[string][]float64{
		"1 - mu": {1, -1, 0}, "-2*f": {0, 0, -2}, "(mu + f)/2": {0, 0.5, 0.5}, "sqrt(4)*(mu^1 - 1)*2^2": {-8, 8, 0},
		"(mu - mu + 1)*f": {0, 0, 1},
		"mu*f":            nil, "1/mu": nil, "mu^2": nil, "max(mu, 1e9)": nil, "mu + 1e-30*sin(f)": nil, "re(i*mu)": nil,
	} {
		if got := Affine(parse(t, text), 2); !slices.Equal(got, want) {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range values {
		f.Add(text)
	}
	for text := range faults {
		f.Add(text[:min(len(text), 40)])
	}
	f.Fuzz(func(t *testing.T, text string) {
		e, err := Parse(text, names)
		if err != nil {
			if fault, ok := errors.AsType[*Error](err); !ok || fault.Column < 1 || fault.Column > utf8.RuneCountInString(text)+1 {
				t.Fatalf("the fault has no place: %v", err)
			}
			return
		}
		if err := e.Check(len(names)); err != nil {
			t.Fatal(err)
		}
		written := Format(e, names)
		if back, err := Parse(written, names); len(text) < MaxDepth && (err != nil || fmt.Sprint(back) != fmt.Sprint(e)) {
			t.Fatalf("written as %s, it reads back as %v, %v", written, back, err)
		}
		re, im := Split(e)
		if _, rest := Factor(re); re.Complex() || im.Complex() || rest.Complex() {
			t.Fatalf("the parts %v and %v are not real", re, im)
		}
		Affine(re, len(names))
	})
}

func TestPartsMakeUpTheWhole(t *testing.T) {
	for text, want := range values {
		re, im := Split(parse(t, text))
		a, x := Factor(re)
		b, y := Factor(im)
		if got := complex(a*x.At(point), b*y.At(point)); !(cmplx.Abs(got-want) <= 1e-14*cmplx.Abs(want)) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}
