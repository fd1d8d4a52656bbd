package shared

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/wire"
)

// The calls that read a library once it is built.

var errNotBuilt = errors.New("no library has been built")

func (s *server) Boxes(_ *wire.Empty, stream wire.Strategy_BoxesServer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var corners [][]float64
	for _, cell := range s.cells {
		corners = append(corners, cell.Box.Lo, cell.Box.Hi)
	}
	return wire.Send(stream.Send, corners...)
}

func (s *server) Basis(request *wire.BasisRequest, stream wire.Strategy_BasisServer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	cell, first, end := int(request.GetCell()), int(request.GetFirst()), int(request.GetFirst()+request.GetCount())
	if cell < 0 || cell >= len(s.cells) || first < 0 || end < first || end > len(s.cells[cell].Basis) {
		return fmt.Errorf("cell %d has no vectors %d to %d", cell, first, end)
	}
	vectors, n := s.cells[cell].Basis[first:end], s.task.Problem.Unknowns()
	for i, v := range vectors {
		if len(v) != n {
			return fmt.Errorf("vector %d of cell %d has %d entries; give it one for each of the %d unknowns", first+i, cell, len(v), n)
		}
	}
	if !request.GetFitsWindow() || len(s.window) < len(vectors)*n {
		return wire.Send(stream.Send, vectors...)
	}
	for i, v := range vectors {
		copy(s.window[i*n:], v)
	}
	return nil
}

func (s *server) SetPoints(stream wire.Strategy_SetPointsServer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.library == nil {
		return errNotBuilt
	}
	data, err := io.ReadAll(&wire.Receiver{Recv: stream.Recv})
	if err != nil {
		return err
	}
	numbers, d := make([]float64, len(data)/8), s.task.Problem.Dim()
	copy(wire.Bytes(numbers), data)
	s.points = dense.Split(numbers, len(numbers)/d, d)
	return stream.SendAndClose(&wire.Empty{})
}

// chosen returns the points that a query asks for.
func (s *server) chosen(query *wire.Query) ([][]float64, error) {
	if s.library == nil {
		return nil, errNotBuilt
	}
	if len(query.GetPoints()) == 0 {
		return s.points, nil
	}
	var points [][]float64
	for _, i := range query.GetPoints() {
		if i < 0 || int(i) >= len(s.points) {
			return nil, fmt.Errorf("there is no point %d", i)
		}
		points = append(points, s.points[i])
	}
	return points, nil
}

func (s *server) Evaluate(query *wire.Query, stream wire.Strategy_EvaluateServer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	points, err := s.chosen(query)
	if err != nil {
		return err
	}
	answers := dense.New(len(points), 1+int(query.GetDimension()))
	for i, y := range points {
		cell, err := s.library.Evaluate(y, answers[i][1:])
		if err != nil {
			return err
		}
		answers[i][0] = float64(cell)
	}
	return wire.Send(stream.Send, answers...)
}

func (s *server) Repeat(ctx context.Context, request *wire.RepeatRequest) (*wire.Empty, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.library == nil {
		return nil, errNotBuilt
	}
	coefficients := make([]float64, request.GetDimension())
	for range request.GetLoops() {
		for _, y := range s.points {
			clear(coefficients)
			if _, err := s.library.Evaluate(y, coefficients); err != nil {
				return nil, err
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return &wire.Empty{}, nil
}

func (s *server) Bound(query *wire.Query, stream wire.Strategy_BoundServer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	points, err := s.chosen(query)
	if err != nil {
		return err
	}
	bounder, ok := s.library.(Bounder)
	if !ok {
		return errors.New("the library has no error bound")
	}
	bounds, err := bounder.Bound(stream.Context(), points, int(query.GetDimension()))
	if err != nil {
		return err
	}
	return wire.Send(stream.Send, bounds)
}
