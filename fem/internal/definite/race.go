package definite

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
)

const raceSteps = 8

// chooseScaling races the preconditioners for a few steps at the system's probes, and returns the one that gains most
// for its work, or nil for the plain one. The probes come from the box alone, so the choice does not
// depend on any batch. Materials that hold most of the unknowns meet in jumps, and need no race.
func (s *Solver) chooseScaling() *scaling {
	if s.interior > s.skeleton.n {
		return nil
	}
	defer s.makeRoom()
	w := new(workspace)
	w.single.Resize(s.skeleton.n, lanes.Narrow)
	sweeps := float64(s.skeleton.pattern.Size())
	product := 2 * float64(s.skeleton.entries())

	// Of equals the later wins, which is the simpler, and rounds less.
	var chosen *scaling
	most := math.Inf(-1)
	enter := func(candidate *scaling, work float64) {
		if pace := s.gain(w, candidate) * (sweeps + product) / work; pace >= most {
			chosen, most = candidate, pace
		}
	}
	full := s.newScaling()
	enter(full, sweeps+product)
	// At a digit for each step, no other can be much better, and on a large factor the race would cost more than it could save.
	const large = 1e6 // entries
	if most > raceSteps*math.Ln10 && sweeps > large {
		return chosen
	}
	// A coarse space has dense vectors for each matrix, which are too many where each matrix covers only a part.
	if coarse := float64(coarseSize * len(s.matrices) * s.skeleton.n); coarse < (sweeps+product)/2 {
		deflated := *full
		deflated.coarse = s.newCoarseSpace(full.d)
		enter(&deflated, sweeps+product+coarse)
	}
	enter(&scaling{d: full.d, factor: full.factor}, sweeps+product)
	// The sweeps of plain take twice as long, and it skips about half of the matrices.
	enter(nil, 2*sweeps+product/2)
	return chosen
}

// gain returns the logarithm of the factor by which the steps of a race lower the residual, in the mean over the probes.
func (s *Solver) gain(w *workspace, candidate *scaling) (mean float64) {
	probes := s.system.Probes
	it := s.conjugateGradients(w, w.single, probes, candidate, s.budget, raceSteps)
	for _, size := range it.size[:len(probes)] {
		if size < 1 {
			mean -= math.Log(max(size, method.Accuracy)) / float64(len(probes))
		}
	}
	return mean
}
