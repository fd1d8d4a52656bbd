package element

import "math"

// Offsets returns the places of the given points relative to the first of them. Working
// with these keeps the digits of a small cell that is far from the origin.
func Offsets(points []Point, vertices []int32) (corners [8]Point) {
	origin := points[vertices[0]]
	for k, v := range vertices {
		for axis, x := range points[v] {
			corners[k][axis] = x - origin[axis]
		}
	}
	return corners
}

// Jacobian has the derivative of the map to a cell along each axis of the reference shape.
// Past the dimension of the shape these are unit vectors.
type Jacobian [3]Point

// Map returns the image of p in the cell with the given corners, and the derivative there.
func (r *Reference) Map(corners *[8]Point, p Point) (image Point, j Jacobian) {
	var values [8]float64
	var gradients [8]Point
	for k := range r.Corners {
		values[k], gradients[k] = r.Function(1, k, p)
	}
	return r.Interpolate(corners, values[:], gradients[:])
}

// Interpolate is Map at a point where the shape functions of degree 1 are known.
func (r *Reference) Interpolate(corners *[8]Point, values []float64, gradients []Point) (image Point, j Jacobian) {
	for k := range r.Corners {
		for axis, x := range corners[k] {
			image[axis] += values[k] * x
			for along := range r.Dimension {
				j[along][axis] += gradients[k][along] * x
			}
		}
	}
	for axis := r.Dimension; axis < 3; axis++ {
		j[axis][axis] = 1
	}
	return image, j
}

// Inverse returns the gradients in space of the reference coordinates, and the determinant of j.
func (j *Jacobian) Inverse() (inverse Jacobian, determinant float64) {
	inverse = Jacobian{cross(j[1], j[2]), cross(j[2], j[0]), cross(j[0], j[1])}
	determinant = Dot(j[0], inverse[0])
	for k := range inverse {
		for axis := range inverse[k] {
			inverse[k][axis] /= determinant
		}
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

func cross(a, b Point) Point {
	return Point{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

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
		determinant := Dot(j[0], cross(j[1], j[2]))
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
