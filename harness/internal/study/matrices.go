package study

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/arrays"
)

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

func (r *reader) matrices(t *Value) Problem {
	r.only(t, "kind", "name", "constant", "terms", "scale", "rhs", "outputs", "inner")
	m := &Matrices{Constant: r.source(t, "constant"), Inner: r.source(t, "inner"), Outputs: r.sources(t, "outputs")}
	m.Scale = r.number(t, "scale", 1, func(x float64) string {
		if x == 0 {
			return "would erase the matrices; write 1, or -1 if they are negative definite"
		}
		return ""
	})
	for _, term := range r.tables(t, "terms") {
		m.Terms = append(m.Terms, r.term(term))
	}
	if len(m.Terms) == 0 || len(m.Terms) > maxTerms {
		r.fail(t, `the problem needs from 1 to %d terms, as in terms = [{ matrix = "A1.mtx", range = [0.1, 10] }]`, maxTerms)
	}
	m.RHS = r.required(t, "rhs")
	return Problem{Place: t.Place, Name: cmp.Or(r.name(t, "name"), "matrices"), Matrices: m}
}

func (r *reader) term(t *Value) Term {
	r.only(t, "matrix", "range", "spacing", "rho")
	term := Term{Matrix: r.required(t, "matrix"), Log: r.choice(t, "spacing", "linear", "uniform", "log") == "log"}
	term.Rho = r.number(t, "rho", 0, func(x float64) string {
		if x <= 1 {
			return "must be above 1; leave it out to derive it from the matrices"
		}
		return ""
	})
	switch ends := r.sweep(t, "range", Between(-1e100, 1e100)); {
	case len(ends) != 2 || ends[0] >= ends[1]:
		r.fail(cmp.Or(t.field("range"), t), "a term needs range = [LOW, HIGH], with LOW below HIGH")
	case term.Log && ends[0] <= 0:
		r.fail(t.field("range"), `spacing = "log" needs a range above 0; raise its lower end, or remove the spacing`)
	default:
		term.Lo, term.Hi = ends[0], ends[1]
	}
	return term
}

func (r *reader) required(t *Value, key string) arrays.Source {
	if s := r.source(t, key); s != nil {
		return *s
	}
	r.fail(t, `%s is missing; write %[1]s = "FILE.mtx" or "FILE.mat:VARIABLE"`, key)
	return arrays.Source{}
}

// source returns the matrix that a key names, or nil.
func (r *reader) source(t *Value, key string) *arrays.Source {
	if v := r.get(t, key, Text); v != nil {
		return new(r.locate(v))
	}
	return nil
}

// sources returns one matrix or a list of them.
func (r *reader) sources(t *Value, key string) (sources []arrays.Source) {
	for _, v := range r.each(cmp.Or(t, &Value{}), key) {
		if r.is(v, Text) {
			sources = append(sources, r.locate(v))
		}
	}
	return sources
}

var withVariable = regexp.MustCompile(`^(.+):\s*([^:/\\]*)$`)

// locate finds the file of FILE or FILE:VARIABLE. A name may have a colon of its own, and the backslashes of Windows.
func (r *reader) locate(v *Value) arrays.Source {
	text := strings.TrimSpace(v.Text)
	readings := []arrays.Source{{Path: text}}
	if parts := withVariable.FindStringSubmatch(text); parts != nil {
		readings = append(readings, arrays.Source{Path: parts[1], Variable: parts[2]})
	}
	var s arrays.Source
	for _, s = range readings {
		for _, s.Path = range []string{s.Path, strings.ReplaceAll(s.Path, `\`, "/")} {
			if !filepath.IsAbs(s.Path) {
				s.Path = filepath.Join(r.dir, s.Path)
			}
			if info, err := os.Stat(s.Path); err == nil && info.Mode().IsRegular() {
				return s
			}
		}
	}
	r.fail(v, "%s: there is no file %q; a path is relative to the study file", v.Key, s.Path)
	return s
}
