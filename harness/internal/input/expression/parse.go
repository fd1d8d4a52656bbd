// Package expression reads and writes the coefficients of a study, such as "2*pi*i*f", and takes them apart.
//
// The grammar is that of expr-lang, less all that is not arithmetic: ^ and ** bind tighter than a sign, and group to the right.
package expression

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
)

// The limits on the characters of an expression, and on the operations that lie one inside another.
const (
	MaxLength = 10_000
	MaxDepth  = 200
)

// Error is a fault in an expression.
type Error struct {
	Column  int // in characters, from 1
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("column %d: %s", e.Column, e.Message) }

var (
	functions = []string{
		"sin", "cos", "tan", "tanh", "exp", "log", "log10", "sqrt", "abs", "sign", "step", "min", "max", "re", "im",
	}
	operators = map[string]formula.Op{
		"+":  formula.Add,
		"-":  formula.Sub,
		"*":  formula.Mul,
		"/":  formula.Div,
		"^":  formula.Pow,
		"**": formula.Pow,
	}
	constants = map[string]formula.Expr{"pi": formula.Number(math.Pi), "π": formula.Number(math.Pi), "i": Unit}
	// elsewhere has names from other languages, whose nearest names here would mislead.
	elsewhere = map[string]string{
		"j": "i", "I": "i", "e": "exp(1)", "ln": "log", "log2": "log(x)/log(2)", "pow": "x^y",
		"real": "re", "imag": "im", "sgn": "sign", "heaviside": "step",
		"sinh": "(exp(x) - exp(-x))/2", "cosh": "(exp(x) + exp(-x))/2",
	}
	// typeset has the signs of text that was pasted from a paper, and MATLAB's. Each keeps its length.
	typeset = strings.NewReplacer(
		"−", "-", "–", "-", "×", "*", "·", "*", "⋅", "*", "∗", "*", "÷", "/",
		".*", " *", "./", " /", ".^", " ^",
	)

	numeral = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`)
	words   = regexp.MustCompile(numeral.String()[1:] + `[\pL\d_]*|[\pL_][\pL\d_]*`)
	// foreign matches what is not arithmetic, and what the parser would skip as a comment.
	foreign = regexp.MustCompile(`//|/\*|[^-+*/^(),_ ]`)
)

// Reserved reports whether a name is that of a constant, and so cannot be a parameter's.
func Reserved(name string) bool {
	_, reserved := constants[name]
	return reserved
}

// Parse reads a function of the named parameters. A fault is an *Error.
func Parse(text string, names []string) (formula.Expr, error) {
	return Scope{Variables: names}.Parse(text)
}

// A Scope is the names that an expression may use, besides the constants.
type Scope struct {
	// Variables[j] is read as formula.Y(j).
	Variables []string
	// Defined names stand for whole trees, which Resolve is asked for at each use. If it
	// returns the same tree each time, the uses share it. Parse returns its error unchanged.
	Defined []string
	Resolve func(name string) (formula.Expr, error)
	// Advise may be nil. It returns the cure for an unknown name whose nearest known name would mislead, and otherwise "".
	Advise func(name string) string
}

// Parse reads an expression. A fault in the text is an *Error.
func (s Scope) Parse(text string) (formula.Expr, error) {
	if utf8.RuneCountInString(text) > MaxLength {
		message := fmt.Sprintf("the expression is longer than the limit of %d characters; split it over several terms", MaxLength)
		return Zero, &Error{MaxLength + 1, message}
	}
	text = typeset.Replace(strings.Map(func(c rune) rune {
		if unicode.IsSpace(c) {
			return ' '
		}
		return c
	}, text))
	// The parser sees each name and number as underscores, so that none is a keyword of its own, or a number in its own sense.
	masked := words.ReplaceAllStringFunc(text, func(word string) string {
		return strings.Repeat("_", utf8.RuneCountInString(word))
	})
	t := &translator{text: []rune(text), scope: s, names: slices.Concat(s.Variables, s.Defined)}
	t.screen(masked)
	if t.err != nil {
		return Zero, t.err
	}
	tree, err := parser.Parse(masked)
	if syntax, ok := errors.AsType[*file.Error](err); ok {
		t.unexpected(masked, syntax)
		return Zero, t.err
	}
	if err != nil {
		return Zero, &Error{1, err.Error()}
	}
	e := t.translate(tree.Node, 0)
	return e, t.err
}

// A translator turns the parser's tree into a formula, and keeps the first fault.
type translator struct {
	text  []rune
	scope Scope
	names []string // all those of the scope
	err   error
}

func (t *translator) fail(at int, format string, args ...any) formula.Expr {
	t.err = cmp.Or(t.err, error(&Error{at + 1, fmt.Sprintf(format, args...)}))
	return Zero
}

func (t *translator) tooDeep(at int) formula.Expr {
	return t.fail(at, "the expression is nested deeper than the limit of %d levels; split it over several terms", MaxDepth)
}

