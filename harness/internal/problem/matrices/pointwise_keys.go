package matrices

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

const (
	defaultInput = "u"
	mustBeReal   = "and a problem with pointwise terms must be real; make the real and the imaginary parts unknowns of their own"
)

// A pointwiseEntry is one table of the key "pointwise": the term Σₖ into[k]·values[k].
type pointwiseEntry struct {
	input.Place
	inputs, data, into []operand
	values             []formula.Expr
	origins            []affine.Origin // of the values
}

// An operand is a matrix or a vector of a pointwise term.
type operand struct {
	input.Place
	role   string         // as a message names it, such as "the input a"
	source *arrays.Source // nil for the identity
}

func (k *keys) readPointwise(r *document.Reader, t *document.Value) pointwiseEntry {
	for _, key := range []string{"parameters", "terms", "rhs", "rate", "initial", "inner", "outputs", "define", "time"} {
		if v := t.Field(key); v != nil {
			r.Fail(v, "%s is a key of the problem, not of a pointwise term; move it above the first [[problem.pointwise]]", key)
		}
	}
	r.Only(t, "value", "inputs", "data", "into")
	p := pointwiseEntry{Place: t.Place}
	file := func(v *document.Value, role string) operand {
		if !r.Is(v, document.Text) {
			return operand{}
		}
		return operand{Place: v.Place, role: role, source: new(r.Locate(v))}
	}
	var names []string
	for _, v := range itemsOf(r, t, "inputs") {
		p.inputs = append(p.inputs, file(v, "the input "+v.Key))
		names = append(names, v.Key)
	}
	for _, v := range itemsOf(r, t, "data") {
		p.data = append(p.data, file(v, "the data "+v.Key))
		names = append(names, v.Key)
	}
	for _, v := range r.Each(t, "into") {
		p.into = append(p.into, file(v, "into"))
	}
	values := r.Each(t, "value")
	switch {
	case len(values) == 0:
		r.Fail(t, `a pointwise term needs a value, as in pointwise = [{ value = "u^3" }]`)
	case max(len(values), len(names)) > maxTerms:
		r.Fail(t, "a pointwise term has more than the limit of %d values, or inputs and data; split it", maxTerms)
	case len(values) == 1 && p.into == nil:
		p.into = []operand{{Place: t.Place, role: "the identity, which stands in for into,"}}
	case len(values) != len(p.into):
		r.Fail(t, "value has %s, and into names %s; give a matrix for each formula, in the same order",
			count(len(values), "formula"), count(len(p.into), "file"))
	}
	if r.Err != nil {
		return p
	}
	if t.Field("inputs") == nil {
		// A term that does not use u is a load, and need not have a point for each unknown.
		p.values = k.readValues(r, values, slices.Insert(slices.Clone(names), 0, defaultInput))
		first := k.box.Own().Domain.Dim() + 1
		if slices.ContainsFunc(p.values, func(e formula.Expr) bool { return expression.Uses(e, first) }) {
			p.inputs = []operand{{Place: t.Place, role: "the default input u"}}
			names = slices.Insert(names, 0, defaultInput)
		}
	}
	p.values = k.readValues(r, values, names)
	for _, v := range values {
		p.origins = append(p.origins, affine.Origin{Place: v.Place, Name: fmt.Sprintf("value %q", input.Shorten(v.String()))})
	}
	return p
}

// readValues reads the formulas of a pointwise term with the given inputs and data.
func (k *keys) readValues(r *document.Reader, values []*document.Value, locals []string) (formulas []formula.Expr) {
	s := k.newScope(locals)
	for _, v := range values {
		e := s.read(r, v)
		if e.Complex() {
			r.Fail(v, "value %q is complex, %s", input.Shorten(v.Text), mustBeReal)
		}
		formulas = append(formulas, e)
	}
	return formulas
}

// digest identifies the term by its formulas and by what its files hold, whatever their names.
func (p pointwiseEntry) digest(files *problem.Digests) string {
	parts := []string{fmt.Sprint("pointwise ", len(p.inputs), len(p.data), len(p.into))}
	for _, o := range slices.Concat(p.inputs, p.data, p.into) {
		parts = append(parts, files.Source(o.source))
	}
	for _, value := range p.values {
		// A formula with shared parts may be far too long to write out.
		parts = append(parts, formula.Fold(value, func(e formula.Expr, args []string) string {
			return digest.Of(append([]string{fmt.Sprint(e.Op, " ", e.Value, e.Index)}, args...)...)
		}))
	}
	return digest.Of(parts...)
}
