package pde

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// An integrand is a formula that multiplies a test factor, and that no matrix or load can hold.
type integrand struct {
	formula *symbolic.Node
	test    assembly.Factor
	origin  typed
}

// A remainder is what is left of an integral once its affine terms are taken out.
type remainder struct {
	integrand
	over *assembly.Domain
}

// A bundle is cells, or facets, on each of which the same integrands remain. It becomes one pointwise term.
type bundle struct {
	assembly.Domain
	integrands []integrand
}

// bundles sorts the cells and the facets of some remainders, so that none is in two bundles.
func bundles(remainders []remainder) (all []bundle) {
	cells := func(d *assembly.Domain) []int32 { return d.Cells }
	for _, group := range sharing(remainders, cells) {
		all = append(all, bundle{assembly.Domain{Cells: group.items}, group.integrands})
	}
	facets := func(d *assembly.Domain) []mesh.Facet { return d.Facets }
	for _, group := range sharing(remainders, facets) {
		all = append(all, bundle{assembly.Domain{Facets: group.items}, group.integrands})
	}
	return all
}

// A shared is items with the same integrands.
type shared[T any] struct {
	items      []T
	integrands []integrand
}

// sharing groups the items of the remainders' domains by the integrands that they have.
func sharing[T comparable](remainders []remainder, itemsOf func(*assembly.Domain) []T) (groups []shared[T]) {
	// A list of integrands is known by its index, and each but the empty first is an earlier one with one more.
	type extension struct {
		list    int
		formula *symbolic.Node
		test    assembly.Factor
	}
	lists := [][]integrand{nil}
	extended := map[extension]int{}
	listOf := map[T]int{}
	var items []T
	for _, r := range remainders {
		for _, item := range itemsOf(r.over) {
			step := extension{listOf[item], r.formula, r.test}
			if step.list == 0 {
				items = append(items, item)
			}
			if extended[step] == 0 {
				extended[step] = len(lists)
				lists = append(lists, append(slices.Clip(lists[step.list]), r.integrand))
			}
			listOf[item] = extended[step]
		}
	}
	for _, group := range groupBy(items, func(item T) int { return listOf[item] }) {
		groups = append(groups, shared[T]{group, lists[listOf[group[0]]]})
	}
	return groups
}

// pointwiseTerms returns the terms of what remains of a weak form.
func (c *compiler) pointwiseTerms(form *weakForm) (terms []affine.Pointwise, err error) {
	for derivative, remainders := range form.pointwise {
		for _, b := range bundles(remainders) {
			term, err := c.integrated(b, affine.Part(derivative))
			if err != nil {
				return nil, err
			}
			terms = append(terms, term)
		}
	}
	return terms, nil
}

// integrated returns the term whose points are the quadrature points of a bundle.
func (c *compiler) integrated(b bundle, part affine.Part) (affine.Pointwise, error) {
	k, err := c.newKernel(b.integrands)
	if err != nil {
		return affine.Pointwise{}, err
	}
	term := c.termOf(k, part)
	maps := c.chooseMaps(k, &term.Pointwise)
	if err := c.reserve(b.Domain, k, maps, &term.Pointwise); err != nil {
		return term, err
	}
	addData := c.dataAdder(k, &term.Pointwise)
	isPinned := c.isPinned()
	parts := chunks(b.Domain)
	var ends []int
	for _, d := range parts {
		table := c.space.Tabulate(d)
		if err := addData(&table.Points); err != nil {
			return term, err
		}
		term.Weights = append(term.Weights, table.Weights...)
		ends = append(ends, term.Points())
		for m, of := range maps {
			c.addRows(&term.Maps[m], of, table, isPinned)
		}
	}
	space := c.space
	term.Locate = func(point int) string {
		k, _ := slices.BinarySearch(ends, point+1)
		at := space.Tabulate(parts[k]).At
		return c.body.describePoint(at[len(at)-(ends[k]-point)])
	}
	return term, nil
}

// A mapOf says what a matrix of a pointwise term holds.
type mapOf struct {
	probe
	// free says that it lacks the pinned unknowns. A term reads their values, but adds nothing to the equations that set them.
	free bool
}

