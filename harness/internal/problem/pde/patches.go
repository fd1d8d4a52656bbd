package pde

import (
	"slices"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

const (
	// chunk is the number of cells or facets whose quadrature points are held at a time.
	chunk = 1024
	// maxPatches limits the parts into which switches cut one zone.
	maxPatches = 10_000
)

// A patch is some cells, facets or nodes, with the form that formulas take on them.
type patch[T any] struct {
	items    []T
	formulas []*symbolic.Node
}

// sites are the points at which formulas are evaluated, for a list of items.
type sites struct {
	*assembly.Points
	ends []int // the points of item k are those from ends[k-1] up to ends[k]
}

func (c *compiler) cellSites(cells []int32) sites {
	s := sites{Points: &c.space.Tabulate(assembly.Domain{Cells: cells}).Points}
	for k, cell := range s.Cells {
		if k+1 == len(s.Cells) || s.Cells[k+1] != cell {
			s.ends = append(s.ends, k+1)
		}
	}
	return s
}

func (c *compiler) facetSites(facets []mesh.Facet) sites {
	s := sites{Points: &assembly.Points{}}
	for k := range facets {
		table := c.space.Tabulate(assembly.Domain{Facets: facets[k : k+1]})
		s.At = append(s.At, table.At...)
		s.Normals = append(s.Normals, table.Normals...)
		s.Diameters = append(s.Diameters, table.Diameters...)
		s.ends = append(s.ends, len(s.At))
	}
	return s
}

// split cuts the items into patches. Where a switch, such as step(x - 0.5), takes one branch at all sites of an item
// and for all parameters, the formulas of its patch have that branch in its place. Faults are put down to the origin.
func split[T any](c *compiler, items []T, sitesOf func([]T) sites, formulas []*symbolic.Node, origin typed) ([]patch[T], error) {
	var patches []patch[T]
	var cut func(p patch[T], undecided []*symbolic.Node)
	cut = func(p patch[T], undecided []*symbolic.Node) {
		next := c.Switch(p.formulas, undecided)
		if next == nil || c.Err != nil || len(patches) > maxPatches {
			patches = append(patches, p)
			return
		}
		for side, items := range bySide(c, p.items, sitesOf, next) {
			switch side := symbolic.Side(side); {
			case items == nil:
			case side == symbolic.Undecided:
				cut(patch[T]{items, p.formulas}, append(slices.Clip(undecided), next))
			default:
				branch := map[*symbolic.Node]*symbolic.Node{next: c.Branch(next, side)}
				cut(patch[T]{items, c.Substitute(p.formulas, branch)}, undecided)
			}
		}
	}
	cut(patch[T]{items, formulas}, nil)
	if len(patches) > maxPatches {
		return nil, origin.errorf("cuts the mesh into more than the limit of %d parts; use fewer of step, sign, abs, min and max",
			maxPatches)
	}
	return patches, c.fault(origin)
}

// bySide sorts items by the branch that a switch takes on them.
func bySide[T any](c *compiler, items []T, sitesOf func([]T) sites, n *symbolic.Node) (sorted [symbolic.Above + 1][]T) {
	terms := c.Separate(c.Decider(n))
	var weights []*symbolic.Node
	for _, t := range terms {
		if t.Rest != c.One {
			sorted[symbolic.Undecided] = items
			return sorted
		}
		weights = append(weights, t.Weight)
	}
	evaluate := c.evaluator(weights...)
	sides := make([]symbolic.Side, len(items))
	parallel.Ranges(len(items), chunk, func(lo, hi int) {
		at := sitesOf(items[lo:hi])
		values := evaluate(nil, at.Points)
		decider := func(point int) (sum symbolic.Interval) {
			for q, t := range terms {
				sum = sum.Plus(t.Coefficient.Bounds().Times(symbolic.Point(values[q][point])))
			}
			return sum
		}
		start := 0
		for k, end := range at.ends {
			all := decider(start)
			for point := start + 1; point < end; point++ {
				all = all.Hull(decider(point))
			}
			sides[lo+k] = n.Side(all)
			start = end
		}
	})
	for k, side := range sides {
		sorted[side] = append(sorted[side], items[k])
	}
	return sorted
}

// An extent is a patch of cells or of facets, as the assembler takes it.
type extent struct {
	assembly.Domain
	formulas []*symbolic.Node
}

// chunks cuts a domain into parts whose quadrature points take little memory.
func chunks(d assembly.Domain) (parts []assembly.Domain) {
	for cells := range slices.Chunk(d.Cells, chunk) {
		parts = append(parts, assembly.Domain{Cells: cells})
	}
	for facets := range slices.Chunk(d.Facets, chunk) {
		parts = append(parts, assembly.Domain{Facets: facets})
	}
	return parts
}

// overCells returns the patches of some integrands over cells. See gives the view of a zone.
func (c *compiler) overCells(
	cells []int32, see func(*zone) *view, integrands func(*view) []*symbolic.Node, origin typed,
) (extents []extent, err error) {
	for _, inZone := range groupBy(cells, func(cell int32) *zone { return c.zoneOf[cell] }) {
		v := see(c.zoneOf[inZone[0]])
		formulas := integrands(v)
		if v.err != nil {
			return nil, v.err
		}
		patches, err := split(c, inZone, c.cellSites, formulas, origin)
		if err != nil {
			return nil, err
		}
		for _, p := range patches {
			extents = append(extents, extent{assembly.Domain{Cells: p.items}, p.formulas})
		}
	}
	return extents, nil
}

// overFacets returns the patches of the integrand that, over facets of the mesh, gives the integral of t over the body's.
func (c *compiler) overFacets(facets []mesh.Facet, t typed) (extents []extent, err error) {
	for _, f := range c.faces(facets) {
		v := c.moved(f.zone)
		integrand := c.Mul(v.node(t), f.stretch)
		if v.err != nil {
			return nil, v.err
		}
		patches, err := split(c, f.facets, c.facetSites, []*symbolic.Node{integrand}, t)
		if err != nil {
			return nil, err
		}
		for _, p := range patches {
			extents = append(extents, extent{assembly.Domain{Facets: p.items}, p.formulas})
		}
	}
	return extents, nil
}
