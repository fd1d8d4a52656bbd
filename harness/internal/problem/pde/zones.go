package pde

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// A zone is cells in which each define has one formula, and the deformation one branch.
type zone struct {
	cells []int32
	// chosen has, for each define by region, the index of its piece here, or -1 for none.
	chosen []int
	geometry
}

// findRegions returns the zones of the defines alone.
func (c *compiler) findRegions() ([]*zone, error) {
	zones := []*zone{{cells: c.body.AllCells(), chosen: make([]int, len(c.defines))}}
	for k, def := range c.defines {
		if def.byRegion == nil {
			continue
		}
		pieceOf := slices.Repeat([]int{-1}, len(c.body.Cells))
		for p, piece := range def.byRegion {
			g, err := c.body.find(piece.Place, "region", piece.part, c.body.Dimension, c.body.Dimension)
			if err != nil {
				return nil, err
			}
			for _, cell := range g.Cells {
				pieceOf[cell] = p
			}
		}
		var finer []*zone
		for _, z := range zones {
			for _, cells := range groupBy(z.cells, func(cell int32) int { return pieceOf[cell] }) {
				part := &zone{cells: cells, chosen: slices.Clone(z.chosen)}
				part.chosen[k] = pieceOf[cells[0]]
				finer = append(finer, part)
			}
		}
		zones = finer
	}
	return zones, nil
}

// groupBy gathers the items with equal keys. The groups, and the items in each, keep their order.
func groupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	index := map[K]int{}
	for _, item := range items {
		k := key(item)
		g, known := index[k]
		if !known {
			g = len(groups)
			index[k] = g
			groups = append(groups, nil)
		}
		groups[g] = append(groups[g], item)
	}
	return groups
}

// A view gives the names of formulas their meaning in one zone. It keeps the first fault.
type view struct {
	c    *compiler
	zone *zone
	geometry
	complexState bool
	// whole says that a field is its unknowns plus the value from which they are counted.
	whole   bool
	defined map[int]*symbolic.Node
	err     error
}

// moved returns the view in which coordinates and derivatives are those of the deformed body.
func (c *compiler) moved(z *zone) *view {
	return &view{c: c, zone: z, geometry: z.geometry, complexState: c.complex, whole: true, defined: map[int]*symbolic.Node{}}
}

// unmoved returns the view of the mesh as given, in which the state is real.
func (c *compiler) unmoved(z *zone) *view {
	return &view{c: c, zone: z, geometry: c.identity, defined: map[int]*symbolic.Node{}}
}

// node returns a formula in the variables of the compiler.
func (v *view) node(t typed) *symbolic.Node {
	n := v.c.From(t.Expr, func(j int) *symbolic.Node { return v.symbol(v.c.symbols[j]) })
	v.err = cmp.Or(v.err, v.c.fault(t))
	return n
}

// stateless is node for a formula that may use no field.
func (v *view) stateless(t typed) *symbolic.Node {
	n := v.node(t)
	if n.Roles()&symbolic.State != 0 {
		v.err = cmp.Or(v.err, t.errorf("uses a field, but it must be known before the solve; "+
			"write it in parameters and coordinates"))
		return v.c.Zero
	}
	return n
}

func (v *view) symbol(s symbol) *symbolic.Node {
	c := v.c
	switch s.meaning {
	case isParameter:
		return c.parameters[s.index]
	case isTime:
		return c.time
	case isCoordinate:
		return v.position[s.axis]
	case isDiameter:
		return c.diameter()
	case isField:
		state := c.state(assembly.Factor{Field: s.index}, v.complexState)
		if v.whole {
			return c.Add(state, c.level(s.index, 0))
		}
		return state
	case isDerivative:
		var summands []*symbolic.Node
		for k, cofactor := range v.cofactors[s.axis] {
			summands = append(summands, c.Mul(cofactor, c.state(derivative(s.index, k), v.complexState)))
		}
		return c.Mul(c.Add(summands...), c.Power(v.determinant, -1))
	}
	if v.defined[s.index] == nil {
		v.defined[s.index] = v.define(s.index)
	}
	return v.defined[s.index]
}

func derivative(field, axis int) assembly.Factor {
	return assembly.Factor{Field: field, Derivative: assembly.DX + assembly.Derivative(axis)}
}

func (v *view) define(k int) *symbolic.Node {
	def := v.c.defines[k]
	switch chosen := v.zone.chosen[k]; {
	case def.byRegion == nil:
		return v.node(def.whole)
	case chosen >= 0:
		return v.node(def.byRegion[chosen].typed)
	}
	b := v.c.body
	v.err = cmp.Or(v.err, def.Errorf("%s has no value in %s; give it one wherever it is used (the regions are %s)",
		def.name, b.describeCell(v.zone.cells[0]), input.List(b.names(b.Dimension, b.Dimension))))
	return v.c.One
}