// chooseMaps lists the matrices that a kernel needs, each once, and tells the term their indices.
func (c *compiler) chooseMaps(k *kernel, term *equation.Pointwise) (maps []mapOf) {
	indexOf := func(m mapOf) int {
		if !slices.Contains(maps, m) {
			maps = append(maps, m)
		}
		return slices.Index(maps, m)
	}
	for _, p := range k.inputs {
		term.Inputs = append(term.Inputs, indexOf(mapOf{probe: p}))
	}
	for _, p := range k.tests {
		term.Into = append(term.Into, indexOf(mapOf{p, c.hasPinned[p.Field]}))
	}
	return maps
}

// reserve gives a term the room for the points of a domain, unless the machine lacks it. The first piece stands for all.
func (c *compiler) reserve(d assembly.Domain, k *kernel, maps []mapOf, term *equation.Pointwise) error {
	first := c.space.Tabulate(assembly.Domain{Cells: d.Cells[:min(1, len(d.Cells))], Facets: d.Facets[:min(1, len(d.Facets))]})
	points := len(first.At) * (len(d.Cells) + len(d.Facets))
	entries := make([]int, len(maps))
	total := 0
	for m, of := range maps {
		nodes, _ := c.space.NodesOn(of.Field, c.body.Cells[first.Cells[0]:][:1]) // a cell of the mesh always has its nodes
		entries[m] = points * len(nodes)
		total += entries[m]
	}
	c.pointwiseBytes += affine.PointwiseBytes(points, len(maps)+len(k.data), total)
	if err := c.checkPointwiseMemory(points, slices.Max(append(entries, 0))); err != nil {
		return err
	}
	term.Weights = make([]float64, 0, points)
	for _, count := range entries {
		term.Maps = append(term.Maps, equation.Map{
			Start: make([]int32, 1, points+1),
			Col:   make([]int32, 0, count),
			Val:   make([]float64, 0, count),
		})
	}
	return nil
}

// addRows gives a matrix a row for each point of a table. The columns of a row increase.
func (c *compiler) addRows(m *equation.Map, of mapOf, table *assembly.Table, isPinned []bool) {
	type entry struct {
		unknown int32
		value   float64
	}
	var row []entry
	for point := range table.At {
		row = row[:0]
		unknowns, values := table.Probe(of.Factor, point)
		for k, i := range unknowns {
			if values[k] != 0 && (!of.free || !isPinned[i]) {
				row = append(row, entry{i, values[k]})
			}
		}
		slices.SortFunc(row, func(a, b entry) int { return cmp.Compare(a.unknown, b.unknown) })
		for _, e := range row {
			m.Col = append(m.Col, c.entryOf(e.unknown, of.imaginary))
			m.Val = append(m.Val, e.value)
		}
		m.Start = append(m.Start, int32(len(m.Col)))
	}
}

// entryOf returns where the real or the imaginary part of an unknown is in a state.
func (c *compiler) entryOf(unknown int32, imaginary bool) int32 {
	if imaginary {
		return unknown + int32(c.space.Unknowns())
	}
	return unknown
}

// interpolated returns the term that adds a value at each of some nodes, times the weight of its unknown.
func (c *compiler) interpolated(r nodalRest, part affine.Part, weight func(unknown int32) float64) (affine.Pointwise, error) {
	k, err := c.newKernel([]integrand{r.integrand})
	if err != nil {
		return affine.Pointwise{}, err
	}
	term := c.termOf(k, part)
	at := c.nodeSites(r.nodes).Points
	for _, n := range r.nodes {
		term.Weights = append(term.Weights, weight(c.space.Unknown(r.test.Field, n.node)))
	}
	for index, test := range k.tests {
		m := equation.Map{Start: []int32{0}, Val: slices.Repeat([]float64{1}, len(r.nodes))}
		for _, n := range r.nodes {
			m.Col = append(m.Col, c.entryOf(c.space.Unknown(test.Field, n.node), test.imaginary))
			m.Start = append(m.Start, int32(len(m.Col)))
		}
		term.Maps = append(term.Maps, m)
		term.Into = append(term.Into, index)
	}
	term.Locate = func(point int) string { return c.body.describePoint(at.At[point]) }
	return term, c.dataAdder(k, &term.Pointwise)(at)
}
