package hyper

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
)

// A fitting is the problem of making ‖Cx - b‖ small with few x[j], all positive. It is given by inner products
// alone, since C has a row for each pair of a snapshot and a basis vector, and is too tall to be formed.
type fitting struct {
	// gram returns some columns of CᵀC.
	gram func(indices []int) [][]float64
	// norms has the norms of the columns of C, products is Cᵀb, and square is ‖b‖².
	norms, products []float64
	square          float64
}

// solve is the method of Lawson and Hanson, Solving Least Squares Problems (1974), stopped as soon as the misfit is
// within accuracy·‖b‖. It returns the columns that it took and their factors, and reports whether it got so far.
// Squares have half the digits, so it cannot get much below 1e-7.
func (f *fitting) solve(accuracy float64) (taken []int, x []float64, reached bool) {
	const rounding = 1e-14
	set := activeSet{fitting: f, known: make([][]float64, len(f.norms))}
	slopes := slices.Clone(f.products)
	for range 3*len(f.norms) + 1 {
		if set.misfit() <= (accuracy*accuracy-rounding)*f.square {
			return set.taken, set.x, true
		}
		if !set.takeSteepest(slopes) {
			break
		}
		set.settle()
		copy(slopes, f.products)
		for i, j := range set.taken {
			dense.AddScaled(slopes, -set.x[i], set.known[j])
		}
	}
	return set.taken, set.x, false
}

// An activeSet is the columns whose factors are positive.
type activeSet struct {
	*fitting
	taken []int
	x     []float64
	known [][]float64 // the columns of CᵀC that have been worked out
	// lower is Rᵀ in the QR factorisation of the taken columns of C. It is updated as they come and go.
	lower [][]float64
}

// misfit returns ‖Cx - b‖², given that x solves the least-squares problem on the taken columns.
func (s *activeSet) misfit() float64 {
	misfit := s.square
	for i, j := range s.taken {
		misfit -= s.x[i] * s.products[j]
	}
	return misfit
}

// takeSteepest takes the column that has the least angle with the misfit, passing
// over those that depend on the taken ones. It reports whether any would help.
func (s *activeSet) takeSteepest(slopes []float64) bool {
	const dependent = 1e-13
	for _, j := range s.taken {
		slopes[j] = 0
	}
	for {
		best := s.steepest(slopes)
		if best < 0 {
			return false
		}
		if s.known[best] == nil {
			s.learn(slopes)
		}
		column := s.known[best]
		row := s.forward(column)
		if remainder := column[best] - dense.Dot(row, row); remainder > dependent*column[best] {
			s.lower = append(s.lower, append(row, math.Sqrt(remainder)))
			s.taken = append(s.taken, best)
			s.x = append(s.x, 0)
			return true
		}
		slopes[best] = 0
	}
}

// steepest returns the column that has the least angle with the misfit, or -1 if none would help.
func (s *activeSet) steepest(slopes []float64) int {
	const flat = 1e-12
	best := -1
	largest := flat * math.Sqrt(s.square)
	for j, slope := range slopes {
		if slope > largest*s.norms[j] && s.norms[j] > 0 {
			best = j
			largest = slope / s.norms[j]
		}
	}
	return best
}

// learn works out the steepest few of the unknown columns of CᵀC. Together they cost
// little more than one, since the time goes into reading C, and some will soon be wanted.
func (s *activeSet) learn(slopes []float64) {
	const batch = 8
	open := slices.Clone(slopes)
	for j, column := range s.known {
		if column != nil {
			open[j] = 0
		}
	}
	var indices []int
	for j := s.steepest(open); j >= 0 && len(indices) < batch; j = s.steepest(open) {
		indices = append(indices, j)
		open[j] = 0
	}
	for i, column := range s.gram(indices) {
		s.known[indices[i]] = column
	}
}

// forward returns R⁻ᵀ times the entries of v that belong to the taken columns.
func (s *activeSet) forward(v []float64) []float64 {
	z := make([]float64, len(s.taken), len(s.taken)+1)
	for i, row := range s.lower {
		z[i] = (v[s.taken[i]] - dense.Dot(z[:i], row)) / row[i]
	}
	return z
}

// settle moves x towards the least-squares solution on the taken columns. Where a factor
// reaches zero on the way, its column is dropped, and the move goes on without it.
func (s *activeSet) settle() {
	for {
		z := s.forward(s.products)
		for i, row := range slices.Backward(s.lower) {
			z[i] /= row[i]
			dense.AddScaled(z[:i], -z[i], row)
		}
		blocking := -1
		length := math.Inf(1)
		for i, x := range s.x {
			if z[i] > 0 {
				continue
			}
			if reach := x / max(x-z[i], math.SmallestNonzeroFloat64); reach < length {
				blocking = i
				length = reach
			}
		}
		if blocking < 0 {
			s.x = z
			return
		}
		for i, x := range s.x {
			s.x[i] = max(0, x+length*(z[i]-x))
		}
		s.drop(blocking)
	}
}

// drop removes the i-th of the taken columns. Givens rotations make the factor triangular again.
func (s *activeSet) drop(i int) {
	s.taken = slices.Delete(s.taken, i, i+1)
	s.x = slices.Delete(s.x, i, i+1)
	s.lower = slices.Delete(s.lower, i, i+1)
	var cosines, sines []float64
	for j := i; j < len(s.lower); j++ {
		row := s.lower[j]
		for k, cos := range cosines {
			left, right := row[i+k], row[i+k+1]
			row[i+k] = cos*left + sines[k]*right
			row[i+k+1] = cos*right - sines[k]*left
		}
		radius := math.Hypot(row[j], row[j+1])
		cosines = append(cosines, row[j]/radius)
		sines = append(sines, row[j+1]/radius)
		row[j] = radius
		s.lower[j] = row[:j+1]
	}
}
