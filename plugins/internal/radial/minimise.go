package radial

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
)

// A trial is a point, with the value and the gradient there of a function that is to be minimised.
type trial struct {
	x, gradient []float64
	value       float64
}

// minimise descends from a start by the BFGS method, with every coordinate kept from lo to hi.
// It tries at most so many points, and returns the best.
func minimise(try func(x []float64) trial, start trial, lo, hi float64, trials int) trial {
	const flat, longestStep, sufficient = 1e-5, 2, 1e-4
	best := start
	inverse := dense.New(len(start.x), len(start.x)) // of the Hessian, as far as it is known
	for j := range inverse {
		inverse[j][j] = 1
	}
	for scale := 1.0; trials > 0; trials-- {
		// A coordinate that is pressed against its bound stays there.
		free := slices.Repeat([]float64{1}, len(best.x))
		for j, x := range best.x {
			if x == lo && best.gradient[j] > 0 || x == hi && best.gradient[j] < 0 {
				free[j] = 0
			}
		}
		gradient := floats.MulTo(make([]float64, len(free)), free, best.gradient)
		step := times(inverse, gradient)
		floats.Mul(step, free)
		if !(floats.Norm(gradient, math.Inf(1)) > flat && scale > flat) {
			break
		}
		dense.Scale(step, -scale*min(1, longestStep/floats.Norm(step, math.Inf(1))))
		x := make([]float64, len(step))
		for j := range x {
			x[j] = min(max(best.x[j]+step[j], lo), hi)
		}
		floats.SubTo(step, x, best.x)
		next := try(x)
		if !(next.value < best.value+sufficient*min(dense.Dot(step, gradient), 0)) {
			scale /= 4
			continue
		}
		change := floats.SubTo(make([]float64, len(x)), next.gradient, best.gradient)
		floats.Mul(change, free)
		learnCurvature(inverse, step, change)
		best = next
		scale = 1
	}
	return best
}

// learnCurvature is the BFGS update, by which the inverse of the Hessian comes to take the change of the gradient to the step.
// Where the function curves downwards there is no such update, and the steps are lengthened.
func learnCurvature(inverse [][]float64, step, change []float64) {
	curvature := dense.Dot(step, change)
	if !(curvature > 0) {
		for _, row := range inverse {
			dense.Scale(row, 2)
		}
		return
	}
	image := times(inverse, change)
	weight := 1 + dense.Dot(change, image)/curvature
	for j, row := range inverse {
		dense.AddScaled(row, (weight*step[j]-image[j])/curvature, step)
		dense.AddScaled(row, -step[j]/curvature, image)
	}
}

func times(a [][]float64, x []float64) []float64 { return dense.MulTrans([][]float64{x}, a)[0] }
