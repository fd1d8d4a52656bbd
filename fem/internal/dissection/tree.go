package dissection

import (
	"cmp"
	"slices"
)

// A tree is an elimination tree, or a forest. Its nodes are steps of the
// elimination, so that a parent is greater than its children.
type tree []step

type step struct {
	parent int32
	size   int  // the unknowns that it eliminates, with the steps merged into it
	border int  // the later unknowns that they couple to in the factor
	merged bool // into its parent's supernode
}

// newTree returns the tree of the first n steps of an order of g. Row k of the
// factor has an entry in every column on the paths from k's neighbours up to k
// (Liu, SIAM J. Matrix Anal. Appl. 11, 1990).
func newTree(g *weighted, order []int32, n int) tree {
	place := make([]int32, len(order))
	parent := nones(len(order))
	seenBy := nones(len(order))
	border := make([]int32, len(order))
	for k, v := range order {
		place[v] = int32(k)
	}
	for k, v := range order {
		k, weight := int32(k), g.weight[v]
		for _, w := range g.Neighbours(v) {
			for i := place[w]; i < k && seenBy[i] != k; i = parent[i] {
				if parent[i] == none {
					parent[i] = k
				}
				seenBy[i] = k
				border[i] += weight
			}
		}
	}
	t := make(tree, n)
	for k := range t {
		t[k] = (step{parent: parent[k], size: int(g.weight[order[k]]), border: int(border[k])})
		if int(parent[k]) >= n {
			t[k].parent = none
		}
	}
	return t
}

// widest is the size at which a supernode stops growing. A panel stores its
// diagonal block in full, so that a wide one wastes much.
const widest = 256

// amalgamate merges a supernode into its parent where that stores few zeros
// (Ashcraft and Grimes, ACM TOMS 15, 1989). The allowance grows with the update
// matrix that is saved, and the children with the widest borders come first.
func (t tree) amalgamate(allowance int) {
	var children []*step
	for k := range t {
		if t[k].parent != none {
			children = append(children, &t[k])
		}
	}
	slices.SortStableFunc(children, func(a, b *step) int { return cmp.Or(cmp.Compare(a.parent, b.parent), b.border-a.border) })
	for _, child := range children {
		parent := &t[child.parent]
		zeros := child.size * (parent.size + parent.border - child.border)
		child.merged = zeros <= allowance+child.border*child.border/128 && child.size < widest
		if child.merged {
			parent.size += child.size
		}
	}
}

// postorder returns the steps of each supernode, every subtree in one stretch with its root last.
func (t tree) postorder() (supernodes [][]int32) {
	steps, children := make([][]int32, len(t)), make([][]int32, len(t)+1) // the roots come first in children
	top := make([]int32, len(t))
	for k := int32(len(t)) - 1; k >= 0; k-- {
		switch parent := t[k].parent; {
		case t[k].merged:
			top[k] = top[parent]
		case parent == none:
			top[k] = k
			children[0] = append(children[0], k)
		default:
			top[k], children[1+top[parent]] = k, append(children[1+top[parent]], k)
		}
	}
	for k, s := range top {
		steps[s] = append(steps[s], int32(k))
	}
	slices.Reverse(children[0]) // the trees keep their order
	for stack := children[0]; len(stack) > 0; {
		s := stack[len(stack)-1]
		stack = append(stack[:len(stack)-1], children[1+s]...)
		supernodes = append(supernodes, steps[s])
	}
	slices.Reverse(supernodes)
	return supernodes
}
