package general

import (
	"math/rand/v2"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
)

const (
	// lockstepBytes bounds the memory of one solve in lockstep. Beyond it the fronts
	// are large enough to fill the registers by themselves.
	lockstepBytes = 384 << 20
	// A solution from diagonal pivots stands if its componentwise backward error is this small,
	stable = 1e-12
	// and the probe's residual too. Of a singular matrix that residual is at least the part of the probe
	// that lies along a left null vector, which falls below this bound with about the same probability.
	regular = 1e-6
)

// tryLockstep adopts the solves in lockstep if they serve at least half of some
// points around the centre. That also shows A not to be singular everywhere.
func (s *Solver) tryLockstep(rng *rand.Rand) {
	if !lanes.VectorPacks() { // a single point would cost as much as eight
		return
	}
	s.lockstep = s.pencil.Lockstep(lockstepBytes)
	if s.lockstep == nil {
		return
	}
	points := make([]method.Point, lanes.PackSize)
	for l := range points {
		points[l] = method.Point{Theta: near(s.system.Centre.Theta, rng), Phi: near(s.system.Centre.Phi, rng)}
	}
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	_, stands := s.solveInLockstep(w, points)
	if failed := slices.DeleteFunc(stands, func(ok bool) bool { return ok }); 2*len(failed) > len(points) {
		s.lockstep = nil
		*w = workspace{}
	}
}

// solveInLockstep leaves the solutions at up to eight points in the first lanes of
// w.x, and returns their fits, and which of them stand. The other
// half of the lanes solve the same systems for a random probe.
func (s *Solver) solveInLockstep(w *workspace, points []method.Point) (fits []fit, stands []bool) {
	const half = lanes.PackSize
	var twice [lanes.Wide]method.Point
	for l := range twice {
		twice[l] = points[min(l%half, len(points)-1)]
	}
	theta, phi := method.Weights(twice[:])
	w.reset(s, lanes.Wide, twice[:]...)
	w.b.Combine(phi, s.system.Loads, 0)
	for i := range w.b.Len() {
		g := s.probes.Row(i)[0]
		probes := w.b.Row(i)[half:]
		for l, sum := range w.rowSums.Row(i)[half:] {
			probes[l] = g * sum
		}
	}
	copy(w.x.Data, w.b.Data)
	s.lockstep.Solve(theta, w.x, &w.solves)
	fits = w.measure(lanes.Wide)
	for l := range points {
		stands = append(stands, fits[l].componentwise <= stable && fits[half+l].residual <= regular)
	}
	return fits, stands
}
