package piecewise

import (
	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
)

// A chain is a library whose cells are boxes in the parameters and the time. A trajectory
// passes from cell to cell, and its state and its rate are projected onto each new space.
type chain struct {
	shared.Unsteady
	task   *shared.Task
	tree   *partition.Tree
	pieces []*reducedbasis.Piece
	// transfers has the projection for each pair of cells that a trajectory can meet one after the other.
	transfers map[border][][]float64
	note      string
	online    passage
}

type border struct{ from, to int }

// A passage is the working memory of one query.
type passage struct {
	point          []float64
	state, earlier reducedbasis.State
}

func newChain(task *shared.Task, tree *partition.Tree, pieces []*reducedbasis.Piece, note string) *chain {
	c := &chain{task: task, tree: tree, pieces: pieces, transfers: map[border][][]float64{}, note: note}
	for from, earlier := range pieces {
		for to, later := range pieces {
			if earlier.End == later.First && shareParameters(tree.Boxes[from], tree.Boxes[to]) {
				c.transfers[border{from, to}] = later.Transfer(earlier)
			}
		}
	}
	return c
}

// shareParameters reports whether some y belongs to both boxes. A point on a cut belongs only to the upper side.
func shareParameters(a, b fem.Box) bool {
	for j := range a.Dim() - 1 {
		hasRange := a.Lo[j] < a.Hi[j]
		if hasRange && max(a.Lo[j], b.Lo[j]) >= min(a.Hi[j], b.Hi[j]) {
			return false
		}
	}
	return true
}

func (c *chain) Cells() []shared.Cell {
	cells := make([]shared.Cell, len(c.pieces))
	for k, piece := range c.pieces {
		cells[k] = reducedbasis.Cells(c.task, piece.Basis())[0]
		cells[k].Box = c.tree.Boxes[k]
	}
	return cells
}

func (c *chain) Note() string { return c.note }

// Points implements shared.HyperReduced.
func (c *chain) Points() (most int) {
	for _, piece := range c.pieces {
		most = max(most, piece.Points())
	}
	return most
}

// Evolve implements shared.Evolver.
func (c *chain) Evolve(y []float64, cells []int, coefficients [][]float64) error {
	c.evolve(&c.online, y, cells, coefficients)
	return nil
}

// evolve answers for the first len(cells) stored times.
func (c *chain) evolve(p *passage, y []float64, cells []int, coefficients [][]float64) {
	for first := 0; first < len(cells); {
		p.point = append(p.point[:0], y...)
		p.point = append(p.point, c.task.Times[first])
		cell := c.tree.Locate(p.point)
		piece := c.pieces[cell]

		p.state, p.earlier = p.earlier, p.state
		p.state.Reset(min(len(piece.Basis()), len(coefficients[first])))
		if first > 0 {
			transfer := c.transfers[border{cells[first-1], cell}]
			for i, u := range p.earlier.U {
				dense.AddScaled(p.state.U, u, transfer[i])
				dense.AddScaled(p.state.V, p.earlier.V[i], transfer[i])
			}
		}
		end := min(piece.End, len(cells))
		piece.Advance(y, &p.state, first, coefficients[first:end])
		for k := first; k < end; k++ {
			cells[k] = cell
		}
		first = end
	}
}
