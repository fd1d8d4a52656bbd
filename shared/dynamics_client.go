package shared

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"google.golang.org/grpc/status"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/shared/wire"
)

// remoteDynamics is the Dynamics that a plugin gets.
type remoteDynamics struct {
	client wire.DynamicsClient
	task   *Task
}

func fetchEquation(ctx context.Context, client wire.DynamicsClient, request *wire.LoadRequest) (*equation.Equation, error) {
	stream, err := client.Equation(ctx, &wire.Empty{})
	if err != nil {
		return nil, err
	}
	return wire.ReceiveEquation(&wire.Receiver{Recv: stream.Recv}, request)
}

func (d remoteDynamics) Trajectories(ctx context.Context, points [][]float64, visit func(int, [][]float64) error) error {
	return d.fetch(ctx, points, false, d.task.TrainingTimes, visit)
}

func (d remoteDynamics) Steps(ctx context.Context, points [][]float64, visit func(int, [][]float64) error) error {
	if d.task.Equation == nil {
		return errors.New("the problem has no equation, so its trajectories have only their stored states")
	}
	return d.fetch(ctx, points, true, 1+d.task.TrainingTimes*d.task.Equation.Time.Every, visit)
}

// fetch visits trajectories of so many states each.
func (d remoteDynamics) fetch(
	ctx context.Context, points [][]float64, everyStep bool, count int, visit func(int, [][]float64) error,
) error {
	parameters := d.task.Problem.Dim()
	for i, y := range points {
		if len(y) != parameters {
			return fmt.Errorf("truth solver: point %d has %d entries, not %d", i, len(y), parameters)
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	const mostNumbers = 1 << 17 // of one request
	next := 0
	for some := range slices.Chunk(points, max(1, mostNumbers/parameters)) {
		request := &wire.TrajectoryRequest{Points: wire.Bytes(slices.Concat(some...)), EveryStep: everyStep}
		stream, err := d.client.Trajectories(ctx, request)
		if err != nil {
			return err
		}
		receiver := &wire.Receiver{Recv: stream.Recv}
		for range some {
			states := dense.New(count, d.task.Problem.Unknowns())
			for _, state := range states {
				if err := receiver.Fill(wire.Bytes(state)); err != nil {
					return errors.New("truth solver: " + status.Convert(err).Message())
				}
			}
			if err := visit(next, states); err != nil {
				return err
			}
			next++
		}
	}
	return nil
}
