// Package matrices is the kind of problem that is read from the files of any finite-element code.
// docs/importing.md is the reference.
//
// The keys state a system Σ θ_q(y) A_q u = Σ φ_r(y) f_r. It is read, rid of what
// a code did to impose boundary values, and put on the highest rung that it can take. With time it also has terms in u′ and u″.
// A system that has pointwise terms too is solved as it stands.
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
		{Name: "scale", Help: "multiplies the constant and the terms; -1 if they are negative definite"},
		{Name: "rhs", Help: "the load, or a table for each part: vector, coefficient"},
		{Name: "pointwise", Help: "nonlinear terms of the left side; a table for each: value, inputs, data, into"},
		{Name: "define", Help: "names for formulas"},
		{Name: "general", Help: "allows unsymmetric, indefinite and complex systems (false)"},
		{Name: "outputs", Help: "functionals of the solution, as files or as tables: vector, coefficient; by default the load"},
		{Name: "inner", Help: "the matrix of the norm, or weights; by default A at the centre if it is definite, else the identity"},
		problem.ComponentsKey,
		problem.TimeKey,
		{Name: "rate", Help: "with time: the matrix of u', written as terms is"},
		{Name: "acceleration", Help: "with time: the matrix of u'', written as terms is"},
		{Name: "initial", Help: "u at t = 0, or the first guess of a steady problem with pointwise terms; written as rhs is (0)"},
		{Name: "initial_rate", Help: "with an acceleration: u' at t = 0, written as rhs is (0)"},
		problem.TrainUntilKey,
	},
}

// keys is a problem as the study states it.
type keys struct {
	domain    fem.Domain        // a Rho of 0 is to be derived
	names     []string          // nil if each term has a parameter of its own
	box       affine.Parameters // those, and t if there is time
	constant  *arrays.Source    // nil for none
	matrices  [3][]item         // the values of matrixKeys
	loads     []item
	initial   [2][]item // the values of initialKeys
	pointwise []pointwiseEntry
	defines   []*document.Value
	plain     *scope // of the formulas that have no inputs
	scale     float64
	general   bool
	outputs   []outputSum    // nil for the load itself
	inner     *problem.Inner // nil for the default
}

// An item is a matrix or a vector with its coefficient.
type item struct {
	input.Place
	source      *arrays.Source // nil for the identity, or for the constant part of an output
	coefficient formula.Expr
	text        string // of the coefficient
	derivative  int    // in time, of the state that a matrix multiplies
}

const (
	maxTerms      = 2000
	maxOperations = 100_000 // of a coefficient
)

