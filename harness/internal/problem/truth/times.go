package truth

import (
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// Times says when a problem's states are stored. The zero Times is that of a steady problem, whose solution is one state.
type Times struct {
	// Stored increases. The initial state of an equation is not among them.
	Stored []float64
	// Training counts the first of them, from which strategies may learn. It is all but for train_until.
	Training int
}

// Steady reports whether the problem has no time.
func (t Times) Steady() bool { return len(t.Stored) == 0 }

// Frames returns the number of states in a solution.
func (t Times) Frames() int { return max(len(t.Stored), 1) }

// Forecast reports whether some states are later than all that a strategy may see.
func (t Times) Forecast() bool { return t.Training < len(t.Stored) }

// Spaced returns the positions of at most so many stored times, which are evenly spaced and end with the last.
func (t Times) Spaced(most int) []int {
	positions := make([]int, min(most, len(t.Stored)))
	for i := range positions {
		positions[i] = (i+1)*len(t.Stored)/len(positions) - 1
	}
	return positions
}

// Points returns the point of each state of the solutions at some points: y, followed by t if there is time.
func (t Times) Points(points [][]float64) [][]float64 {
	if t.Steady() {
		return points
	}
	all := make([][]float64, 0, len(points)*len(t.Stored))
	for _, y := range points {
		for _, time := range t.Stored {
			all = append(all, append(slices.Clip(y), time))
		}
	}
	return all
}

// Domain returns the domain of the points that Points returns. A problem with time has no elliptic bounds to keep.
func (t Times) Domain(d fem.Domain) fem.Domain {
	if t.Steady() {
		return d
	}
	return fem.Domain{
		Box: fem.Box{Lo: append(slices.Clip(d.Lo), t.Stored[0]), Hi: append(slices.Clip(d.Hi), t.Stored[len(t.Stored)-1])},
		Log: append(slices.Clip(d.Log), false),
	}
}

// Length returns the number of entries in a solution, with all its states.
func (s *Space) Length() int { return s.Times.Frames() * s.Unknowns() }

// Shape returns the axes of an array of so many solutions. It has one for the stored times unless the problem is steady.
func (s *Space) Shape(solutions int) []int {
	if s.Times.Steady() {
		return []int{solutions, s.Unknowns()}
	}
	return []int{solutions, s.Times.Frames(), s.Unknowns()}
}

// States cuts solutions into their states.
func (s *Space) States(solutions ...[]float64) (states [][]float64) {
	n := s.Unknowns()
	for _, u := range solutions {
		states = append(states, dense.Split(u, len(u)/n, n)...)
	}
	return states
}

// RMS returns the norm of a trajectory, given those of its states. That of a single state is its own.
func RMS(norms []float64) float64 {
	if len(norms) == 1 {
		return norms[0]
	}
	return floats.Norm(norms, 2) / math.Sqrt(float64(len(norms)))
}

// Batch returns how many solutions to solve for at a time: enough to keep all threads busy, if that fits in memory.
func (s *Space) Batch() int {
	const few, usual, most = 4 << 20, 32 << 20, 64 << 20 // numbers
	if s.Recorded {
		return max(1, few/s.Length())
	}
	if s.Times.Steady() {
		return max(2*fem.BlockSize, usual/s.Length())
	}
	return max(1, min(2*fem.BlockSize*runtime.GOMAXPROCS(0), most/s.Length()))
}
