package host

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/wire"
)

// dynamicsServer serves the equation and the trajectories of a problem to a plugin that knows of its traits.
type dynamicsServer struct {
	wire.UnimplementedDynamicsServer
	truth *truthServer
}

var errNoEquation = errors.New("the problem has no equation: only its solutions are known")

func (d dynamicsServer) Equation(_ *wire.Empty, stream wire.Dynamics_EquationServer) error {
	solved, ok := d.truth.truth.(truth.Solved)
	if !ok || d.truth.view.flat {
		return errNoEquation
	}
	return wire.SendEquation(stream.Send, solved.Equation())
}

func (d dynamicsServer) Trajectories(request *wire.TrajectoryRequest, stream wire.Dynamics_TrajectoriesServer) error {
	t := d.truth
	if t.view.times.Steady() || t.view.flat {
		return errors.New("there are no trajectories: the problem is steady, or the strategy's description does not set time")
	}
	t.yieldToHold(stream.Context())
	points, err := decodePoints(request.GetPoints(), t.space.Dim())
	if err != nil {
		return err
	}
	count, err := t.stateCount(request.GetEveryStep())
	if err != nil {
		return err
	}
	if err := t.ledger.draw(len(points), points); err != nil {
		return err
	}
	// A trajectory with all its steps is longer than a solution, so fewer make a batch.
	batch := max(1, t.space.Batch()*t.space.Times.Frames()/max(count, t.space.Times.Frames())/2)
	for some := range slices.Chunk(points, batch) {
		trajectories, err := t.trajectories(stream.Context(), some, request.GetEveryStep())
		if err != nil {
			return err
		}
		if err := wire.Send(stream.Send, trajectories...); err != nil {
			return err
		}
	}
	return nil
}

// decodePoints reads points of so many parameters.
func decodePoints(data []byte, parameters int) ([][]float64, error) {
	if len(data)%(8*parameters) != 0 {
		return nil, fmt.Errorf("each point must have %d coordinates", parameters)
	}
	numbers := make([]float64, len(data)/8)
	copy(wire.Bytes(numbers), data)
	return dense.Split(numbers, len(numbers)/parameters, parameters), nil
}

// stateCount returns how many states of a trajectory the plugin gets.
func (t *truthServer) stateCount(everyStep bool) (int, error) {
	if !everyStep {
		return t.space.Times.Training, nil
	}
	stepped, ok := t.truth.(truth.Stepped)
	if !ok {
		return 0, errNoEquation
	}
	return 1 + t.space.Times.Training*stepped.Equation().Time.Every, nil
}

// trajectories returns, for each point, the states that a plugin may have, one after the other.
// None is later than the last training time.
func (t *truthServer) trajectories(ctx context.Context, points [][]float64, everyStep bool) ([][]float64, error) {
	count, err := t.stateCount(everyStep)
	if err != nil {
		return nil, err
	}
	n := t.space.Unknowns()
	stepped, ok := t.truth.(truth.Stepped)
	switch {
	case everyStep:
		u := dense.New(len(points), count*n)
		return u, stepped.States(ctx, u, points, 1)
	case ok:
		// Stepping ends at the last training time, so the strategy pays for no more than it gets.
		u := dense.New(len(points), (1+count)*n)
		return part(u, n, (1+count)*n), stepped.States(ctx, u, points, stepped.Equation().Time.Every)
	}
	u := dense.New(len(points), t.space.Length())
	return part(u, 0, count*n), t.snapshots(ctx, u, points)
}

// part returns the entries from lo up to hi of each row.
func part(rows [][]float64, lo, hi int) [][]float64 {
	parts := make([][]float64, len(rows))
	for i, row := range rows {
		parts[i] = row[lo:hi:hi]
	}
	return parts
}
