// Package matrices is the kind of problem that is read from the files of any finite-element code.
// docs/importing.md is the reference.
package matrices

import (
	"cmp"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
)

// Kind reads problems of kind "matrices".
var Kind = problem.Kind{
	Name: "matrices", Summary: "A(y)u = f from the files of any finite-element code", ImpliedBy: "terms", Read: read,
	Keys: []problem.Key{
		{Name: "constant", Help: "the matrix that no parameter multiplies"},
		{Name: "terms", Help: "a table for each parameter: matrix, range, spacing, rho"},
		{Name: "scale", Help: "multiplies all matrices; -1 if they are negative definite"},
		{Name: "rhs", Help: "the load"},
		{Name: "outputs", Help: "functionals of the solution; by default the load"},
		{Name: "inner", Help: "the matrix of the norm; by default A at the centre"},
	},
}

// Matrices is a problem that is read from files.
type Matrices struct {
	Constant *arrays.Source // nil for none
	Terms    []Term
	Scale    float64
	RHS      arrays.Source
	Outputs  []arrays.Source // nil for the load itself
	Inner    *arrays.Source  // nil for A at the centre
}

// Term is one parameter and its matrix.
type Term struct {
	Matrix arrays.Source
	Lo, Hi float64
	Log    bool
	Rho    float64 // 0 derives it
}

const maxTerms = 2000

func read(r *document.Reader, t *document.Value) []problem.Spec {
	m := &Matrices{Constant: r.Source(t, "constant"), Inner: r.Source(t, "inner"), Outputs: r.Sources(t, "outputs")}
	m.Scale = r.Number(t, "scale", 1, func(x float64) string {
		if x == 0 {
			return "would erase the matrices; write 1, or -1 if they are negative definite"
		}
		return ""
	})
	for _, term := range r.Tables(t, "terms") {
		m.Terms = append(m.Terms, readTerm(r, term))
	}
	if len(m.Terms) == 0 || len(m.Terms) > maxTerms {
		r.Fail(t, `the problem needs from 1 to %d terms, as in terms = [{ matrix = "A1.mtx", range = [0.1, 10] }]`, maxTerms)
	}
	m.RHS = r.Required(t, "rhs")
	return []problem.Spec{{Name: cmp.Or(r.Name(t, "name"), "matrices"), Definition: &definition{Matrices: m}}}
}

func readTerm(r *document.Reader, t *document.Value) Term {
	r.Only(t, "matrix", "range", "spacing", "rho")
	term := Term{Matrix: r.Required(t, "matrix"), Log: r.Choice(t, "spacing", "linear", "uniform", "log") == "log"}
	term.Rho = r.Number(t, "rho", 0, func(x float64) string {
		if x <= 1 {
			return "must be above 1; leave it out to derive it from the matrices"
		}
		return ""
	})
	switch ends := r.Sweep(t, "range", document.Between(-1e100, 1e100)); {
	case len(ends) != 2 || ends[0] >= ends[1]:
		r.Fail(cmp.Or(t.Field("range"), t), "a term needs range = [LOW, HIGH], with LOW below HIGH")
	case term.Log && ends[0] <= 0:
		r.Fail(t.Field("range"), `spacing = "log" needs a range above 0; raise its lower end, or remove the spacing`)
	default:
		term.Lo, term.Hi = ends[0], ends[1]
	}
	return term
}
