// Package matrices is the kind of problem that is read from the files of any finite-element code.
// docs/importing.md is the reference.
//
// The keys state a system Σ θ_q(y) A_q u = Σ φ_r(y) f_r. It is read, rid of what
// a code did to impose boundary values, and put on the highest rung that it can take.
package matrices

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// Kind reads problems of kind "matrices".
var Kind = problem.Kind{
	Name: "matrices", Summary: "A(y)u = f(y) from the files of any finite-element code", ImpliedBy: "terms", Read: read,
	Keys: []problem.Key{
		{Name: "parameters", Help: "a table for each: name, range, spacing, rho"},
		{Name: "terms", Help: "a table for each: matrix or identity, and coefficient; without parameters, range, spacing, rho"},
		{Name: "constant", Help: "a matrix whose coefficient is 1"},
		{Name: "scale", Help: "multiplies all matrices; -1 if they are negative definite"},
		{Name: "rhs", Help: "the load, or a table for each part: vector, coefficient"},
		{Name: "general", Help: "allows unsymmetric, indefinite and complex systems (false)"},
		{Name: "outputs", Help: "functionals of the solution, as files or as tables: vector, coefficient; by default the load"},
		{Name: "inner", Help: "the matrix of the norm; by default A at the centre if it is definite, else the identity"},
	},
}

// keys is a problem as the study states it.
type keys struct {
	domain       fem.Domain     // a Rho of 0 is to be derived
	names        []string       // nil if each term has a parameter of its own
	constant     *arrays.Source // nil for none
	terms, loads []item
	scale        float64
	general      bool
	outputs      []outputSum    // nil for the load itself
	inner        *arrays.Source // nil for the default
}

// An item is a matrix or a vector with its coefficient.
type item struct {
	input.Place
	source      *arrays.Source // nil for the identity, or for the constant part of an output
	coefficient formula.Expr
	text        string // of the coefficient
}

const maxTerms = 2000

func read(r *document.Reader, t *document.Value) []problem.Spec {
	k := &keys{
		constant: r.Source(t, "constant"),
		inner:    r.Source(t, "inner"),
		general:  r.Flag(t, "general", false),
	}
	k.scale = r.Number(t, "scale", 1, func(x float64) string {
		if x == 0 {
			return "would erase the matrices; write 1, or -1 if they are negative definite"
		}
		return ""
	})
	k.domain, k.names = problem.ReadParameters(r, t, "rho")
	for _, p := range r.Tables(t, "parameters") {
		k.readRho(r, p)
		if expression.Reserved(r.Name(p, "name")) {
			r.Fail(p, "%s is a constant in coefficients, and cannot name a parameter; rename it", r.Name(p, "name"))
		}
	}
	terms := r.Tables(t, "terms")
	loads := r.Each(t, "rhs")
	if len(terms) == 0 || len(terms) > maxTerms {
		r.Fail(t, `the problem needs from 1 to %d terms, as in terms = [{ matrix = "A1.mtx", range = [0.1, 10] }]`, maxTerms)
	} else if len(loads) > maxTerms {
		r.Fail(t.Field("rhs"), "rhs has more than the limit of %d parts; add up those that share a coefficient", maxTerms)
	}
	if r.Err != nil {
		return nil
	}
	for _, term := range terms {
		k.terms = append(k.terms, k.readTerm(r, term))
	}
	if rhs := t.Field("rhs"); rhs == nil || rhs.Kind != document.List && rhs.Kind != document.Table {
		k.loads = []item{{source: new(r.Required(t, "rhs")), coefficient: expression.One}}
		loads = nil
	}
	for _, load := range loads {
		if load.Kind != document.Table {
			r.Fail(load, `a list for rhs holds tables, as in rhs = [{ vector = "f.mtx", coefficient = "cos(mu)" }]`)
			continue
		}
		r.Only(load, "vector", "coefficient")
		k.loads = append(k.loads, k.readCoefficient(r, load, new(r.Required(load, "vector"))))
	}
	k.outputs = k.readOutputSums(r, t)
	return []problem.Spec{{Name: cmp.Or(r.Name(t, "name"), "matrices"), Definition: &definition{keys: k}}}
}

func (k *keys) readRho(r *document.Reader, t *document.Value) {
	k.domain.Rho = append(k.domain.Rho, r.Number(t, "rho", 0, func(x float64) string {
		if x <= 1 {
			return "must be above 1; leave it out to derive it from the matrices"
		}
		return ""
	}))
}

// readTerm reads a term. One with a range stands for a parameter, which is its coefficient.
func (k *keys) readTerm(r *document.Reader, t *document.Value) item {
	r.Only(t, "matrix", "identity", "coefficient", "range", "spacing", "rho")
	var source *arrays.Source
	if r.Flag(t, "identity", false) {
		r.Excludes(t, "identity", "matrix")
	} else {
		source = new(r.Required(t, "matrix"))
	}
	own := cmp.Or(t.Field("range"), t.Field("spacing"), t.Field("rho"))
	switch {
	case k.names != nil && own != nil:
		r.Fail(own, `%s belongs to a parameter; move it to parameters, and give the term a coefficient such as %q`,
			own.Key, k.names[0])
	case k.names != nil:
	case t.Field("coefficient") != nil:
		r.Fail(t.Field("coefficient"), `a coefficient needs named parameters, as in parameters = [{ name = "mu", `+
			`range = [0.1, 10] }], in place of the terms' ranges`)
	case t.Field("range") == nil:
		r.Fail(t, "a term needs range = [LOW, HIGH], unless the problem has parameters")
	default:
		problem.ReadRange(r, t, &k.domain)
		k.readRho(r, t)
		return item{Place: t.Place, source: source, coefficient: formula.Y(k.domain.Dim() - 1)}
	}
	return k.readCoefficient(r, t, source)
}

func (k *keys) readCoefficient(r *document.Reader, t *document.Value, source *arrays.Source) item {
	v := t.Field("coefficient")
	if v == nil {
		return item{t.Place, source, expression.One, "1"}
	}
	return k.readFormula(r, v, source)
}

// readFormula reads a number or a function of the parameters.
func (k *keys) readFormula(r *document.Reader, v *document.Value, source *arrays.Source) item {
	it := item{v.Place, source, formula.Number(v.Number), input.Shorten(v.String())}
	if v.Kind != document.Number && r.Is(v, document.Text) {
		var err error
		if it.coefficient, err = expression.Parse(v.Text, k.names); err != nil {
			r.Fail(v, "%s %q, %v", v.Key, it.text, err)
		}
	}
	return it
}

// coefficientsOf returns the coefficients of some items.
func coefficientsOf(items ...[]item) (stated []affine.Coefficient) {
	for _, it := range slices.Concat(items...) {
		stated = append(stated, affine.Coefficient{Place: it.Place, Expr: it.coefficient, Text: it.text})
	}
	return stated
}
