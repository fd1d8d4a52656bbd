package pde

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/budget"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/meshfile"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/shared/ladder"
)

// meshKey is a file, or a box.
type meshKey struct {
	input.Place
	path   string // "" for a box
	lo, hi []float64
	cells  []int
}

func readMesh(r *document.Reader, t *document.Value) meshKey {
	const example = `mesh = "FILE.msh", or mesh = { box = [[0, 1], [0, 1]], cells = [64, 64] }`
	v := t.Field("mesh")
	switch {
	case v == nil:
		r.Fail(t, "mesh is missing; write %s", example)
		return meshKey{}
	case v.Kind == document.Text:
		return meshKey{Place: v.Place, path: r.Locate(v).Path}
	case v.Kind == document.Table:
		r.Only(v, "box", "cells")
	}
	if v.Field("box") == nil || v.Field("cells") == nil {
		r.Fail(v, "a mesh is a file, or a box with its cells; write %s", example)
		return meshKey{}
	}
	return readBox(r, v)
}

func readBox(r *document.Reader, t *document.Value) meshKey {
	key := meshKey{Place: t.Place}
	ranges := r.Each(t, "box")
	if len(ranges) > 0 && ranges[0].Kind == document.Number {
		ranges = []*document.Value{t.Field("box")}
	}
	for _, ends := range ranges {
		anywhere := document.Between(-1e30, 1e30)
		if len(ranges) > len(axes) || len(ends.Items) != 2 ||
			r.Check(ends.Items[0], anywhere) >= r.Check(ends.Items[1], anywhere) {
			r.Fail(ends, "a box has [LOW, HIGH] for each of 1 to 3 axes, with LOW below HIGH, as in box = [[0, 2], [0, 1]]")
			return key
		}
		key.lo = append(key.lo, ends.Items[0].Number)
		key.hi = append(key.hi, ends.Items[1].Number)
	}
	for _, count := range r.Sweep(t, "cells", document.Whole(1, 1e9)) {
		key.cells = append(key.cells, int(count))
	}
	if t.Field("cells").Kind == document.Number {
		key.cells = slices.Repeat(key.cells, len(key.lo))
	}
	if len(key.cells) != len(key.lo) {
		r.Fail(t.Field("cells"), "cells has length %d, but the box has %d axes; give a number for each",
			len(key.cells), len(key.lo))
	}
	return key
}

func (k meshKey) digest() (string, error) {
	if k.path == "" {
		return fmt.Sprint(k.lo, k.hi, k.cells), nil
	}
	return meshfile.Digest(k.path)
}

// loadMesh returns the mesh, unless the machine could not solve the problem on it.
func (d *definition) loadMesh() (m *mesh.Mesh, notices []string, err error) {
	k := d.mesh
	if k.path != "" {
		if m, notices, err = meshfile.Read(k.path); err != nil {
			return nil, nil, err
		}
		return m, notices, d.checkMemory(float64(len(m.Points)), m.Dimension)
	}
	vertices := 1.0
	for _, count := range k.cells {
		vertices *= float64(count + 1)
	}
	if err := d.checkMemory(vertices, len(k.cells)); err != nil {
		return nil, nil, err
	}
	if m, err = mesh.Box(k.lo, k.hi, k.cells); err != nil {
		return nil, nil, k.Errorf("%v; use fewer cells, or a larger box", err)
	}
	return m, nil, nil
}

func (d *definition) checkMemory(vertices float64, dimension int) error {
	unknowns := 0.0
	for _, f := range d.fields {
		unknowns += vertices * math.Pow(float64(f.degree), float64(dimension))
	}
	if d.isComplex() {
		unknowns *= 2
	}
	need := unknowns * bytesPerUnknown()
	if have := machine.Memory(); need > float64(have) || unknowns > math.MaxInt32 {
		return d.mesh.Errorf("this mesh gives about %.3g unknowns, which need %.3g GiB of memory, and this machine has %s; "+
			"use a coarser mesh", unknowns, need/(1<<30), humanize.IBytes(have))
	}
	return nil
}

func bytesPerUnknown() float64 {
	single := &problem.Instance{Outline: problem.Outline{Offers: capability.OfRung(ladder.Operators), Unknowns: 1}}
	return float64(budget.Bytes(single, 0))
}

