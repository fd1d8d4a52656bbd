package pde

import (
	"cmp"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
	"github.com/rombench/rombench/shared/sampling"
)

// geometry is a map φ from the mesh to the body, whose Jacobian is J.
type geometry struct {
	position    []*symbolic.Node
	determinant *symbolic.Node
	// cofactors is det J · J⁻ᵀ. It takes a normal to the body's, with the length by which the area grows.
	cofactors [][]*symbolic.Node
}

func (c *compiler) newGeometry(position []*symbolic.Node) geometry {
	// A Jacobian of lower order is padded with the identity, so that one formula serves.
	var jacobian [3][3]*symbolic.Node
	for i := range 3 {
		for k := range 3 {
			switch {
			case i < len(position) && k < len(position):
				jacobian[i][k] = c.node(formula.Derivative(position[i].Expr(), c.index(coordinateSlot+k)))
			case i == k:
				jacobian[i][k] = c.One
			default:
				jacobian[i][k] = c.Zero
			}
		}
	}
	entry := func(i, k int) *symbolic.Node { return jacobian[i%3][k%3] }
	g := geometry{position: position, determinant: c.Zero, cofactors: make([][]*symbolic.Node, len(position))}
	for i := range position {
		for k := range position {
			cofactor := c.Sub(c.Mul(entry(i+1, k+1), entry(i+2, k+2)), c.Mul(entry(i+1, k+2), entry(i+2, k+1)))
			g.cofactors[i] = append(g.cofactors[i], cofactor)
		}
		g.determinant = c.Add(g.determinant, c.Mul(entry(i, 0), g.cofactors[i][0]))
	}
	return g
}

// findZones cuts the mesh by the regions of the defines, and then by the branches of the deformation.
func (c *compiler) findZones() error {
	var coordinates []*symbolic.Node
	for axis := range c.body.Dimension {
		coordinates = append(coordinates, c.coordinate(axis))
	}
	c.identity = c.newGeometry(coordinates)
	regions, err := c.findRegions()
	if err != nil {
		return err
	}
	for _, region := range regions {
		if err := c.addZones(region); err != nil {
			return err
		}
	}
	c.zoneOf = make([]*zone, len(c.body.Cells))
	for _, z := range c.zones {
		for _, cell := range z.cells {
			c.zoneOf[cell] = z
		}
	}
	if c.deform == nil {
		return nil
	}
	return c.checkWhole()
}

func (c *compiler) addZones(region *zone) error {
	if c.deform == nil {
		region.geometry = c.identity
		c.zones = append(c.zones, region)
		return nil
	}
	v := c.unmoved(region)
	var position []*symbolic.Node
	for _, t := range c.deform {
		n := v.stateless(t)
		if n.Complex() || slices.Contains(n.Variables(symbolic.Position), c.diameter()) {
			return cmp.Or(v.err, t.errorf("is complex, or uses diameter; write it in parameters and coordinates"))
		}
		if slices.Contains(n.Variables(symbolic.Parameter), c.time) {
			return t.errorf("uses the time t, but the body must keep its shape while it is stepped; remove t")
		}
		position = append(position, n)
	}
	if v.err != nil {
		return v.err
	}
	patches, err := split(c, region.cells, c.cellSites, position, together(c.deform))
	if err != nil {
		return err
	}
	for _, p := range patches {
		if c.Switch(p.formulas, nil) != nil {
			return together(c.deform).errorf("has a kink or a jump inside the element at %s; put it on the sides of cells",
				c.body.describe(c.body.Centre(c.body.Cells[p.items[0]])))
		}
		z := &zone{cells: p.items, chosen: region.chosen, geometry: c.newGeometry(p.formulas)}
		c.zones = append(c.zones, z)
		if err := cmp.Or(c.fault(together(c.deform)), c.checkUpright(z, c.probesOf(z.determinant))); err != nil {
			return err
		}
	}
	return nil
}

// probesOf returns points that stand for the box, among them those at which the coefficients of the functions are extreme.
// There is no telling where a function that does not separate is extreme, so for that there are some random points too.
func (c *compiler) probesOf(functions ...*symbolic.Node) [][]float64 {
	const draws = 100
	var terms []symbolic.Term
	for _, n := range functions {
		terms = append(terms, c.Separate(n)...)
	}
	var coefficients []affine.Coefficient
	for _, t := range terms {
		coefficients = append(coefficients, affine.Coefficient{Expr: t.Coefficient.Expr()})
	}
	probes := c.box.ChooseProbes(coefficients)
	if c.Affine(terms) {
		return probes
	}
	return append(probes, sampling.Training(0, 0).Draw(draws, c.box.Domain.Box, c.box.Domain.Log)...)
}

// checkUpright refuses a deformation that flattens a cell of the zone, or turns it inside out, at one of the probes.
func (c *compiler) checkUpright(z *zone, probes [][]float64) error {
	cells := z.cells
	if z.determinant.Roles()&symbolic.Position == 0 {
		cells = cells[:1]
	}
	determinant := c.evaluator(z.determinant)
	for some := range slices.Chunk(cells, chunk) {
		at := c.cellSites(some).Points
		for _, y := range probes {
			if k := slices.IndexFunc(determinant(y, at)[0], func(v float64) bool { return !(v > 0) }); k >= 0 {
				return together(c.deform).errorf("flattens the element at %s or turns it inside out, at %s; "+
					"narrow the ranges, or mend the formulas", c.body.describe(c.body.Centre(c.body.Cells[at.Cells[k]])),
					c.box.Describe(y))
			}
		}
	}
	return nil
}

