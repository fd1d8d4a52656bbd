// Package partition cuts a box of parameters into cells.
package partition

import "github.com/rombench/rombench/fem"

// Tree is a partition made by cutting cells in two, again and again. Finding a
// cell takes one comparison for each level.
type Tree struct {
	Boxes  []fem.Box
	nodes  []node
	leaves []int // the node of each cell
}

// A node is either a cut or a cell.
type node struct {
	// A cut is where parameter j equals at. Its children are the nodes below and below+1.
	j     int
	at    float64
	below int
	// If below is 0, the node is this cell.
	cell int
}

// Whole returns the partition with one cell.
func Whole(box fem.Box) *Tree {
	return &Tree{Boxes: []fem.Box{box}, nodes: []node{{}}, leaves: []int{0}}
}

// Split cuts a cell where parameter j equals at. The lower half keeps the
// cell's number, and Split returns that of the upper half.
func (t *Tree) Split(cell, j int, at float64) int {
	upper := len(t.Boxes)
	below := len(t.nodes)
	t.nodes[t.leaves[cell]] = node{j: j, at: at, below: below}
	t.nodes = append(t.nodes, node{cell: cell}, node{cell: upper})
	lo, hi := t.Boxes[cell].Split(j, at)
	t.Boxes[cell] = lo
	t.leaves[cell] = below
	t.Boxes = append(t.Boxes, hi)
	t.leaves = append(t.leaves, below+1)
	return upper
}

// Locate returns the cell of y. A point on a cut belongs to the upper side.
func (t *Tree) Locate(y []float64) int {
	n := &t.nodes[0]
	for n.below != 0 {
		if y[n.j] < n.at {
			n = &t.nodes[n.below]
		} else {
			n = &t.nodes[n.below+1]
		}
	}
	return n.cell
}

// Cuts lists, in ascending order, where one direction is cut.
type Cuts struct {
	J  int
	At []float64
}

// Tensor returns the product partition, as a balanced tree. Its cells are
// numbered in lexicographic order, the first of the directions slowest.
func Tensor(box fem.Box, directions []Cuts) *Tree {
	t := Whole(box)
	var order []int // the finished cells, in lexicographic order
	// cut makes the cuts that are left of the first direction, the middle one first, and goes on to the next direction.
	var cut func(cell int, at []float64, directions []Cuts)
	cut = func(cell int, at []float64, directions []Cuts) {
		middle := len(at) / 2
		switch {
		case len(at) > 0:
			upper := t.Split(cell, directions[0].J, at[middle])
			cut(cell, at[:middle], directions)
			cut(upper, at[middle+1:], directions)
		case len(directions) > 1:
			cut(cell, directions[1].At, directions[1:])
		default:
			order = append(order, cell)
		}
	}
	// An empty first direction lets the recursion start even if there is no other.
	cut(0, nil, append([]Cuts{{}}, directions...))
	t.renumber(order)
	return t
}

// renumber gives the cell order[k] the number k.
func (t *Tree) renumber(order []int) {
	boxes, leaves := t.Boxes, t.leaves
	t.Boxes, t.leaves = nil, nil
	for k, cell := range order {
		t.nodes[leaves[cell]].cell = k
		t.Boxes = append(t.Boxes, boxes[cell])
		t.leaves = append(t.leaves, leaves[cell])
	}
}
