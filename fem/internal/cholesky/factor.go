package cholesky

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// PivotError reports the unknown at which a matrix proved not to be positive definite.
type PivotError struct{ Unknown int }

func (e *PivotError) Error() string { return fmt.Sprintf("pivot %d is not positive", e.Unknown) }

// Clique is what eliminating one connected set of unknowns adds to the rest:
// a symmetric matrix on Index, stored in full by rows.
type Clique struct {
	Last   int // the last unknown of the set
	Index  []int32
	Matrix []float64
}

// Workspace is memory that factorisations and solves can reuse. The zero value is ready.
type Workspace struct {
	stack   []float64
	buffers buffers
	vector  []float64 // the part of one in a front
}

// Factorize overwrites u, which holds the upper triangle of A at the offsets
// that Locate gives and zeros elsewhere, with the factor. If some unknowns are
// not eliminated, it returns what must be added to their block of A to make
// the Schur complement.
func (p *Pattern) Factorize(u []float64, w *Workspace) ([]Clique, error) {
	if len(w.stack) < p.stack {
		w.stack = lanes.Allocate(p.stack)
	}
	var cliques []Clique
	for s := range p.nodes {
		node := &p.nodes[s]
		m := len(node.border())
		f := front{
			panel:    u[node.panel:],
			update:   w.stack[node.update:],
			pivots:   node.size,
			order:    len(node.index),
			buffers:  &w.buffers,
			sequence: p.sequence,
		}
		f.clearUpdate()
		for _, c := range slices.Backward(node.children) {
			f.extendAdd(w.stack[p.nodes[c].update:], &p.nodes[c].inParent)
		}
		if bad := f.eliminate(); bad >= 0 {
			return nil, &PivotError{node.first + bad}
		}
		if node.isRoot() && m > 0 {
			cliques = append(cliques, Clique{node.first + node.size - 1, node.border(), mirror(f.update, m)})
		}
	}
	return cliques, nil
}

// mirror returns the symmetric matrix with the given upper triangle.
func mirror(upper []float64, m int) []float64 {
	full := make([]float64, m*m)
	for i := range m {
		for j := i; j < m; j++ {
			full[i*m+j] = upper[i*m+j]
			full[j*m+i] = upper[i*m+j]
		}
	}
	return full
}
