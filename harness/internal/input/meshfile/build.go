package meshfile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/input"
)

// rounding is the distance, as a fraction of the size of the body, below which two coordinates count as the same.
const rounding = 1e-10

// A builder makes a mesh of a listing. Its cells are the elements of the highest dimension, and its points their corners.
type builder struct {
	*listing
	file input.Place
	// errorAt places a fault of one element.
	errorAt func(position int, message string) error

	mesh    mesh.Mesh
	notices []string
	size    float64 // the longest side of a box around the body
	kept    []int32 // for each point of the listing, its index in the mesh, or -1
	groups  map[key]*mesh.Group
}

func (b *builder) build() (*mesh.Mesh, []string, error) {
	for _, e := range b.elements {
		b.mesh.Dimension = max(b.mesh.Dimension, e.kind.shape.Dimension())
	}
	if b.mesh.Dimension == 0 {
		return nil, nil, b.file.Errorf("the file has no cells; mesh the geometry before you save it, as gmsh -2 or gmsh -3 does, " +
			"and put the body in a physical group if anything is in one")
	}
	b.keepPoints()
	if err := b.flatten(); err != nil {
		return nil, nil, err
	}
	if err := b.addElements(); err != nil {
		return nil, nil, err
	}
	b.listGroups()
	b.noticeSeams()
	if b.curved {
		b.notice("its elements are curved, and only their corners are used, so their sides are straight")
	}
	return &b.mesh, b.notices, nil
}

func (b *builder) notice(format string, args ...any) {
	b.notices = append(b.notices, b.file.File+": "+fmt.Sprintf(format, args...))
}

func (b *builder) isCell(e *element) bool { return e.kind.shape.Dimension() == b.mesh.Dimension }

// keepPoints keeps the corners of the cells, in the order of the file.
func (b *builder) keepPoints() {
	used := make([]bool, len(b.points))
	for k := range b.elements {
		if e := &b.elements[k]; b.isCell(e) {
			for _, point := range b.cornersOf(e) {
				used[point] = true
			}
		}
	}
	b.kept = slices.Repeat([]int32{-1}, len(b.points))
	for k, point := range b.points {
		if used[k] {
			b.kept[k] = int32(len(b.mesh.Points))
			b.mesh.Points = append(b.mesh.Points, point)
		}
	}
}

// flatten drops the coordinates past the dimension of the cells, which must be the same at all points.
func (b *builder) flatten() error {
	lo, hi := b.mesh.Points[0], b.mesh.Points[0]
	for _, point := range b.mesh.Points {
		for axis, x := range point {
			lo[axis] = min(lo[axis], x)
			hi[axis] = max(hi[axis], x)
			b.size = max(b.size, hi[axis]-lo[axis])
		}
	}
	for axis := b.mesh.Dimension; axis < 3; axis++ {
		if hi[axis]-lo[axis] > rounding*b.size {
			return b.errorNotFlat()
		}
		if math.Abs(lo[axis]) > rounding*b.size {
			b.notice("the mesh lies at %c = %g, and that coordinate is dropped", "xyz"[axis], lo[axis])
		}
		for k := range b.mesh.Points {
			b.mesh.Points[k][axis] = 0
		}
	}
	return nil
}

func (b *builder) errorNotFlat() error {
	if b.mesh.Dimension == 1 {
		return b.file.Errorf("the mesh is a curve that does not run along x; if the body is a surface, put it in a " +
			"Physical Surface, since Gmsh saves only what is in a group, and mesh it with gmsh -2")
	}
	return b.file.Errorf("the mesh is a surface in space, and a plane mesh must have one value of z; if the body is a solid, " +
		"put it in a Physical Volume, since Gmsh saves only what is in a group, and mesh it with gmsh -3")
}

// renumber returns an element in the numbering of the mesh. It reports false if a corner is not a point of the mesh.
func (b *builder) renumber(e *element) (mesh.Element, bool) {
	renumbered := mesh.Element{Shape: e.kind.shape}
	for k, point := range b.cornersOf(e) {
		renumbered.Vertices[k] = b.kept[point]
	}
	return renumbered, !slices.Contains(renumbered.Corners(), -1)
}

// identity is the same for all the listings of an element, in whatever order they have its corners.
func identity(e mesh.Element) mesh.Element {
	slices.Sort(e.Corners())
	return e
}