func read(r *document.Reader, t *document.Value) []problem.Spec {
	k := &keys{
		constant: r.Source(t, "constant"),
		inner:    problem.ReadInner(r, t),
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
	time := problem.ReadStepping(r, t)
	time.RefuseIfSteady(r, t, "rate", "acceleration", "initial_rate")
	if t.Field("pointwise") == nil { // Otherwise it is the first guess of Newton's method.
		time.RefuseIfSteady(r, t, "initial")
	}
	checkLists(r, t)
	if r.Err != nil {
		return nil
	}
	own := k.readOwnParameters(r, t)
	k.box = affine.NewParameters(k.domain, k.names, time)
	k.readDefines(r, t)
	if r.Err != nil {
		return nil
	}
	for _, entry := range r.Tables(t, "pointwise") {
		k.pointwise = append(k.pointwise, k.readPointwise(r, entry))
	}
	for derivative, key := range matrixKeys {
		for _, term := range r.Tables(t, key) {
			k.matrices[derivative] = append(k.matrices[derivative], k.readTerm(r, term, slices.Index(own, term)))
		}
	}
	if time.Steady() && k.pointwise == nil || t.Field("rhs") != nil {
		k.loads = k.readVectors(r, t, "rhs")
	}
	for derivative, key := range initialKeys {
		if t.Field(key) != nil {
			k.initial[derivative] = k.atStart(k.readVectors(r, t, key))
		}
	}
	k.outputs = k.readOutputSums(r, t)
	return []problem.Spec{{Name: cmp.Or(r.Name(t, "name"), "matrices"), Definition: &definition{keys: k}}}
}

// checkLists refuses lists of matrices and vectors that are too long, or that make no equation.
func checkLists(r *document.Reader, t *document.Value) {
	given := func(key string) bool { return t.Field(key) != nil }
	for _, key := range slices.Concat(matrixKeys[1:], initialKeys[:], []string{"rhs", "pointwise"}) {
		if len(r.Each(t, key)) > maxTerms {
			r.Fail(t.Field(key), "%s has more than the limit of %d parts; add up those that share a coefficient", key, maxTerms)
		}
	}
	terms := len(r.Tables(t, "terms"))
	switch {
	case terms > maxTerms || terms == 0 && !given("time") && !given("pointwise"):
		r.Fail(t, `the problem needs from 1 to %d terms, as in terms = [{ matrix = "A1.mtx", range = [0.1, 10] }]`, maxTerms)
	case terms == 0 && !given("time") && !given("parameters"):
		r.Fail(t, `the problem has neither parameters nor time; add parameters = [{ name = "mu", range = [0.1, 10] }]`)
	case !given("time"):
	case !given("rate") && !given("acceleration"):
		r.Fail(t.Field("time"), `time is given, but the equation has no derivative in time; `+
			`add rate = [{ matrix = "E.mtx" }] or an acceleration, or remove time`)
	case given("initial_rate") && !given("acceleration"):
		r.Fail(t.Field("initial_rate"), "the problem has no acceleration, so its equation sets the rate; "+
			"give it one, or remove initial_rate")
	case !given("rhs") && !given("initial") && !given("initial_rate") && !given("pointwise"):
		r.Fail(t, "without a load or an initial state every solution is zero; give rhs or initial")
	}
}

// readOwnParameters returns the terms with a range, if no parameters are named. Each stands for one, which is its coefficient.
func (k *keys) readOwnParameters(r *document.Reader, t *document.Value) (own []*document.Value) {
	for _, key := range matrixKeys {
		for _, term := range r.Tables(t, key) {
			if k.names == nil && term.Field("range") != nil {
				problem.ReadRange(r, term, &k.domain)
				k.readRho(r, term)
				own = append(own, term)
			}
		}
	}
	return own
}

// readVectors reads a key that is a file, or tables with a vector and a coefficient each.
func (k *keys) readVectors(r *document.Reader, t *document.Value, key string) (items []item) {
	if v := t.Field(key); v == nil || v.Kind != document.List && v.Kind != document.Table {
		return []item{{source: new(r.Required(t, key)), coefficient: expression.One}}
	}
	for _, part := range r.Each(t, key) {
		if part.Kind != document.Table {
			r.Fail(part, `a list for %s holds tables, as in %[1]s = [{ vector = "f.mtx", coefficient = "cos(mu)" }]`, key)
			continue
		}
		r.Only(part, "vector", "coefficient")
		items = append(items, k.readCoefficient(r, part, new(r.Required(part, "vector"))))
	}
	return items
}

func (k *keys) readRho(r *document.Reader, t *document.Value) {
	k.domain.Rho = append(k.domain.Rho, r.Number(t, "rho", 0, func(x float64) string {
		if x <= 1 {
			return "must be above 1; leave it out to derive it from the matrices"
		}
		return ""
	}))
}

// readTerm reads a term, which stands for the given parameter unless that is -1.
func (k *keys) readTerm(r *document.Reader, t *document.Value, parameter int) item {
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
	case k.names != nil, own == nil && !k.box.Time.Steady():
	case t.Field("coefficient") != nil:
		r.Fail(t.Field("coefficient"), `a coefficient needs named parameters, as in parameters = [{ name = "mu", `+
			`range = [0.1, 10] }], in place of the terms' ranges`)
	case t.Field("range") == nil:
		r.Fail(t, "a term needs range = [LOW, HIGH], unless the problem has parameters")
	default:
		return item{Place: t.Place, source: source, coefficient: formula.Y(parameter)}
	}
	return k.readCoefficient(r, t, source)
}

func (k *keys) readCoefficient(r *document.Reader, t *document.Value, source *arrays.Source) item {
	v := t.Field("coefficient")
	if v == nil {
		return item{Place: t.Place, source: source, coefficient: expression.One, text: "1"}
	}
	return k.readFormula(r, v, source)
}

// readFormula reads a number or a function of the parameters.
func (k *keys) readFormula(r *document.Reader, v *document.Value, source *arrays.Source) item {
	it := item{Place: v.Place, source: source, coefficient: k.plain.read(r, v), text: input.Shorten(v.String())}
	if expression.Size(it.coefficient) > maxOperations {
		r.Fail(v, "%s %q has more than the limit of %d operations once its names are written out; simplify it",
			v.Key, it.text, maxOperations)
		it.coefficient = expression.Zero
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
