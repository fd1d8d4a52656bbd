package element

import "math"

// Offsets returns the places of the given points relative to the first of them. Working
// with these keeps the digits of a small cell that is far from the origin.
func Offsets(points []Point, vertices []int32) (corners [8]Point) {
	origin := &points[vertices[0]]
	for k, v := range vertices {
		p := &points[v]
		corners[k][0] = p[0] - origin[0]
		corners[k][1] = p[1] - origin[1]
		corners[k][2] = p[2] - origin[2]
	}
	return corners
}

// Jacobian has the derivative of the map to a cell along each axis of the reference shape.
// Past the dimension of the shape these are unit vectors.
type Jacobian [3]Point

// Map returns the image of p in the cell with the given corners, and the derivative there.
func (r *Reference) Map(corners *[8]Point, p Point) (image Point, j Jacobian) {
	var gradients [8]Point
	for k := range r.Corners {
		var value float64
		value, gradients[k] = r.Function(1, k, p)
		for axis, x := range corners[k] {
			image[axis] += value * x
		}
	}
	return image, r.Derivative(corners, gradients[:r.Corners])
}

// Derivative returns that of Map, at a point where the shape functions of degree 1 have the given gradients.
func (r *Reference) Derivative(corners *[8]Point, gradients []Point) (j Jacobian) {
	for along := range r.Dimension {
		var x, y, z float64
		for k := range gradients {
			slope := gradients[k][along]
			x += slope * corners[k][0]
			y += slope * corners[k][1]
			z += slope * corners[k][2]
		}
		j[along] = Point{x, y, z}
	}
	for axis := r.Dimension; axis < 3; axis++ {
		j[axis][axis] = 1
	}
	return j
}

// Inverse returns the gradients in space of the reference coordinates, and the determinant of j.
func (j *Jacobian) Inverse() (inverse Jacobian, determinant float64) {
	for k := range inverse {
		a, b := &j[(k+1)%3], &j[(k+2)%3]
		inverse[k][0] = a[1]*b[2] - a[2]*b[1]
		inverse[k][1] = a[2]*b[0] - a[0]*b[2]
		inverse[k][2] = a[0]*b[1] - a[1]*b[0]
	}
	determinant = j[0][0]*inverse[0][0] + j[0][1]*inverse[0][1] + j[0][2]*inverse[0][2]
	reciprocal := 1 / determinant
	for k := range inverse {
		inverse[k][0] *= reciprocal
		inverse[k][1] *= reciprocal
		inverse[k][2] *= reciprocal
	}
	return inverse, determinant
}

// Combine returns the sum of the three vectors of j with the given weights.
// An inverse so takes a gradient, or a normal, from the reference shape to the cell.
func (j *Jacobian) Combine(w Point) Point {
	return Point{
		w[0]*j[0][0] + w[1]*j[1][0] + w[2]*j[2][0],
		w[0]*j[0][1] + w[1]*j[1][1] + w[2]*j[2][1],
		w[0]*j[0][2] + w[1]*j[1][2] + w[2]*j[2][2],
	}
}

// Dot returns the scalar product of two vectors.
func Dot(a, b Point) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Orientation returns the sign that the determinant has at all the corners of a cell, or 0 if there is none.
func (r *Reference) Orientation(corners [8]Point) int {
	// A corner is flat if its volume is this small beside the product of its edges.
	const flat = 1e-13
	checked := r.Nodes[:r.Corners]
	if r.Simplex {
		checked = checked[:1]
	}
	signs := 0
	for _, corner := range checked {
		_, j := r.Map(&corners, corner)
		_, determinant := j.Inverse()
		least := flat * math.Sqrt(Dot(j[0], j[0])*Dot(j[1], j[1])*Dot(j[2], j[2]))
		if determinant > least {
			signs++
		} else if determinant < -least {
			signs--
		}
	}
	// The quotient is truncated to 0 unless all agree.
	return signs / len(checked)
}

// Invert finds the point that Map takes to image, by Newton's method.
func (r *Reference) Invert(corners [8]Point, image Point) (p Point, found bool) {
	const (
		mostSteps = 30
		// The error after a step is about the square of its length.
		lastStep = 1e-9
	)
	for axis := range r.Dimension {
		p[axis] = 0.5
	}
	for range mostSteps {
		at, j := r.Map(&corners, p)
		inverse, _ := j.Inverse()
		miss := Point{image[0] - at[0], image[1] - at[1], image[2] - at[2]}
		length := 0.0
		for axis := range r.Dimension {
			step := Dot(inverse[axis], miss)
			p[axis] += step
			length += math.Abs(step)
		}
		if length < lastStep {
			return p, true
		}
	}
	return p, false
}

// Diameter returns the greatest distance between two corners of a cell.
func (r *Reference) Diameter(corners *[8]Point) float64 {
	square := 0.0
	for k, a := range corners[:r.Corners] {
		for _, b := range corners[:k] {
			d := Point{a[0] - b[0], a[1] - b[1], a[2] - b[2]}
			square = max(square, Dot(d, d))
		}
	}
	return math.Sqrt(square)
}
