// Package pde is the kind of problem that is typed: a mesh, and formulas for the flux and the source of each field.
// docs/pde.md is the reference.
//
// The mesh is cut into patches, on each of which every formula has one form. There package symbolic expands the weak
// form into products of a function of the parameters, a function of the position, and the state. The products with one
// coefficient make one matrix or load, and package affine puts their sum on the highest rung that it can take.
// What is not of that form, or not linear in the state, remains as pointwise terms at the quadrature points.
package pde

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// Kind reads problems of kind "pde".
var Kind = problem.Kind{
	Name: "pde", Summary: "div(flux) = source, typed as formulas on a mesh", ImpliedBy: "field", Read: read,
	Keys: []problem.Key{
		{Name: "mesh", Help: "a mesh file, or { box = [[0, 1], [0, 1]], cells = [64, 64] }"},
		{Name: "parameters", Help: "a table for each: name, range, spacing"},
		{Name: "field", Help: "a table for each: name, degree, flux, source, fixed, inflow, initial; with time also " +
			"rate, acceleration, initial_rate"},
		{Name: "define", Help: "names for formulas, whole or by region"},
		{Name: "deform", Help: "where each point of the mesh moves: a formula for each coordinate"},
		{Name: "norm", Help: `"h1", "h1-semi", "l2", or the integrand of its square ("h1")`},
		{Name: "outputs", Help: "a table for each: integral and over, or value and at (none)"},
		{Name: "picture", Help: "a formula that pictures show beside the solution, such as the conductivity"},
		problem.TimeKey,
		problem.TrainUntilKey,
	},
}

const (
	maxFields  = 64
	maxDefines = 2000
)

// definition is a problem as the study states it.
type definition struct {
	place   input.Place
	mesh    meshKey
	box     affine.Parameters
	symbols symbols
	defines []define
	fields  []field
	deform  []typed // nil for none
	norm    typed   // its text may be one of namedNorms, and then it has no formula
	outputs []output
	picture *typed
}

// typed is a formula as the user wrote it. Its variables are indices into definition.symbols.
type typed struct {
	input.Place
	formula.Expr
	key  string // that says in a message which formula this is
	text string
}

// errorf returns a fault that quotes the formula, and then goes on with the message.
func (t typed) errorf(format string, args ...any) error {
	return t.Errorf("%s %q "+format, slices.Concat([]any{t.key, input.Shorten(t.text)}, args)...)
}

// A piece is a formula on one named part of the mesh.
type piece struct {
	part string
	typed
}

// A define is a name for a formula.
type define struct {
	input.Place
	name     string
	whole    typed
	byRegion []piece // if not nil, in place of whole
}

// A field is one unknown function, with its equation acceleration·u_tt + rate·u_t + div(flux) = source.
type field struct {
	input.Place
	name   string
	degree int
	flux   []typed // nil for none
	source typed
	fixed  []piece
	inflow []piece
	// These have the values of inertiaKeys and initialKeys.
	inertia, initial [2]typed
}

// evolves reports whether the field's equation has a derivative in time.
func (f field) evolves() bool {
	return slices.ContainsFunc(f.inertia[:], func(t typed) bool { return !expression.Is(t.Expr, 0) })
}

func (f field) hasInitial() bool { return !expression.Is(f.initial[0].Expr, 0) }

// An output is an integral, or the value at a point.
type output struct {
	typed
	over string    // "" for the whole body
	at   []float64 // nil for an integral
}

var namedNorms = []string{"h1", "h1-semi", "l2"}

// A keyReader reads the keys of one problem.
type keyReader struct {
	*document.Reader
	*definition
	scope expression.Scope
}

func read(reader *document.Reader, t *document.Value) []problem.Spec {
	r := &keyReader{Reader: reader, definition: &definition{place: t.Place}}
	r.mesh = readMesh(reader, t)
	domain, names := problem.ReadParameters(reader, t)
	r.box = affine.NewParameters(domain, names, problem.ReadStepping(reader, t))
	if names == nil && t.Field("time") == nil {
		r.Fail(t, `a problem without time needs parameters, as in parameters = [{ name = "mu", range = [0.1, 10] }]`)
	}
	fields := r.Tables(t, "field")
	if len(fields) == 0 || len(fields) > maxFields {
		r.Fail(t, `the problem needs from 1 to %d fields; add [[problem.field]], with name = "u" and its flux and source`,
			maxFields)
	}
	defines := cmp.Or(r.Get(t, "define", document.Table), &document.Value{}).Items
	if len(defines) > maxDefines {
		r.Fail(t.Field("define"), "define has more than the limit of %d names; use fewer", maxDefines)
	}
	if r.Err != nil {
		return nil
	}
	r.declare(r.Tables(t, "parameters"), fields, defines)
	if r.Err != nil {
		return nil
	}
	for _, v := range defines {
		r.readDefine(v)
	}
	for _, v := range fields {
		r.readField(v)
	}
	if t.Field("time") != nil && !slices.ContainsFunc(r.fields, field.evolves) {
		r.Fail(t.Field("time"), `time is given, but no field has a derivative in time; give one rate = "1" `+
			`or acceleration = "1", or remove time`)
	}
	r.deform = r.formulas(t, "deform", "deform")
	r.readNorm(t)
	r.readOutputs(t)
	if v := t.Field("picture"); v != nil {
		r.picture = new(r.formula(v, "picture"))
	}
	if r.Err == nil {
		r.Err = r.checkCycles()
	}
	return []problem.Spec{{Name: cmp.Or(r.Name(t, "name"), "pde"), Definition: r.definition}}
}

