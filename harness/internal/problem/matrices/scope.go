package matrices

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
)

const maxDefines = 2000

// A scope is the names that a formula may use: the parameters and t, the names under "define", and in a
// pointwise term its inputs and data. A defined name stands for its formula as that reads in the same scope.
type scope struct {
	expression.Scope
	defines map[string]*document.Value
	known   map[string]formula.Expr // the inputs and data, and the defined names that have been read
	reading []string                // the defined names that are being read, each within the one before
}

// newScope returns the scope with the given inputs and data, which it numbers as an equation.Pointwise does.
func (k *keys) newScope(locals []string) *scope {
	s := &scope{defines: map[string]*document.Value{}, known: map[string]formula.Expr{}}
	s.Scope = expression.Scope{Variables: k.box.Names, Defined: slices.Clone(locals), Resolve: s.resolve}
	first := k.box.Own().Domain.Dim() + 1
	for j, name := range locals {
		s.known[name] = formula.Y(first + j)
	}
	for _, v := range k.defines {
		s.defines[v.Key] = v
		s.Defined = append(s.Defined, v.Key)
	}
	return s
}

func (s *scope) resolve(name string) (formula.Expr, error) {
	if e, ok := s.known[name]; ok {
		return e, nil
	}
	v := s.defines[name]
	if start := slices.Index(s.reading, name); start >= 0 {
		return expression.Zero, v.Errorf("%s is defined by itself (%s uses %[1]s); write one of these formulas without the next",
			name, input.Shorten(strings.Join(s.reading[start:], " uses ")))
	}
	s.reading = append(s.reading, name)
	e, err := s.parse(v, "the definition of "+name)
	s.reading = s.reading[:len(s.reading)-1]
	if err == nil {
		s.known[name] = e
	}
	return e, err
}

// parse reads a number, or a formula in quotes. A message calls it by the subject.
func (s *scope) parse(v *document.Value, subject string) (formula.Expr, error) {
	if v.Kind == document.Number {
		return formula.Number(v.Number), nil
	}
	if v.Kind != document.Text {
		return expression.Zero, v.Errorf("%s must be %v, not %v", subject, document.Text, v.Kind)
	}
	e, err := s.Parse(v.Text)
	if _, own := errors.AsType[*expression.Error](err); own {
		err = v.Errorf("%s %q, %v", subject, input.Shorten(v.Text), err)
	}
	return e, err
}

// read is parse for the value of a key.
func (s *scope) read(r *document.Reader, v *document.Value) formula.Expr {
	e, err := s.parse(v, v.Key)
	if err == nil {
		return e
	}
	// The definitions are sound, so one that fails here names an input or a datum that this formula does not have.
	if fault, ok := errors.AsType[*input.Error](err); ok && fault.Place != v.Place {
		err = v.Errorf("%s %q: in line %d, %s", v.Key, input.Shorten(v.Text), fault.Line, fault.Message)
	}
	r.Err = cmp.Or(r.Err, err)
	return expression.Zero
}

// readDefines reads the key "define", and refuses a name that would have two meanings in some formula.
func (k *keys) readDefines(r *document.Reader, t *document.Value) {
	k.defines = itemsOf(r, t, "define")
	if len(k.defines) > maxDefines {
		r.Fail(t.Field("define"), "define has more than the limit of %d names; use fewer", maxDefines)
		return
	}
	meanings := map[string]string{}
	for _, name := range k.box.Names {
		meanings[name] = "a parameter"
	}
	if !k.box.Time.Steady() {
		meanings["t"] = "the time"
	}
	for _, v := range k.defines {
		checkName(r, v, meanings[v.Key])
		meanings[v.Key] = "defined"
	}
	var locals []string // of all pointwise terms
	for _, entry := range r.Tables(t, "pointwise") {
		own := map[string]string{}
		if entry.Field("inputs") == nil {
			if meaning := meanings[defaultInput]; meaning != "" {
				r.Fail(entry, "without inputs the one input is %s, but that is already %s; rename that, or give inputs",
					defaultInput, meaning)
			}
			own[defaultInput] = "the one input"
			locals = append(locals, defaultInput)
		}
		for _, v := range slices.Concat(itemsOf(r, entry, "inputs"), itemsOf(r, entry, "data")) {
			checkName(r, v, cmp.Or(meanings[v.Key], own[v.Key]))
			own[v.Key] = "an input"
			locals = append(locals, v.Key)
		}
	}
	k.plain = k.newScope(nil)
	// In this scope every definition is checked, whether it is used or not.
	slices.Sort(locals)
	widest := k.newScope(slices.Compact(locals))
	for _, v := range k.defines {
		if r.Err == nil {
			_, r.Err = widest.resolve(v.Key)
		}
	}
}

// checkName refuses a key that formulas cannot use as a name. The meaning is the one that it already has, or "".
func checkName(r *document.Reader, v *document.Value, meaning string) {
	switch {
	case meaning != "":
		r.Fail(v, "%s is already %s in formulas; choose another name", v.Key, meaning)
	case expression.Reserved(v.Key):
		r.Fail(v, "%s is a constant in formulas; choose another name", v.Key)
	case !problem.ValidNames([]string{v.Key}):
		r.Fail(v, "a name has up to 64 letters, digits and _, and starts with no digit; %q is none", input.Shorten(v.Key))
	}
}

// itemsOf returns the items of a table whose keys are names of the user's choice.
func itemsOf(r *document.Reader, t *document.Value, key string) []*document.Value {
	v := t.Field(key)
	if v == nil {
		return nil
	}
	if v.Kind != document.Table {
		example := "FILE.mtx"
		if key == "define" {
			example = "FORMULA"
		}
		r.Fail(v, "%s is a table of names, as in %[1]s = { a = %q }, and not %v", key, example, v.Kind)
		return nil
	}
	return v.Items
}