// checkUprightAt is checkUpright at some samples, for the zones in which each point of the mesh may have its own worst one.
func (c *compiler) checkUprightAt(samples [][]float64) error {
	samples = slices.Clone(samples)
	if !c.box.Time.Steady() {
		for i, y := range samples {
			samples[i] = append(slices.Clip(y), 0)
		}
	}
	for _, z := range c.zones {
		if z.determinant.Roles() != symbolic.Parameter|symbolic.Position {
			continue
		}
		if err := c.checkUpright(z, samples); err != nil {
			return err
		}
	}
	return nil
}

// checkWhole refuses a deformation that takes a vertex between two zones to two places.
func (c *compiler) checkWhole() error {
	type seam struct {
		a, b   *zone
		vertex int32
	}
	var seams []seam
	first := make([]*zone, len(c.body.Points))
	for cell, z := range c.zoneOf {
		for _, vertex := range c.body.Cells[cell].Corners() {
			first[vertex] = cmp.Or(first[vertex], z)
			if first[vertex] != z {
				seams = append(seams, seam{first[vertex], z, vertex})
			}
		}
	}
	lo, hi, longest := c.body.extent()
	for _, group := range groupBy(seams, func(s seam) [2]*zone { return [2]*zone{s.a, s.b} }) {
		at := &assembly.Points{}
		for _, s := range group {
			at.At = append(at.At, c.body.Points[s.vertex])
		}
		positions := slices.Concat(group[0].a.position, group[0].b.position)
		evaluate := c.evaluator(positions...)
		for _, y := range c.probesOf(positions...) {
			// The body may be in other units than the mesh, and a mesh file may have few digits.
			size := 0.0
			for _, ends := range evaluate(y, &assembly.Points{At: []mesh.Point{lo, hi}}) {
				size = max(size, math.Abs(ends[1]-ends[0]))
			}
			if k := farApart(evaluate(y, at), 1e-5*cmp.Or(size, longest)); k >= 0 {
				return together(c.deform).errorf("tears the body at %s, at %s; make its formulas agree where they meet",
					c.body.describe(at.At[k]), c.box.Describe(y))
			}
		}
	}
	return nil
}

// farApart returns a point at which the first half of the values differs from the second by more than a gap, or -1.
func farApart(values [][]float64, gap float64) int {
	half := len(values) / 2
	for q := range half {
		for k, v := range values[q] {
			if math.Abs(v-values[half+q][k]) > gap {
				return k
			}
		}
	}
	return -1
}

// stretch returns the factor by which the area of a facet with the given normal grows.
func (c *compiler) stretch(g geometry, normal []*symbolic.Node) *symbolic.Node {
	if c.deform == nil || len(g.position) == 1 {
		return c.One
	}
	square := c.Zero
	for _, row := range g.cofactors {
		component := c.Zero
		for k, cofactor := range row {
			component = c.Add(component, c.Mul(cofactor, normal[k]))
		}
		square = c.Add(square, c.Power(component, 2))
	}
	return c.Power(square, 0.5)
}

// A face is facets of one zone whose areas grow by one formula.
type face struct {
	facets  []mesh.Facet
	zone    *zone
	stretch *symbolic.Node
}

// faces sorts facets by their zones. Where the stretch does not separate for a general normal, it also sorts them
// by their directions, since with a constant normal it may. Those for which it still does not stay together.
func (c *compiler) faces(facets []mesh.Facet) (faces []face) {
	general := []*symbolic.Node{c.normal(0), c.normal(1), c.normal(2)}
	for _, inZone := range groupBy(facets, func(f mesh.Facet) *zone { return c.zoneOf[f.Cell] }) {
		z := c.zoneOf[inZone[0].Cell]
		stretch := c.stretch(z.geometry, general)
		if c.Affine(c.Separate(stretch)) {
			faces = append(faces, face{inZone, z, stretch})
			continue
		}
		var others []mesh.Facet
		for _, parallel := range groupBy(inZone, func(f mesh.Facet) mesh.Point { return rounded(c.direction(f)) }) {
			normal := general
			if n := c.direction(parallel[0]); n != (mesh.Point{}) {
				normal = []*symbolic.Node{c.real(n[0]), c.real(n[1]), c.real(n[2])}
			}
			if own := c.stretch(z.geometry, normal); c.Affine(c.Separate(own)) {
				faces = append(faces, face{parallel, z, own})
			} else {
				others = append(others, parallel...)
			}
		}
		if others != nil {
			faces = append(faces, face{others, z, stretch})
		}
	}
	return faces
}

// directionDigits is how finely directions are told apart. The coordinates in a mesh file are rounded.
const directionDigits = 1e10

func rounded(n mesh.Point) mesh.Point {
	for axis, v := range n {
		n[axis] = math.Round(v * directionDigits)
	}
	return n
}

// direction returns the normal of a flat facet, and zero for a warped one.
func (c *compiler) direction(f mesh.Facet) mesh.Point {
	normals := c.space.Tabulate(assembly.Domain{Facets: []mesh.Facet{f}}).Normals
	direction := normals[0]
	for axis, v := range direction {
		if slices.ContainsFunc(normals, func(n mesh.Point) bool { return math.Abs(n[axis]-v)*directionDigits > 1 }) {
			return mesh.Point{}
		}
		if math.Abs(v)*directionDigits < 0.5 {
			direction[axis] = 0
		}
	}
	return direction
}
