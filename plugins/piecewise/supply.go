package piecewise

import (
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
)

// A supply hands out the points of an adaptive partition, and keeps their number within max_snapshots.
type supply struct {
	task   *shared.Task
	stream uint64 // the key of the last random stream
	points int    // that are left for training and validation
	// If the cells hold Taylor expansions, each needs the snapshot at its centre too.
	expands bool
	centres int // that are left
	// Where cells share their snapshots, issued has every point that was handed out. It costs nothing a second time.
	shares bool
	issued [][]float64
	// limit names what ends the supply.
	limit string
}

// These end a refinement with shared snapshots that has too many parameters to succeed, if the study has no budget.
const (
	mostTrajectories = 1000
	mostSnapshots    = 10_000
)

// newSupply returns the supply for cells with the named local model.
// For Taylor expansions it sets aside the centre of the whole box, and a quarter of the budget for the others.
func newSupply(task *shared.Task, local string) *supply {
	s := &supply{task: task, points: task.Budget(math.MaxInt), expands: local == "taylor", shares: task.HasEquation}
	s.limit = fmt.Sprintf("max_snapshots = %d", task.MaxSnapshots)
	if s.shares && task.MaxSnapshots == 0 {
		s.points = mostSnapshots
		if task.Times != nil {
			s.points = mostTrajectories
		}
		s.limit = fmt.Sprintf("the limit of %d %s (max_snapshots sets another)", s.points, s.noun())
	}
	if s.expands {
		s.centres = s.points / 4
		s.points -= s.centres + 1
	}
	return s
}

func (s *supply) exhausted() bool { return s.points == 0 }

func (s *supply) noun() string {
	if s.task.Times != nil {
		return "trajectories"
	}
	return "snapshots"
}

// holds is told the memory that the shared snapshots take, and ends the supply if that is too much.
func (s *supply) holds(bytes int) {
	if bytes > keptBytes && !s.exhausted() {
		s.points = 0
		s.limit = fmt.Sprintf("the limit of %d GiB of %s", keptBytes>>30, s.noun())
	}
}

// take reports whether the supply allows a snapshot at y, and books it.
func (s *supply) take(y []float64) bool {
	if s.shares && reducedbasis.Contains(s.issued, y) {
		return true
	}
	if s.points == 0 {
		return false
	}
	s.points--
	if s.shares {
		s.issued = append(s.issued, y)
	}
	return true
}

// draw returns count fresh points of box, or as many as are left.
// On the whole box they are those that every strategy trains on.
func (s *supply) draw(count int, box fem.Box) (points [][]float64) {
	count = min(count, s.points)
	s.stream++
	p := s.task.Problem
	if slices.Equal(box.Lo, p.Lo) && slices.Equal(box.Hi, p.Hi) {
		points = s.task.Draw(count)
	} else {
		points = sampling.Training(s.task.Seed, s.stream).Draw(count, box, p.Log)
	}
	for _, y := range points {
		s.take(y)
	}
	return points
}

// fill brings a training set up to count points, as far as the supply allows, and with those of other cells if it can.
// Outside the elliptic class the corners of its box come first, since a model of random points extrapolates there.
func (s *supply) fill(set *trainingSet, count int) {
	parameters := s.task.Problem.Dim()
	box := fem.Box{Lo: set.box.Lo[:parameters], Hi: set.box.Hi[:parameters]} // without t
	if !elliptic(s.task.Setting) {
		for _, corner := range partition.Corners(box) {
			if !set.has(corner) && s.take(corner) {
				set.points = append(set.points, corner)
			}
		}
	}
	for _, y := range s.issued {
		if len(set.points) < count && box.Contains(y) && !set.has(y) {
			set.points = append(set.points, y)
		}
	}
	for _, y := range s.draw(max(0, count-len(set.points)), box) {
		// If no parameter has a range, the draws are all one point.
		if !s.shares || !set.has(y) {
			set.points = append(set.points, y)
		}
	}
}

// fillTrial fills both halves of a trial cut up to the points that are wanted.
// It reports whether each has those that are needed, and its centre if it is to be expanded.
func (s *supply) fillTrial(below, above *trainingSet, wanted, needed int) bool {
	if s.expands {
		if s.centres < 2 {
			return false
		}
		s.centres -= 2
	}
	s.fill(below, wanted)
	s.fill(above, wanted)
	return len(below.points) >= needed && len(above.points) >= needed
}
