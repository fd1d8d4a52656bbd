// Package assembly turns integrals over a mesh into matrices and vectors.
//
// A Space has one or more fields of continuous Lagrange elements. It integrates sums of products,
// each of a weight, a test field and a trial field, where a field may be differentiated once.
// Cells are integrated with one Gauss point more in each direction than the highest degree of the space.
//
// Results do not depend on the number of threads, and an integral over a part of
// the mesh costs in proportion to that part. A Space may be used by several goroutines at once.
package assembly

import (
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/element"
	"github.com/rombench/rombench/fem/mesh"
)

// None stands for the unknown of a field at a node where it has none.
const None = -1

// Space is a list of fields on a mesh. Its unknowns are their values at the nodes, numbered with the field fastest.
//
// The nodes of a box are numbered with x fastest, then y and z. On any other mesh the points
// come first, in their own order, and are followed by the nodes that degree 2 adds.
type Space struct {
	*layout
	degrees []int
	// unknowns has an entry for each node and field, field fastest.
	unknowns []int32
	count    int
}

// NewSpace returns the space with a field of each of the degrees, which are 1 or 2.
// The mesh must pass its Check, and must not change afterwards.
func NewSpace(m *mesh.Mesh, degrees ...int) (*Space, error) {
	if len(degrees) == 0 || slices.Min(degrees) < 1 || slices.Max(degrees) > 2 {
		return nil, fmt.Errorf("a space needs one or more fields of degree 1 or 2, not %v", degrees)
	}
	l, err := newLayout(m, slices.Max(degrees))
	if err != nil {
		return nil, err
	}
	if len(l.nodes) > math.MaxInt32/len(degrees) {
		return nil, fmt.Errorf("%d fields at %d nodes are more than %d unknowns", len(degrees), len(l.nodes), math.MaxInt32)
	}
	s := &Space{layout: l, degrees: slices.Clone(degrees)}
	s.unknowns = slices.Repeat([]int32{None}, len(l.nodes)*len(degrees))
	for cell := range m.Cells {
		for field, degree := range degrees {
			for _, node := range l.nodesOf(int32(cell), degree) {
				s.unknowns[s.slot(field, node)] = 0
			}
		}
	}
	s.number()
	return s, nil
}

func (s *Space) slot(field int, node int32) int { return int(node)*len(s.degrees) + field }

// number counts through the entries of unknowns that are not None.
func (s *Space) number() {
	s.count = 0
	for k, unknown := range s.unknowns {
		if unknown != None {
			s.unknowns[k] = int32(s.count)
			s.count++
		}
	}
}

// Holding returns the subspace in which a field is zero at the given nodes. They are no unknowns of it.
func (s *Space) Holding(field int, nodes []int32) *Space {
	held := *s
	held.unknowns = slices.Clone(s.unknowns)
	for _, node := range nodes {
		held.unknowns[s.slot(field, node)] = None
	}
	held.number()
	return &held
}

// Mesh returns the mesh of the space.
func (s *Space) Mesh() *mesh.Mesh { return s.mesh }

// Unknowns returns the dimension of the space.
func (s *Space) Unknowns() int { return s.count }

// Nodes returns the place of each node. The slice must not be changed.
func (s *Space) Nodes() []mesh.Point { return s.nodes }

// Unknown returns the index of a field's value at a node, or None.
func (s *Space) Unknown(field int, node int32) int32 { return s.unknowns[s.slot(field, node)] }

// NodesOn returns, in ascending order, the nodes that a field has on some vertices,
// edges, faces or cells of the mesh. Nodes at which it is held are among them.
func (s *Space) NodesOn(field int, elements []mesh.Element) ([]int32, error) {
	var nodes []int32
	for _, e := range elements {
		reference := referenceOf(e.Shape)
		for _, span := range reference.Spans[:reference.Count(s.degrees[field])] {
			node, found := s.nodeAt(&e, span)
			if !found {
				return nil, fmt.Errorf("the %v at %.6g is no part of a cell", e.Shape, s.mesh.Centre(e))
			}
			nodes = append(nodes, node)
		}
	}
	slices.Sort(nodes)
	return slices.Compact(nodes), nil
}

// Interpolate sets the unknowns of one field in u to the values at their nodes. There is a value for each of Nodes.
func (s *Space) Interpolate(u []float64, field int, values []float64) {
	for node, value := range values {
		if unknown := s.Unknown(field, int32(node)); unknown != None {
			u[unknown] = value
		}
	}
}

// Derivative says whether a field is taken itself, or differentiated along an axis.
type Derivative uint8

// The derivative along axis k, counted from 0, is DX + k.
const (
	Value Derivative = iota
	DX
	DY
	DZ
)

// Factor is a field, or one of its derivatives. Its zero value is the first field itself.
type Factor struct {
	Field      int
	Derivative Derivative
}

// Probe returns a factor at one point, as the sum of some unknowns times weights.
func (s *Space) Probe(f Factor, at mesh.Location) (unknowns []int32, weights []float64) {
	reference := referenceOf(s.mesh.Cells[at.Cell].Shape)
	var inverse element.Jacobian
	if f.Derivative != Value {
		corners := s.corners(at.Cell)
		_, jacobian := reference.Map(&corners, at.Local)
		inverse, _ = jacobian.Inverse()
	}
	degree := s.degrees[f.Field]
	for k, node := range s.nodesOf(at.Cell, degree) {
		unknown := s.Unknown(f.Field, node)
		if unknown == None {
			continue
		}
		weight, gradient := reference.Function(degree, k, at.Local)
		if f.Derivative != Value {
			weight = inverse.Combine(gradient)[f.Derivative-DX]
		}
		unknowns = append(unknowns, unknown)
		weights = append(weights, weight)
	}
	return unknowns, weights
}

// Evaluate returns a factor of the function u at one point.
func (s *Space) Evaluate(u []float64, f Factor, at mesh.Location) float64 {
	unknowns, weights := s.Probe(f, at)
	sum := 0.0
	for k, unknown := range unknowns {
		sum += weights[k] * u[unknown]
	}
	return sum
}

// AtVertices returns one field of the function u at each point of the mesh.
func (s *Space) AtVertices(u []float64, field int) []float64 {
	values := make([]float64, len(s.mesh.Points))
	for v := range values {
		if unknown := s.Unknown(field, s.vertexNode(int32(v))); unknown != None {
			values[v] = u[unknown]
		}
	}
	return values
}

func referenceOf(s mesh.Shape) *element.Reference { return element.Of(element.Shape(s)) }