// formula reads a number, or a formula in quotes.
func (r *keyReader) formula(v *document.Value, key string) typed {
	t := typed{Place: v.Place, Expr: formula.Number(v.Number), key: key, text: v.String()}
	if v.Kind == document.Number {
		return t
	}
	if v.Kind != document.Text {
		r.Fail(v, `%s must be a formula in quotes, such as "1 + x", not %v`, key, v.Kind)
		return t
	}
	var err error
	if t.Expr, err = r.scope.Parse(v.Text); err != nil {
		r.Fail(v, "%s %q, %v", key, input.Shorten(v.Text), err)
	}
	return t
}

// formulas reads a list of formulas, or a single one.
func (r *keyReader) formulas(t *document.Value, key, label string) (all []typed) {
	for _, v := range r.Each(t, key) {
		all = append(all, r.formula(v, label))
	}
	return all
}

// pieces reads a table with a formula for each part of the mesh that it names.
func (r *keyReader) pieces(v *document.Value, label string) (all []piece) {
	if v == nil {
		return nil
	}
	if v.Kind != document.Table {
		r.Fail(v, `%s must be a table of boundaries, as in %[1]s = { boundary = "0" }, not %v`, v.Key, v.Kind)
		return nil
	}
	for _, item := range v.Items {
		all = append(all, piece{item.Key, r.formula(item, label+" on "+input.Shorten(item.Key))})
	}
	return all
}

func (r *keyReader) readDefine(v *document.Value) {
	d := define{Place: v.Place, name: v.Key}
	switch {
	case v.Kind != document.Table:
		d.whole = r.formula(v, "the definition of "+v.Key)
	case len(v.Items) == 0:
		r.Fail(v, `%s has no value in any region; write %[1]s = { REGION = "1" }, or remove it`, v.Key)
	default:
		d.byRegion = r.pieces(v, "the definition of "+v.Key)
	}
	r.defines = append(r.defines, d)
}

func (r *keyReader) readField(t *document.Value) {
	timeKeys := slices.Concat(inertiaKeys[:], initialKeys[1:])
	for _, key := range []string{"mesh", "parameters", "define", "deform", "norm", "outputs", "picture", "time", "train_until"} {
		if v := t.Field(key); v != nil {
			r.Fail(v, "%s is a key of the problem, not of a field; move it above the first [[problem.field]]", key)
		}
	}
	r.Only(t, append([]string{"name", "degree", "flux", "source", "fixed", "inflow", "initial"}, timeKeys...)...)
	r.box.Time.RefuseIfSteady(r.Reader, t, timeKeys...)
	f := field{Place: t.Place, name: r.Name(t, "name")}
	f.degree = int(r.Number(t, "degree", 1, document.Whole(1, 2)))
	f.flux = r.formulas(t, "flux", "the flux of "+f.name)
	orZero := func(key string) typed {
		return r.formula(cmp.Or(t.Field(key), &document.Value{Place: t.Place}), "the "+key+" of "+f.name)
	}
	f.source = orZero("source")
	for k := range f.inertia {
		f.inertia[k] = orZero(inertiaKeys[k])
		f.initial[k] = orZero(initialKeys[k])
	}
	if !expression.Is(f.initial[1].Expr, 0) && expression.Is(f.inertia[1].Expr, 0) {
		r.Fail(t.Field("initial_rate"), "field %s has no acceleration, so its equation sets its rate; "+
			"give it one, or remove initial_rate", f.name)
	}
	f.fixed = r.pieces(t.Field("fixed"), "the fixed value of "+f.name)
	f.inflow = r.pieces(t.Field("inflow"), "the inflow of "+f.name)
	if t.Field("flux") == nil && t.Field("source") == nil && !f.evolves() {
		r.Fail(t, `field %s has no equation; give it a flux or a source, as in source = "u_x + v_y" for a pressure`, f.name)
	}
	r.fields = append(r.fields, f)
}

func (r *keyReader) readNorm(t *document.Value) {
	v := cmp.Or(t.Field("norm"), &document.Value{Place: t.Place, Kind: document.Text, Text: namedNorms[0]})
	if slices.Contains(namedNorms, v.Text) {
		r.norm = typed{Place: v.Place, Expr: expression.Zero, key: "norm", text: v.Text}
		return
	}
	if _, err := r.scope.Parse(v.Text); err != nil && v.Kind == document.Text {
		r.Fail(v, `norm %q, %v; a norm is "h1", "h1-semi", "l2", or the integrand of its square`, input.Shorten(v.Text), err)
	}
	r.norm = r.formula(v, "norm")
}

func (r *keyReader) readOutputs(t *document.Value) {
	const example = `{ integral = "u", over = "top" } or { value = "u", at = [0.5, 0.5] }`
	tables := r.Each(t, "outputs")
	if len(tables) > problem.MaxFunctionals {
		r.Fail(t.Field("outputs"), "there are more than the limit of %d outputs; use fewer", problem.MaxFunctionals)
		return
	}
	for _, v := range tables {
		if v.Kind != document.Table {
			r.Fail(v, "an output is a table, such as %s", example)
			return
		}
		r.Only(v, "integral", "over", "value", "at")
		var o output
		switch integral, value := v.Field("integral"), v.Field("value"); {
		case integral != nil && value == nil && v.Field("at") == nil:
			o.typed = r.formula(integral, "the output")
			if over := v.Field("over"); over != nil && (over.Kind == document.Number || r.Is(over, document.Text)) {
				o.over = over.String()
			}
		case value != nil && integral == nil && v.Field("at") != nil && v.Field("over") == nil:
			o.typed = r.formula(value, "the output")
			o.at = r.Sweep(v, "at", document.Between(-1e100, 1e100))
		default:
			r.Fail(v, "an output is an integral or a value at a point; write %s", example)
		}
		r.outputs = append(r.outputs, o)
	}
}
