package host

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/wire"
)

// A view is a problem as one plugin sees it.
type view struct {
	times truth.Times
	// flat says that the problem has time and the plugin does not know of it. It then
	// sees a data set of states, with t as the last parameter, and is asked for each state in turn.
	flat bool
	// knows has the traits of a problem that the plugin is written for.
	knows capability.Set
	// hidden has the one value of the placeholder of a problem without parameters, if the view is flat. The plugin then
	// has t alone: it was promised that every range has some width, and may divide by that.
	hidden []float64
}

func newView(d *wire.Description, domain fem.Domain, times truth.Times) view {
	v := view{times: times, flat: !times.Steady() && !d.GetTime(), knows: knows(d)}
	if v.flat && truth.IsPlaceholder(domain.Box) {
		v.hidden = domain.Lo
	}
	return v
}

// stateDomain returns the domain of the plugin's points of single states, which end with t if there is time.
func (v view) stateDomain(d fem.Domain) fem.Domain {
	if v.hidden != nil {
		d = fem.Domain{}
	}
	return v.times.Domain(d)
}

// shown returns the points without what is hidden.
func (v view) shown(points [][]float64) [][]float64 {
	if v.hidden == nil {
		return points
	}
	return make([][]float64, len(points))
}

// restored returns a point of the plugin's with what is hidden.
func (v view) restored(point []float64) []float64 {
	if v.hidden == nil {
		return point
	}
	return slices.Concat(v.hidden, point)
}

// knows returns the traits of a problem that a strategy is written for.
func knows(d *wire.Description) (traits capability.Set) {
	if d.GetTime() {
		traits |= capability.Time
	}
	if d.GetPointwise() {
		traits |= capability.Pointwise
	}
	return traits
}

// setting returns what the plugin is told in place of a setting.
func (v view) setting(s *wire.Setting) *wire.Setting {
	seen := proto.CloneOf(s)
	if v.flat || (s.GetPointwise() && !v.knows.Has(capability.Pointwise)) {
		seen.Equation = false
		seen.Pointwise = false
	}
	if !v.flat {
		return seen
	}
	seen.Domain = wire.NewDomain(new(v.stateDomain(s.GetDomain().Decode())))
	seen.Rung = wire.Rung_RUNG_DATA
	seen.Times = nil
	seen.MaxSnapshots = int64(v.trajectories(int(s.GetMaxSnapshots())) * v.times.Training)
	return seen
}

// trajectories returns how many a flat view has, given the budget, which may be 0 for none.
func (v view) trajectories(budget int) int {
	const usual, mostStates = 1000, 1_000_000
	return min(cmp.Or(budget, usual), max(1, mostStates/v.times.Training))
}

// training returns the points at which alone the plugin may have snapshots, in its order, or nil if it may choose.
func (v view) training(task Task) [][]float64 {
	points := slices.Clone(truth.Training(task.Truth))
	rand.New(rand.NewPCG(task.Seed, 0)).Shuffle(len(points), func(i, j int) {
		points[i], points[j] = points[j], points[i]
	})
	if !v.flat {
		return points
	}
	count := v.trajectories(int(task.Setting.GetMaxSnapshots()))
	if points != nil {
		return points[:min(count, len(points))]
	}
	space := task.Truth.Space()
	return sampling.Training(task.Seed, 0).Draw(count, space.Box, space.Log)
}

// trainingPoints returns the training points as the plugin gets them. In a flat view they come a trajectory at a time.
func (v view) trainingPoints(points [][]float64) [][]float64 {
	if !v.flat {
		return points
	}
	return truth.Times{Stored: v.times.Stored[:v.times.Training]}.Points(v.shown(points))
}

// queries returns what the plugin is asked, to answer at the points.
func (v view) queries(points [][]float64) [][]float64 {
	if !v.flat {
		return points
	}
	return v.times.Points(v.shown(points))
}

// queryIndices returns the positions among the queries of the points with the given indices.
func (v view) queryIndices(indices []int) (positions []int64) {
	each := 1
	if v.flat {
		each = v.times.Frames()
	}
	for _, i := range indices {
		for k := range each {
			positions = append(positions, int64(i*each+k))
		}
	}
	return positions
}

// timesOf returns the times that a setting has.
func timesOf(s *wire.Setting) truth.Times {
	return truth.Times{Stored: s.GetTimes().GetStored(), Training: int(s.GetTimes().GetTraining())}
}