// screen refuses foreign signs, and brackets that do not match.
func (t *translator) screen(masked string) {
	if at := foreign.FindStringIndex(masked); at != nil {
		t.fail(at[0], "%q has no meaning here; write with + - * / ^, round brackets, numbers such as 1.5e-3, and plain names",
			masked[at[0]:at[1]])
	}
	var open []int
	for at, c := range masked {
		switch {
		case c == '(' && len(open) == MaxDepth:
			t.tooDeep(at)
			return
		case c == '(':
			open = append(open, at)
		case c == ')' && len(open) == 0:
			t.fail(at, "this bracket closes nothing; remove it, or open one")
		case c == ')':
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		t.fail(open[0], "this bracket is never closed; add )")
	}
}

// unexpected words an error of the parser.
func (t *translator) unexpected(masked string, err *file.Error) {
	switch {
	case strings.Contains(err.Message, "EOF") || err.From >= len(masked):
		t.fail(len(masked), "the expression ends too soon; add a number or a name")
	case masked[err.From] == '_':
		t.fail(err.From, "an operator is missing before %s; write a product with *", t.word(err.Location))
	case masked[err.From] == ',':
		t.fail(err.From, "a comma only parts the arguments of min and max; write decimals with a point")
	default:
		t.fail(err.From, "%s is out of place; an operator stands between two numbers or names", t.word(err.Location))
	}
}

func (t *translator) word(at file.Location) string {
	return string(t.text[min(at.From, len(t.text)):min(max(at.From, at.To), len(t.text))])
}

func (t *translator) translate(node ast.Node, depth int) formula.Expr {
	at := node.Location()
	if depth > MaxDepth {
		return t.tooDeep(at.From)
	}
	switch node := node.(type) {
	case *ast.IdentifierNode:
		return t.leaf(t.word(at), at.From)
	case *ast.UnaryNode:
		if node.Operator == "+" {
			return t.translate(node.Node, depth+1)
		}
		return formula.Neg.Of(t.translate(node.Node, depth+1))
	case *ast.BinaryNode:
		if op, ok := operators[node.Operator]; ok {
			return op.Of(t.translate(node.Left, depth+1), t.translate(node.Right, depth+1))
		}
	case *ast.CallNode:
		if _, named := node.Callee.(*ast.IdentifierNode); named {
			return t.call(node.Callee.Location(), node.Arguments, depth)
		}
	}
	return t.fail(at.From, "this is not arithmetic; write with + - * / ^")
}

// leaf translates a name or a number.
func (t *translator) leaf(word string, at int) formula.Expr {
	if digits := numeral.FindString(word); digits != "" {
		v, err := strconv.ParseFloat(digits, 64)
		suffix := word[len(digits):]
		switch {
		case err != nil:
			return t.fail(at, "%s is not finite in double precision; write a smaller number", input.Shorten(digits))
		case suffix == "":
			return formula.Number(v)
		case suffix == "i" || suffix == "j" && !slices.Contains(t.names, suffix):
			return formula.Mul.Of(formula.Number(v), Unit)
		}
		return t.fail(at, "%s is neither a number nor a name; write a product as in 2*mu, and an exponent as in 1e-3",
			input.Shorten(word))
	}
	if j := slices.Index(t.scope.Variables, word); j >= 0 {
		return formula.Y(j)
	}
	if slices.Contains(t.scope.Defined, word) {
		return t.resolve(word)
	}
	if c, ok := constants[word]; ok {
		return c
	}
	if slices.Contains(functions, word) {
		return t.fail(at, "%s is a function; write %[1]s(...)", word)
	}
	return t.unknown("name", word, at, slices.Concat(t.names, []string{"pi", "i"}))
}

func (t *translator) resolve(name string) formula.Expr {
	if t.err != nil {
		return Zero
	}
	e, err := t.scope.Resolve(name)
	if err != nil {
		t.err = err
		return Zero
	}
	return e
}

func (t *translator) unknown(what, word string, at int, choices []string) formula.Expr {
	cure := input.Suggest(word, choices)
	miscased := slices.ContainsFunc(t.names, func(name string) bool { return strings.EqualFold(name, word) })
	if ours, ok := elsewhere[word]; ok && !miscased {
		cure = fmt.Sprintf("did you mean %q? (valid: %s)", ours, input.List(choices))
	}
	if t.scope.Advise != nil {
		cure = cmp.Or(t.scope.Advise(word), cure)
	}
	return t.fail(at, "unknown %s %q; %s", what, input.Shorten(word), cure)
}

func (t *translator) call(callee file.Location, arguments []ast.Node, depth int) formula.Expr {
	name := t.word(callee)
	at := callee.From
	op := formula.Op(name)
	switch {
	case !slices.Contains(functions, name) && (slices.Contains(t.names, name) || Reserved(name) || numeral.MatchString(name)):
		return t.fail(at, "%s is not a function; write a product as %[1]s*(...)", input.Shorten(name))
	case !slices.Contains(functions, name):
		return t.unknown("function", name, at, functions)
	case op.Arity() == 1 && len(arguments) == 1:
		argument := t.translate(arguments[0], depth+1)
		if (op == formula.Sign || op == formula.Step) && argument.Complex() {
			return t.fail(at, "%s cannot compare a complex number with zero; take abs, re or im of it", name)
		}
		return op.Of(argument)
	case op.Arity() == 1:
		return t.fail(at, "%s takes one argument, not %d; write decimals with a point", name, len(arguments))
	case len(arguments) < 2:
		return t.fail(at, "%s takes two arguments or more, as in %[1]s(mu, 1)", name)
	}
	var e formula.Expr
	for k, node := range arguments {
		argument := t.translate(node, depth+len(arguments)-1)
		if argument.Complex() {
			return t.fail(at, "%s cannot compare complex numbers; take abs, re or im of them", name)
		}
		if k > 0 {
			argument = op.Of(e, argument)
		}
		e = argument
	}
	return e
}