// checkPointwiseMemory refuses a pointwise term with so many points, and so many entries
// in its largest matrix, if the machine cannot hold it beside the earlier ones and the solver.
func (c *compiler) checkPointwiseMemory(points, entries int) error {
	need := uint64(float64(c.space.Unknowns())*bytesPerUnknown()) + c.pointwiseBytes
	if have := machine.Memory(); need > have || entries > math.MaxInt32 {
		return c.mesh.Errorf("this mesh gives a pointwise term %d points, with which the problem needs %s of memory, "+
			"and this machine has %s; use a coarser mesh", points, humanize.IBytes(need), humanize.IBytes(have))
	}
	return nil
}

// body is a mesh, with the names of its parts.
type body struct {
	*mesh.Mesh
	locator  *mesh.Locator
	boundary *mesh.Group
}

const wholeBoundary = "boundary"

// group returns the group with a name or a number that has one of the dimensions from least to most, or nil.
// Gmsh numbers the groups of each dimension apart, so the highest is taken.
func (b *body) group(name string, least, most int) *mesh.Group {
	var named, numbered *mesh.Group
	for k := range b.Groups {
		g := &b.Groups[k]
		if g.Dimension < least || g.Dimension > most {
			continue
		}
		if g.Name == name && (named == nil || g.Dimension > named.Dimension) {
			named = g
		}
		if g.Number != 0 && strconv.Itoa(g.Number) == name && (numbered == nil || g.Dimension > numbered.Dimension) {
			numbered = g
		}
	}
	switch {
	case named != nil:
		return named
	case name == wholeBoundary && least < b.Dimension && !slices.Contains(b.names(0, b.Dimension), name):
		return b.whole()
	}
	return numbered
}

func (b *body) whole() *mesh.Group {
	if b.boundary == nil {
		b.boundary = &mesh.Group{Name: wholeBoundary, Dimension: b.Dimension - 1}
		for _, f := range b.Boundary() {
			b.boundary.Elements = append(b.boundary.Elements, b.Side(f))
		}
	}
	return b.boundary
}

func (b *body) names(least, most int) (names []string) {
	for _, g := range b.Groups {
		if least <= g.Dimension && g.Dimension <= most {
			names = append(names, g.Name)
		}
	}
	return names
}

// find is group with an error for none. What says what is sought, such as "region".
func (b *body) find(at input.Place, what, name string, least, most int) (*mesh.Group, error) {
	if g := b.group(name, least, most); g != nil {
		return g, nil
	}
	names := b.names(least, most)
	if least < b.Dimension && !slices.Contains(b.names(0, b.Dimension), wholeBoundary) {
		names = append(names, wholeBoundary)
	}
	switch other := b.group(name, 0, b.Dimension); {
	case names == nil:
		return nil, at.Errorf("unknown region %q: the mesh has no regions; give it physical groups, "+
			"or tell its parts by their coordinates, as in step(x - 0.5)", input.Shorten(name))
	case other != nil:
		return nil, at.Errorf("%q has dimension %d, so it is no %s of this mesh; use one of %s",
			input.Shorten(name), other.Dimension, what, input.List(names))
	}
	return nil, at.Errorf("unknown %s %q; %s", what, input.Shorten(name), input.Suggest(name, names))
}

// facets returns the sides of cells that a boundary consists of.
func (b *body) facets(at input.Place, g *mesh.Group) ([]mesh.Facet, error) {
	facets, err := b.Facets(g.Elements)
	if err != nil {
		return nil, at.Errorf("in %q, %v; mesh the boundary together with the body", g.Name, err)
	}
	return facets, nil
}

func (b *body) locate(p mesh.Point) (mesh.Location, bool) {
	if b.locator == nil {
		b.locator = b.Locator()
	}
	return b.locator.Locate(p)
}

// extent returns the corners of the smallest box that holds the mesh, and the longest side of that.
func (b *body) extent() (lo, hi mesh.Point, longest float64) {
	lo, hi = b.Points[0], b.Points[0]
	for _, p := range b.Points {
		for axis, v := range p {
			lo[axis] = min(lo[axis], v)
			hi[axis] = max(hi[axis], v)
		}
	}
	return lo, hi, max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2])
}

// describe words a point of the mesh.
func (b *body) describe(p mesh.Point) string { return fmt.Sprintf("%.6g", p[:b.Dimension]) }

// describePoint is describe as a part of a sentence.
func (b *body) describePoint(p mesh.Point) string {
	return "the point " + b.describe(p) + " of the mesh"
}

// describeCell names the regions that hold a cell, or else its place.
func (b *body) describeCell(cell int32) string {
	var names []string
	for _, g := range b.Groups {
		if slices.Contains(g.Cells, cell) {
			names = append(names, g.Name)
		}
	}
	if names == nil {
		return "the cell at " + b.describe(b.Centre(b.Cells[cell])) + ", which is in no region"
	}
	return "region " + input.List(names)
}
