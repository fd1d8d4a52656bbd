package pde

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// Hash does not depend on how the formulas are spaced, on the order of the defines, or on the picture.
func (d *definition) Hash() (string, error) {
	mesh, err := d.mesh.digest()
	own := d.box.Own()
	parts := []string{"pde", mesh, fmt.Sprint(own.Names, own.Domain.Lo, own.Domain.Hi, own.Domain.Log)}
	parts = append(parts, d.box.Time.Keys()...)
	names := d.symbols.names()
	add := func(label string, formulas ...typed) {
		parts = append(parts, label)
		for _, t := range formulas {
			parts = append(parts, expression.Format(t.Expr, names))
		}
	}
	addPieces := func(label string, pieces []piece) {
		for _, p := range pieces {
			add(fmt.Sprintf("%s on %q", label, p.part), p.typed)
		}
	}
	for _, def := range slices.SortedFunc(slices.Values(d.defines), func(a, b define) int {
		return strings.Compare(a.name, b.name)
	}) {
		if def.byRegion == nil {
			add("define "+def.name, def.whole)
		}
		addPieces("define "+def.name, def.byRegion)
	}
	for _, f := range d.fields {
		add(fmt.Sprintf("field %s of degree %d", f.name, f.degree), f.flux...)
		add("the source", f.source)
		addPieces("fixed", f.fixed)
		addPieces("inflow", f.inflow)
		if !d.box.Time.Steady() || f.hasInitial() {
			add("in time", slices.Concat(f.inertia[:], f.initial[:])...)
		}
	}
	add("the deformation", d.deform...)
	if slices.Contains(namedNorms, d.norm.text) {
		add("norm " + d.norm.text)
	} else {
		add("the norm", d.norm)
	}
	for _, o := range d.outputs {
		add(fmt.Sprintf("output over %q at %v", o.over, o.at), o.typed)
	}
	return digest.Of(parts...), err
}
