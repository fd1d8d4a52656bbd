package problem

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
)

// MaxParameters is the most parameters that a problem may have.
const MaxParameters = 2000

var identifier = regexp.MustCompile(`^[\pL_][\pL\d_]*$`) // a counted repeat would take milliseconds to compile

func invalidName(name string) bool {
	return utf8.RuneCountInString(name) > 64 || !identifier.MatchString(name)
}

// ValidNames reports whether the names could be those of a problem's parameters.
func ValidNames(names []string) bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(names)))
	return len(distinct) == len(names) && !slices.ContainsFunc(names, invalidName)
}

// ReadParameters reads the key "parameters" of a table, which may be absent. The caller reads any more keys that a
// parameter may have.
func ReadParameters(r *document.Reader, t *document.Value, more ...string) (domain fem.Domain, names []string) {
	for _, p := range r.Tables(t, "parameters") {
		r.Only(p, append([]string{"name", "range", "spacing"}, more...)...)
		name := r.Name(p, "name")
		switch {
		case invalidName(name):
			r.Fail(p, `a parameter needs a name of up to 64 letters, digits and _ that starts with no digit, `+
				`as in { name = "mu", range = [0.1, 10] }, and not %q`, input.Shorten(name))
		case slices.Contains(names, name):
			r.Fail(p, "parameter %s is given twice; remove one, or rename it", name)
		case len(names) == MaxParameters:
			r.Fail(p, "there are more than the limit of %d parameters; use fewer", MaxParameters)
			return domain, names
		}
		names = append(names, name)
		ReadRange(r, p, &domain)
	}
	return domain, names
}

// ReadRange adds to the domain the parameter whose range and spacing a table gives.
func ReadRange(r *document.Reader, t *document.Value, d *fem.Domain) {
	log := r.Choice(t, "spacing", "linear", "uniform", "log") == "log"
	ends := r.Sweep(t, "range", document.Between(-1e100, 1e100))
	switch {
	case len(ends) != 2 || ends[0] >= ends[1]:
		r.Fail(cmp.Or(t.Field("range"), t), "a parameter needs range = [LOW, HIGH], with LOW below HIGH")
		ends = []float64{0, 1}
	case log && ends[0] <= 0:
		r.Fail(t.Field("range"), `spacing = "log" needs a range above 0; raise its lower end, or remove the spacing`)
	}
	d.Lo = append(d.Lo, ends[0])
	d.Hi = append(d.Hi, ends[1])
	d.Log = append(d.Log, log)
}

// Mesh accepts the multiples of step up to most.
func Mesh(step, most float64) document.Rule {
	return func(x float64) string {
		if x > most {
			return fmt.Sprintf("needs too much memory; the most is %g", most)
		}
		if nearest := max(step, step*math.Round(x/step)); x != nearest {
			return fmt.Sprintf("must be a positive multiple of %g; the nearest is %g", step, nearest)
		}
		return ""
	}
}
