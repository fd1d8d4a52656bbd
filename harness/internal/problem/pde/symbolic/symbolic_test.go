package symbolic

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// In the tests a is in [0.5, 2] and b in [-1, 1]; x and y are coordinates, and u is the state.
var names = []string{"a", "b", "x", "y", "u"}

func parse(t *testing.T, algebra *Algebra, text string) (formula.Expr, *Node) {
	t.Helper()
	e, err := expression.Parse(text, names)
	if err != nil {
		t.Fatal(text, err)
	}
	roles := []Role{Parameter, Parameter, Position, Position, State}
	bounds := []Interval{{0.5, 2}, {-1, 1}, Unbounded, Unbounded, Unbounded}
	return e, algebra.From(e, func(j int) *Node { return algebra.Real(j, roles[j], bounds[j]) })
}

func randomPoint(random *rand.Rand) []float64 {
	return []float64{
		0.5 + 1.5*random.Float64(), 2*random.Float64() - 1, random.NormFloat64(), random.NormFloat64(), random.NormFloat64(),
	}
}

// agrees compares the terms with the formula at a point, and reports whether the formula is tame enough there for that.
func agrees(t *testing.T, text string, e formula.Expr, terms []Term, at []float64) bool {
	t.Helper()
	want := expression.Value(e, at)
	tame := formula.Fold(e, func(node formula.Expr, args []bool) bool {
		z := expression.Value(node, at)
		onCut := node.Complex() && cmplx.Abs(complex(0, imag(z))) < 1e-9
		return cmplx.Abs(z) < 1e3 && cmplx.Abs(z) > 1e-3 && !onCut && !slices.Contains(args, false)
	})
	if !tame {
		return false
	}
	var got complex128
	size := 1.0
	for _, term := range terms {
		if !term.Coefficient.only(Parameter) || !term.Weight.only(Position) || term.Weight.complex {
			t.Fatalf("%s: a factor has the wrong role", text)
		}
		product := complex128(1)
		for _, factor := range []*Node{term.Coefficient, term.Weight, term.Rest} {
			product *= expression.Value(factor.Expr(), at)
		}
		got += product
		size += cmplx.Abs(product)
	}
	if !(cmplx.Abs(got-want) <= 1e-8*size) {
		t.Errorf("%s at %v: the terms add up to %v, want %v", text, at, got, want)
	}
	return true
}

func TestTheIdentitiesSeparate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for text, want := range map[string]int{
		"a*x*u + 2*a*y*u":           1,
		"(a + x)^3":                 4,
		"a*x + a + x + 1":           1,
		"exp(a + 2*x - b)*u":        1,
		"2^(a + x)":                 1,
		"sin(x - a)":                2,
		"cos(2*(x + b))":            2,
		"u/(a + a*x^2)":             1,
		"sqrt(a*x^2 + a*y^2)":       1,
		"sqrt((a - 3)*(x - 9))":     1,
		"(a*(1 + x^2))^-1.5":        1,
		"abs(b*x)":                  1,
		"step(b*x)":                 2,
		"log(a*(1 + x^2))":          2,
		"(x + a)^2/(x + a)":         2,
		"exp(i*(x + a))":            2,
		"re((a + i*b)*(x + 2*i*y))": 2,
		"max(a, 0.25)*x + a*x*y":    1,
	} {
		algebra := New()
		e, n := parse(t, algebra, text)
		terms := algebra.Separate(n)
		if len(terms) != want || slices.ContainsFunc(terms, func(t Term) bool { return !t.Rest.only(State) }) {
			t.Errorf("%s gives %d terms, want %d that separate", text, len(terms), want)
		}
		compared := false
		for range 20 {
			compared = agrees(t, text, e, terms, randomPoint(random)) || compared
		}
		if !compared {
			t.Errorf("%s was compared nowhere", text)
		}
	}
}

func TestWhatDoesNotSeparateStaysInTheRest(t *testing.T) {
	for _, text := range []string{"sin(a*x)", "1/(a + x)", "exp(-(x - b)^2)", "step(x - b)", "sqrt(b*x)", "min(x, a)"} {
		algebra := New()
		_, n := parse(t, algebra, text)
		if terms := algebra.Separate(n); len(terms) != 1 || terms[0].Rest.Roles() != Parameter|Position {
			t.Errorf("%s separates, into %d terms", text, len(terms))
		}
	}
}