// addElements makes the cells and fills the groups. What is listed several times is taken once.
func (b *builder) addElements() error {
	b.groups = map[key]*mesh.Group{}
	cells := make(map[mesh.Element]int32, len(b.elements))
	type membership struct {
		group   int
		element mesh.Element
	}
	seen := map[membership]bool{}
	detached := map[key]bool{}

	for k := range b.elements {
		e := &b.elements[k]
		renumbered, attached := b.renumber(e)
		id := identity(renumbered)
		if _, known := cells[id]; b.isCell(e) && !known {
			cells[id] = int32(len(b.mesh.Cells))
			if err := b.addCell(renumbered, e); err != nil {
				return err
			}
		}
		for _, number := range e.groups {
			group := key{e.kind.shape.Dimension(), number}
			switch {
			case !attached:
				detached[group] = true
			case b.isCell(e):
				b.group(group).Cells = append(b.group(group).Cells, cells[id])
			case !seen[membership{number, id}]:
				seen[membership{number, id}] = true
				b.group(group).Elements = append(b.group(group).Elements, renumbered)
			}
		}
	}

	if len(detached) > 0 {
		b.notice("what touches no cell is left out of the groups %s; "+
			"if it belongs to the body, embed it there or put that part of the body in a physical group", b.list(detached))
	}
	b.noticeEmptyGroups(detached)
	return nil
}

func (b *builder) addCell(cell mesh.Element, listed *element) error {
	b.mesh.Cells = append(b.mesh.Cells, cell)
	if b.mesh.Orientation(int32(len(b.mesh.Cells)-1)) != 0 {
		return nil
	}
	centre := b.mesh.Centre(cell)
	return b.errorAt(listed.position, fmt.Sprintf("the %v at %.6g (element %d) is flat or folded; "+
		"repair the geometry there, or mesh it more finely", cell.Shape, centre[:b.mesh.Dimension], listed.tag))
}

func (b *builder) group(k key) *mesh.Group {
	if b.groups[k] == nil {
		b.groups[k] = &mesh.Group{Name: b.name(k), Number: k.number, Dimension: k.dimension}
	}
	return b.groups[k]
}

// name returns a group's name, or its number if it has none.
func (b *builder) name(group key) string { return cmp.Or(b.names[group], strconv.Itoa(group.number)) }

func sortedKeys[V any](groups map[key]V) []key {
	return slices.SortedFunc(maps.Keys(groups), func(a, b key) int {
		return cmp.Or(cmp.Compare(a.dimension, b.dimension), cmp.Compare(a.number, b.number))
	})
}

func (b *builder) list(groups map[key]bool) string {
	var names []string
	for _, group := range sortedKeys(groups) {
		names = append(names, b.name(group))
	}
	return input.List(names)
}

func (b *builder) noticeEmptyGroups(detached map[key]bool) {
	empty := map[key]bool{}
	for group := range b.names {
		if b.groups[group] == nil && !detached[group] {
			empty[group] = true
		}
	}
	if len(empty) > 0 {
		b.notice("the groups %s have no elements; version 2.2 loses its groups if it is saved with -save_all", b.list(empty))
	}
}

// listGroups hands the groups to the mesh, by dimension and number.
func (b *builder) listGroups() {
	for _, k := range sortedKeys(b.groups) {
		group := b.groups[k]
		slices.Sort(group.Cells)
		group.Cells = slices.Compact(group.Cells)
		b.mesh.Groups = append(b.mesh.Groups, *group)
	}
}

// noticeSeams tells of points that coincide, as they do where two parts were meshed apart and never joined.
func (b *builder) noticeSeams() {
	taken := make(map[mesh.Point]bool, len(b.mesh.Points))
	var doubles []mesh.Point
	for _, point := range b.mesh.Points {
		var rounded mesh.Point
		for axis, x := range point {
			rounded[axis] = math.Round(x / (rounding * b.size))
		}
		if taken[rounded] {
			doubles = append(doubles, point)
		}
		taken[rounded] = true
	}
	if len(doubles) > 0 {
		b.notice("the cells are not joined at %d points, such as %.6g, where two nodes coincide; "+
			"unless that is a crack, join the parts with Coherence in the .geo file", len(doubles), doubles[0][:b.mesh.Dimension])
	}
}
