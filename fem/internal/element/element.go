// Package element has the reference shapes of finite elements: their nodes, Lagrange
// shape functions and quadrature rules, and the maps from them to the cells of a mesh.
package element

// Point is a place in space, or a vector.
type Point = [3]float64

// Shape names a reference shape.
type Shape uint8

// The shapes.
const (
	Vertex Shape = iota
	Interval
	Triangle
	Quadrilateral
	Tetrahedron
	Hexahedron
)

// MostNodes is the number of nodes of the largest element, the hexahedron of degree 2.
const MostNodes = 27

// Reference is a unit interval, square or cube, or a simplex with the unit vectors as edges.
type Reference struct {
	Name      string
	Dimension int
	Corners   int
	Simplex   bool
	// Nodes has the places of the nodes of degree 2. The corners come first, and are the nodes of degree 1.
	Nodes []Point
	// Spans has, for each node, the corners of which it is the mean.
	Spans [][]int
	Sides []Side
}

// Side is a facet of a reference shape.
type Side struct {
	Shape   Shape
	Corners []int
	// Normal points outwards. Its length is the area of the side over that of the side's own reference shape.
	Normal Point
}

// Of returns the reference element of a shape.
func Of(s Shape) *Reference { return &references[s] }

var references = [...]Reference{
	Vertex: complete(Reference{Name: "vertex", Nodes: []Point{{}}}),
	Interval: complete(Reference{
		Name: "interval", Dimension: 1,
		Nodes: []Point{{0}, {1}},
		Spans: [][]int{{0, 1}},
		Sides: []Side{{Vertex, []int{0}, Point{-1}}, {Vertex, []int{1}, Point{1}}},
	}),
	Triangle: complete(Reference{
		Name: "triangle", Dimension: 2, Simplex: true,
		Nodes: []Point{{0, 0}, {1, 0}, {0, 1}},
		Spans: [][]int{{0, 1}, {1, 2}, {0, 2}},
		Sides: []Side{
			{Interval, []int{0, 1}, Point{0, -1}},
			{Interval, []int{1, 2}, Point{1, 1}},
			{Interval, []int{2, 0}, Point{-1, 0}},
		},
	}),
	Quadrilateral: complete(Reference{
		Name: "quadrilateral", Dimension: 2,
		Nodes: []Point{{0, 0}, {1, 0}, {1, 1}, {0, 1}},
		Spans: [][]int{{0, 1}, {1, 2}, {2, 3}, {0, 3}, {0, 1, 2, 3}},
		Sides: []Side{
			{Interval, []int{3, 0}, Point{-1, 0}},
			{Interval, []int{1, 2}, Point{1, 0}},
			{Interval, []int{0, 1}, Point{0, -1}},
			{Interval, []int{2, 3}, Point{0, 1}},
		},
	}),
	Tetrahedron: complete(Reference{
		Name: "tetrahedron", Dimension: 3, Simplex: true,
		Nodes: []Point{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		Spans: [][]int{{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}},
		Sides: []Side{
			{Triangle, []int{0, 3, 2}, Point{-1, 0, 0}},
			{Triangle, []int{0, 1, 3}, Point{0, -1, 0}},
			{Triangle, []int{0, 2, 1}, Point{0, 0, -1}},
			{Triangle, []int{1, 2, 3}, Point{1, 1, 1}},
		},
	}),
	Hexahedron: complete(Reference{
		Name: "hexahedron", Dimension: 3,
		Nodes: []Point{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
		Spans: [][]int{
			{0, 1}, {1, 2}, {2, 3}, {0, 3}, {4, 5}, {5, 6}, {6, 7}, {4, 7}, {0, 4}, {1, 5}, {2, 6}, {3, 7},
			{0, 3, 4, 7}, {1, 2, 5, 6}, {0, 1, 4, 5}, {2, 3, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7},
			{0, 1, 2, 3, 4, 5, 6, 7},
		},
		Sides: []Side{
			{Quadrilateral, []int{0, 4, 7, 3}, Point{-1, 0, 0}},
			{Quadrilateral, []int{1, 2, 6, 5}, Point{1, 0, 0}},
			{Quadrilateral, []int{0, 1, 5, 4}, Point{0, -1, 0}},
			{Quadrilateral, []int{3, 7, 6, 2}, Point{0, 1, 0}},
			{Quadrilateral, []int{0, 3, 2, 1}, Point{0, 0, -1}},
			{Quadrilateral, []int{4, 5, 6, 7}, Point{0, 0, 1}},
		},
	}),
}

// complete is given the nodes at the corners and the spans of the others, and fills in the rest.
func complete(r Reference) Reference {
	r.Corners = len(r.Nodes)
	var spans [][]int
	for corner := range r.Corners {
		spans = append(spans, []int{corner})
	}
	for _, span := range r.Spans {
		var node Point
		for _, corner := range span {
			for axis, x := range r.Nodes[corner] {
				node[axis] += x / float64(len(span))
			}
		}
		r.Nodes = append(r.Nodes, node)
		spans = append(spans, span)
	}
	r.Spans = spans
	return r
}

// Count returns the number of nodes of degree 1 or 2.
func (r *Reference) Count(degree int) int {
	if degree == 1 {
		return r.Corners
	}
	return len(r.Nodes)
}

// Holds reports whether a point is in the shape, or no further outside than slack.
func (r *Reference) Holds(p Point, slack float64) bool {
	for _, x := range p {
		if !(-slack <= x && x <= 1+slack) {
			return false
		}
	}
	return !r.Simplex || p[0]+p[1]+p[2] <= 1+slack
}

// Function returns the value and the gradient at p of the polynomial of the given
// degree that is 1 at one node and 0 at the others.
func (r *Reference) Function(degree, node int, p Point) (value float64, gradient Point) {
	if r.Simplex {
		return r.onSimplex(degree, node, p)
	}
	values := Point{1, 1, 1}
	var slopes Point
	for axis := range r.Dimension {
		values[axis], slopes[axis] = onInterval(degree, r.Nodes[node][axis], p[axis])
	}
	gradient = Point{slopes[0] * values[1] * values[2], values[0] * slopes[1] * values[2], values[0] * values[1] * slopes[2]}
	return values[0] * values[1] * values[2], gradient
}

// onInterval evaluates at t the shape function of the node at 0, 1/2 or 1.
func onInterval(degree int, node, t float64) (value, slope float64) {
	switch {
	case degree == 1 && node == 0:
		return 1 - t, -1
	case degree == 1:
		return t, 1
	case node == 0:
		return (1 - t) * (1 - 2*t), 4*t - 3
	case node == 1:
		return t * (2*t - 1), 4*t - 1
	default:
		return 4 * t * (1 - t), 4 - 8*t
	}
}

// onSimplex builds the shape functions from the barycentric coordinates λ:
// λ itself for degree 1, and for degree 2, λ(2λ - 1) at a corner and 4λλ' on an edge.
func (r *Reference) onSimplex(degree, node int, p Point) (value float64, gradient Point) {
	span := r.Spans[node]
	a, slopeA := r.barycentric(span[0], p)
	if degree == 1 {
		return a, slopeA
	}
	if len(span) == 1 {
		for axis := range gradient {
			gradient[axis] = (4*a - 1) * slopeA[axis]
		}
		return a * (2*a - 1), gradient
	}
	b, slopeB := r.barycentric(span[1], p)
	for axis := range gradient {
		gradient[axis] = 4 * (a*slopeB[axis] + b*slopeA[axis])
	}
	return 4 * a * b, gradient
}

func (r *Reference) barycentric(corner int, p Point) (value float64, gradient Point) {
	if corner > 0 {
		return p[corner-1], r.Nodes[corner]
	}
	for axis := range r.Dimension {
		gradient[axis] = -1
	}
	return 1 - p[0] - p[1] - p[2], gradient
}