func randomFormula(random *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	if depth == 0 {
		return pick("a", "b", "x", "y", "a", "x", "u", "2", "0.3", "1.7", "(0.5 + 0.8*i)")
	}
	left := randomFormula(random, depth-1)
	right := randomFormula(random, random.IntN(depth))
	switch random.IntN(8) {
	case 0, 1:
		return fmt.Sprintf("%s(%s)", pick("sin", "cos", "exp", "sqrt", "abs", "log", "tanh", "re", "im", "-"), left)
	case 2:
		return fmt.Sprintf("(%s)^%s", left, pick("2", "3", "-1", "-2", "0.5", "-1.5", "("+right+")"))
	case 3:
		return fmt.Sprintf(pick("min(re(%s), re(%s))", "max(re(%s), re(%s))", "step(re(%s))*%s", "sign(re(%s))*%s"), left, right)
	}
	return fmt.Sprintf("(%s %s %s)", left, pick("+", "-", "*", "*", "/"), right)
}

func TestTheExpansionEqualsTheFormula(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	compared := 0
	for range 4000 {
		text := randomFormula(random, 1+random.IntN(5))
		algebra := New()
		e, n := parse(t, algebra, text)
		terms := algebra.Separate(n)
		for range 3 {
			if agrees(t, text, e, terms, randomPoint(random)) {
				compared++
			}
		}
	}
	if compared < 5000 {
		t.Errorf("only %d comparisons were made", compared)
	}
}

func TestTheAffineTermsAndTheRestAddUpToTheFormula(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	mixed := 0
	for range 250 {
		part := func() string { return randomFormula(random, random.IntN(3)) }
		text := fmt.Sprintf("%s*(%s + %s*u)*(%s - 1) + %s", part(), part(), part(), part(), part())
		algebra := New()
		e, n := parse(t, algebra, text)
		terms, rest := algebra.Sift(n)
		if !algebra.Affine(terms) {
			t.Fatalf("%s has a term that is not affine", text)
		}
		whole := append(slices.Clip(terms), Term{algebra.One, algebra.One, rest})
		if agrees(t, text, e, whole, randomPoint(random)) && len(terms) > 0 && rest != algebra.Zero {
			mixed++
		}
	}
	if mixed < 50 {
		t.Errorf("only %d formulas had both affine terms and a rest", mixed)
	}
}

func TestAFormulaPastTheLimitOfExpansionStaysWhole(t *testing.T) {
	var factors []string
	for k := range 30 {
		factors = append(factors, fmt.Sprintf("(sin(%d*a) + cos(%[1]d*x))", k+1))
	}
	algebra := New()
	_, n := parse(t, algebra, strings.Join(factors, "*"))
	if terms, rest := algebra.Sift(n); len(terms) > 0 || rest != n || algebra.Err != nil {
		t.Errorf("got %d terms, and %v", len(terms), algebra.Err)
	}
}

func TestProportionalCoefficientsAreFound(t *testing.T) {
	algebra := New()
	var coefficients Coefficients
	find := func(text string) (complex128, string) {
		_, n := parse(t, algebra, text)
		scale, first := coefficients.Find(algebra, n)
		return scale, expression.Format(first.Expr(), names)
	}
	_, first := find("a*(1 + b)")
	if scale, second := find("-3*a - 3*b*a"); scale != -3 || second != first {
		t.Errorf("got %v times %s, want -3 times %s", scale, second, first)
	}
	if scale, linear := find("(2*a + 2*a^2)/a"); scale != 2 || linear != "1 + a" {
		t.Errorf("got %v times %s, want 2 times 1 + a", scale, linear)
	}
}

func TestTheTermsStayAccurateFarFromTheOrigin(t *testing.T) {
	at := []float64{1000.3, 1001}
	for _, text := range []string{"(x - c)^8", "exp(x - c)", "exp(3*(c - x))"} {
		e, err := expression.Parse(text, []string{"c", "x"})
		if err != nil {
			t.Fatal(err)
		}
		algebra := New()
		variables := []*Node{algebra.Real(0, Parameter, Interval{1000, 1001}), algebra.Real(1, Position, Unbounded)}
		got := 0.0
		for _, term := range algebra.Separate(algebra.From(e, func(j int) *Node { return variables[j] })) {
			got += new(term.Coefficient.Expr()).At(at) * new(term.Weight.Expr()).At(at)
		}
		if want := e.At(at); !(math.Abs(got-want) <= 1e-11*want) {
			t.Errorf("%s: the terms add up to %v, want %v", text, got, want)
		}
	}
}
