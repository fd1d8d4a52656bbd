package assembly

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/mesh"
)

// In a box all cells are alike, and an integral is a product of integrals along the axes.

// commonCell returns the lengths of the sides that all cells of a box share. It returns nil
// for any other mesh, and for a box whose points have been moved.
func commonCell(m *mesh.Mesh) *mesh.Point {
	if m.Divisions == nil {
		return nil
	}
	lo, hi := m.Points[0], m.Points[len(m.Points)-1]
	var sides mesh.Point
	stride := 1
	for axis, cells := range m.Divisions {
		step := (hi[axis] - lo[axis]) / float64(cells)
		allowance := 8 * epsilon * max(math.Abs(lo[axis]), math.Abs(hi[axis]))
		for v, p := range m.Points {
			index := v / stride % (cells + 1)
			if math.Abs(p[axis]-lo[axis]-float64(index)*step) > allowance {
				return nil
			}
		}
		stride *= cells + 1
		sides[axis] = step
	}
	return &sides
}

// addOnBox integrates a product without a weight over a cell of a box, or over one of its sides.
// It adds the result to a square of order n, and returns the rounding error.
//
// It is free of the rounding error of a quadrature. That error would be the same in every cell,
// so it would not average out, and a solution would feel it times the square of the cells along an axis.
func (f *form) addOnBox(square []float64, n, side int, p Product) (noise float64) {
	s := f.space
	reference := referenceOf(s.mesh.Cells[0].Shape)
	tests := reference.Nodes[:reference.Count(s.degrees[p.Test.Field])]
	trials := reference.Nodes[:reference.Count(s.degrees[p.Trial.Field])]

	integrals := slices.Repeat([]float64{1}, len(tests)*len(trials))
	stretch, shrink := 1.0, 1.0
	for axis, length := range s.alike[:reference.Dimension] {
		// The sides of a box's cell are at the low and the high end of each axis in turn.
		end := inside
		if side != inside && side/2 == axis {
			end = side % 2
		} else {
			stretch *= length
		}
		r := s.rule(ruleKey{shape: mesh.Interval, side: end, gauss: 3})
		test, trial := s.along(axis, p.Test), s.along(axis, p.Trial)
		for _, factor := range [2]axial{test, trial} {
			if factor.slope {
				shrink *= length
			}
		}
		for i, testNode := range tests {
			for j, trialNode := range trials {
				integrals[i*len(trials)+j] *= r.onInterval(test, testNode[axis], trial, trialNode[axis])
			}
		}
	}

	scale := p.Scale * (stretch / shrink)
	for k, integral := range integrals {
		// The conversion forbids a fused operation, whose rounding depends on the processor.
		square[k/len(trials)*n+k%len(trials)] += float64(scale * integral)
	}
	return rounding * math.Abs(scale) * largest(integrals)
}

// An axial is what a factor is along one axis: the shape functions of a degree, or their slopes.
type axial struct {
	degree int
	slope  bool
}

func (s *Space) along(axis int, f Factor) axial {
	return axial{degree: s.degrees[f.Field], slope: f.Derivative == DX+Derivative(axis)}
}

// at returns the factor of the node at 0, 1/2 or 1, at point q of a rule of the interval.
func (a axial) at(r *rule, q int, place float64) float64 {
	node := slices.Index(r.reference.Nodes, mesh.Point{place})
	if a.slope {
		return r.gradients[a.degree][q][node][0]
	}
	return r.values[a.degree][q][node]
}

// onInterval integrates the product of two factors, of the nodes at the given places.
// Every such integral is a multiple of 1/30, so the result is correct to the last digit.
func (r *rule) onInterval(test axial, testPlace float64, trial axial, trialPlace float64) float64 {
	sum := 0.0
	for q, w := range r.Weights {
		sum += w * test.at(r, q, testPlace) * trial.at(r, q, trialPlace)
	}
	return math.Round(30*sum) / 30
}

// gaussianOnBox uses that the bell, like each shape function, is a product of functions of one coordinate.
func (s *Space) gaussianOnBox(field int, centre mesh.Point, lambda float64) []float64 {
	lo, hi := s.nodes[0], s.nodes[len(s.nodes)-1]
	atNodes := []float64{1}
	for axis, cells := range s.mesh.Divisions {
		// Neither call can fail, since this space was built on the same numbers.
		interval, _ := mesh.Box(lo[axis:axis+1], hi[axis:axis+1], []int{cells})
		line, _ := NewSpace(interval, s.degrees...)
		along := line.Gaussian(field, mesh.Point{centre[axis]}, lambda)

		longer := make([]float64, len(atNodes)*len(line.nodes))
		for node := range line.nodes {
			if unknown := line.Unknown(field, int32(node)); unknown != None {
				for k, value := range atNodes {
					longer[node*len(atNodes)+k] = value * along[unknown]
				}
			}
		}
		atNodes = longer
	}
	functional := make([]float64, s.count)
	s.Interpolate(functional, field, atNodes)
	return functional
}
