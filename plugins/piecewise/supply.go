package piecewise

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/plugins/internal/partition"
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
}

// newSupply returns the supply for cells with the named local model.
// For Taylor expansions it sets aside the centre of the whole box, and a quarter of the budget for the others.
func newSupply(task *shared.Task, local string) *supply {
	s := &supply{task: task, points: task.Budget(math.MaxInt), expands: local == "taylor"}
	if s.expands {
		s.centres = s.points / 4
		s.points -= s.centres + 1
	}
	return s
}

func (s *supply) exhausted() bool { return s.points == 0 }

// draw returns count fresh points of box, or as many as are left.
// On the whole box they are those that every strategy trains on.
func (s *supply) draw(count int, box fem.Box) [][]float64 {
	count = min(count, s.points)
	s.points -= count
	s.stream++
	p := s.task.Problem
	if slices.Equal(box.Lo, p.Lo) && slices.Equal(box.Hi, p.Hi) {
		return s.task.Draw(count)
	}
	return sampling.Training(s.task.Seed, s.stream).Draw(count, box, p.Log)
}

// fill brings a training set up to count points, as far as the supply allows.
// Outside the elliptic class the corners of its box come first, since a model of random points extrapolates there.
func (s *supply) fill(set *trainingSet, count int) {
	if !elliptic(s.task.Setting) {
		for _, corner := range partition.Corners(set.box) {
			if s.points > 0 && !set.has(corner) {
				set.points = append(set.points, corner)
				s.points--
			}
		}
	}
	missing := max(0, count-len(set.points))
	set.points = append(set.points, s.draw(missing, set.box)...)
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
