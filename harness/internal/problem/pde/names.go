package pde

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
)

var axes = []string{"x", "y", "z"}

// meaning is the kind of thing that a name stands for.
type meaning uint8

const (
	isParameter meaning = iota
	isTime
	isCoordinate
	isDiameter
	isField
	isDerivative
	isDefined
)

func (m meaning) String() string {
	return [...]string{
		"a parameter", "the time", "a coordinate", "the size of an element", "a field", "a derivative of a field", "defined",
	}[m]
}

// A symbol is a name that formulas may use.
type symbol struct {
	name    string
	meaning meaning
	index   int // of the parameter, the field or the define
	axis    int // of a coordinate or a derivative
}

type symbols []symbol

func (s symbols) names() []string {
	names := make([]string, len(s))
	for j := range s {
		names[j] = s[j].name
	}
	return names
}

// declare lists the names that formulas may use, and refuses one that would have two meanings.
func (r *keyReader) declare(parameters, fields, defines []*document.Value) {
	meanings := map[string]meaning{}
	add := func(at *document.Value, s symbol) {
		switch other, taken := meanings[s.name]; {
		case taken && s.meaning == isDerivative:
			r.Fail(at, "%s is a derivative of this field, but it is also %v; rename one of them", s.name, other)
		case taken:
			r.Fail(at, "%s is already %v in formulas; choose another name", s.name, other)
		case expression.Reserved(s.name):
			r.Fail(at, "%s is a constant in formulas; choose another name", s.name)
		case !problem.ValidNames([]string{s.name}):
			r.Fail(at, `a name has up to 64 letters, digits and _, and starts with no digit, as in name = "u"; %q is none`,
				input.Shorten(s.name))
		}
		meanings[s.name] = s.meaning
		r.symbols = append(r.symbols, s)
	}
	for axis, name := range axes {
		add(nil, symbol{name: name, meaning: isCoordinate, axis: axis})
	}
	add(nil, symbol{name: "diameter", meaning: isDiameter})
	names := r.box.Own().Names
	if !slices.Contains(names, "t") {
		add(nil, symbol{name: "t", meaning: isTime})
	}
	for j, name := range names {
		add(parameters[j], symbol{name: name, meaning: isParameter, index: j})
	}
	for f, t := range fields {
		name := r.Name(t, "name")
		add(t, symbol{name: name, meaning: isField, index: f})
		for axis := range axes {
			add(t, symbol{name: name + "_" + axes[axis], meaning: isDerivative, index: f, axis: axis})
		}
	}
	for k, v := range defines {
		add(v, symbol{name: v.Key, meaning: isDefined, index: k})
	}
	r.scope.Variables = r.symbols.names()
	r.scope.Advise = r.symbols.advise
}

// advise says how to state a derivative that formulas do not have. The nearest name, such as u_x for u_t, is no cure for it.
func (s symbols) advise(name string) string {
	for _, field := range s {
		along, isOfField := strings.CutPrefix(name, field.name+"_")
		if field.meaning != isField || !isOfField {
			continue
		}
		switch {
		case along == "t":
			return fmt.Sprintf(`give field %s the factor of %s as a key, as in rate = "1"`, field.name, name)
		case along == "tt":
			return fmt.Sprintf(`give field %s the factor of %s as a key, as in acceleration = "1"`, field.name, name)
		case along == "n":
			return "state the flux through a boundary with the key inflow, which is -flux . n"
		case len(along) > 1 && strings.Trim(along, "xyz") == "":
			return fmt.Sprintf(`formulas have only first derivatives, so write the equation as div(flux) = source, `+
				`where "-%[1]s_x" in the flux gives -%[1]s_xx`, field.name)
		}
	}
	return ""
}

// uses returns the symbols that a formula names itself.
func (d *definition) uses(t typed) (used []symbol) {
	formula.Fold(t.Expr, func(e formula.Expr, _ []struct{}) struct{} {
		if e.Op == formula.Parameter {
			used = append(used, d.symbols[e.Index])
		}
		return struct{}{}
	})
	return used
}

// formulas returns the formula of a define, or that of each region.
func (d define) formulas() []typed {
	if d.byRegion == nil {
		return []typed{d.whole}
	}
	return formulasOf(d.byRegion)
}

func formulasOf(pieces []piece) (all []typed) {
	for _, p := range pieces {
		all = append(all, p.typed)
	}
	return all
}

// checkCycles refuses a define that rests on itself.
func (d *definition) checkCycles() error {
	checked := make([]bool, len(d.defines))
	var visit func(k int, path []string) error
	visit = func(k int, path []string) error {
		def := d.defines[k]
		if start := slices.Index(path, def.name); start >= 0 {
			return def.Errorf("%s is defined by itself (%s uses %[1]s); write one of these formulas without the next",
				def.name, strings.Join(path[start:], " uses "))
		}
		if checked[k] {
			return nil
		}
		checked[k] = true
		for _, t := range def.formulas() {
			for _, s := range d.uses(t) {
				if s.meaning != isDefined {
					continue
				}
				if err := visit(s.index, append(path, def.name)); err != nil {
					return err
				}
			}
		}
		return nil
	}
	for k := range d.defines {
		if err := visit(k, nil); err != nil {
			return err
		}
	}
	return nil
}

// allFormulas returns every formula of the problem but that of the picture.
func (d *definition) allFormulas() []typed {
	all := append([]typed{d.norm}, d.deform...)
	for _, def := range d.defines {
		all = append(all, def.formulas()...)
	}
	for _, f := range d.fields {
		all = slices.Concat(all, f.flux, []typed{f.source}, formulasOf(f.fixed), formulasOf(f.inflow), f.inertia[:], f.initial[:])
	}
	for _, o := range d.outputs {
		all = append(all, o.typed)
	}
	return all
}

// checkDimension refuses what does not fit a mesh of so many dimensions, and a use of t in a steady problem.
func (d *definition) checkDimension(dimension int) error {
	have := fmt.Sprintf("the mesh has the coordinates %s", strings.Join(axes[:dimension], ", "))
	for _, f := range d.fields {
		if f.flux != nil && len(f.flux) != dimension {
			return f.flux[0].Errorf("the flux of %s has length %d, but %s; give a formula for each", f.name, len(f.flux), have)
		}
	}
	if d.deform != nil && len(d.deform) != dimension {
		return d.deform[0].Errorf("deform has length %d, but %s; give a formula for each", len(d.deform), have)
	}
	for _, o := range d.outputs {
		if o.at != nil && len(o.at) != dimension {
			return o.Errorf("at has length %d, but %s; give a number for each", len(o.at), have)
		}
	}
	all := d.allFormulas()
	if d.picture != nil {
		all = append(all, *d.picture)
	}
	for _, t := range all {
		for _, s := range d.uses(t) {
			switch {
			case s.axis >= dimension:
				return t.errorf("uses %s, but %s; remove it", s.name, have)
			case s.meaning == isTime && d.box.Time.Steady():
				return t.errorf("uses the time t, but the problem is steady; " +
					"give it time = { end = 1, steps = 100 }, or make t a parameter")
			}
		}
	}
	return nil
}
