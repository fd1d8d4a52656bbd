package assembly

import (
	"slices"

	"github.com/rombench/rombench/fem/internal/element"
)

// Table has the quadrature points of a domain, piece by piece, and gives the fields at them.
// It serves integrands that are not linear. It may be used by several goroutines at once.
type Table struct {
	Points
	space  *Space
	frames []frame
	// first has the index of the first point of each piece.
	first []int
}

// Tabulate returns the table of a domain.
func (s *Space) Tabulate(d Domain) *Table {
	t := &Table{space: s, frames: s.frames(&d, 0, d.pieces(), new(frameStore))}
	t.Points = *s.points(&d, 0, t.frames)
	next := 0
	for _, f := range t.frames {
		t.first = append(t.first, next)
		next += f.size()
	}
	return t
}

// Evaluate sets values[k] to a factor of the function u at point k.
func (t *Table) Evaluate(u []float64, f Factor, values []float64) {
	s := t.space
	degree := s.degrees[f.Field]
	var local, buffer [element.MostNodes]float64
	for k, frame := range t.frames {
		first := t.first[k]
		for i, node := range s.nodesOf(t.Cells[first], degree) {
			local[i] = 0
			if unknown := s.Unknown(f.Field, node); unknown != None {
				local[i] = u[unknown]
			}
		}
		for q := range frame.size() {
			sum := 0.0
			for i, shape := range frame.shapes(degree, f.Derivative, q, &buffer) {
				sum += shape * local[i]
			}
			values[first+q] = sum
		}
	}
}

// Probe returns a factor at one of the points, as the sum of some unknowns times weights.
func (t *Table) Probe(f Factor, point int) (unknowns []int32, weights []float64) {
	s := t.space
	k, isFirst := slices.BinarySearch(t.first, point)
	if !isFirst {
		k--
	}
	degree := s.degrees[f.Field]
	var buffer [element.MostNodes]float64
	shapes := t.frames[k].shapes(degree, f.Derivative, point-t.first[k], &buffer)
	for i, node := range s.nodesOf(t.Cells[point], degree) {
		if unknown := s.Unknown(f.Field, node); unknown != None {
			unknowns = append(unknowns, unknown)
			weights = append(weights, shapes[i])
		}
	}
	return unknowns, weights
}
