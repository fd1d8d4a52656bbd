package shared

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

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
		lo, hi := cell.Box.Lo, cell.Box.Hi
		if times := s.task.Times; times != nil && len(lo) == s.task.Problem.Dim() {
			// A box without t lasts for all of it.
			lo = append(slices.Clip(lo), times[0])
			hi = append(slices.Clip(hi), times[len(times)-1])
		}
		corners = append(corners, lo, hi)
	}
	return wire.Send(stream.Send, corners...)
}

func (s *server) Basis(request *wire.BasisRequest, stream wire.Strategy_BasisServer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	cell := int(request.GetCell())
	first := int(request.GetFirst())
	end := int(request.GetFirst() + request.GetCount())
	if cell < 0 || cell >= len(s.cells) || first < 0 || end < first || end > len(s.cells[cell].Basis) {
		return fmt.Errorf("cell %d has no vectors %d to %d", cell, first, end)
	}
	vectors := s.cells[cell].Basis[first:end]
	n := s.task.Problem.Unknowns()
	for i, v := range vectors {
		if len(v) != n {
			return fmt.Errorf("vector %d of cell %d has %d entries; give it one for each of the %d unknowns",
				first+i, cell, len(v), n)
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
	s.points = numbers(data, s.task.Problem.Dim())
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
	// An answer is the cell followed by the coefficients.
	frames := s.task.frames()
	answers := dense.New(len(points)*frames, 1+int(query.GetDimension()))
	coefficients := make([][]float64, len(answers))
	cells := make([]int, len(answers))
	for i := range answers {
		coefficients[i] = answers[i][1:]
	}
	if batcher, ok := ability[Batcher](s.library); ok && query.GetBatch() {
		err = batcher.EvaluateBatch(points, coefficients, cells)
	} else {
		answer := newQuery(s.library, s.task.Times)
		for i, y := range points {
			if err = answer(y, cells[i*frames:][:frames], coefficients[i*frames:][:frames]); err != nil {
				break
			}
		}
	}
	if err != nil {
		return err
	}
	for i, cell := range cells {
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
	loop := s.loop(request.GetWork(), int(request.GetDimension()))
	for range request.GetLoops() {
		if err := cmp.Or(loop(), ctx.Err()); err != nil {
			return nil, err
		}
	}
	return &wire.Empty{}, nil
}

// loop returns one pass of the work over all points.
func (s *server) loop(work wire.RepeatRequest_Work, dimension int) func() error {
	if batcher, ok := ability[Batcher](s.library); ok && work == wire.RepeatRequest_WORK_BATCH {
		return func() error {
			return batcher.EvaluateBatch(s.points, dense.New(len(s.points), dimension), make([]int, len(s.points)))
		}
	}
	var state []float64
	decoder, decodes := s.library.(decoded)
	decodes = decodes && work == wire.RepeatRequest_WORK_STATES
	if decodes {
		state = make([]float64, s.task.Problem.Unknowns())
	}
	answer := newQuery(s.library, s.task.Times)
	cells := make([]int, s.task.frames())
	numbers := make([]float64, len(cells)*dimension)
	coefficients := dense.Split(numbers, len(cells), dimension)
	return func() error {
		for _, y := range s.points {
			clear(numbers)
			if err := answer(y, cells, coefficients); err != nil {
				return err
			}
			if !decodes {
				continue
			}
			for _, latent := range coefficients {
				clear(state)
				if err := decoder.Decode(latent, state); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

func (s *server) Decode(request *wire.DecodeRequest, stream wire.Decoder_DecodeServer) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	decoder, ok := s.library.(decoded)
	if !ok {
		return errors.New("the model is not a decoder")
	}
	latent := numbers(request.GetLatent(), decoder.Latent())
	states := dense.New(len(latent), s.task.Problem.Unknowns())
	for i, z := range latent {
		if err := decoder.Decode(z, states[i]); err != nil {
			return err
		}
	}
	return wire.Send(stream.Send, states...)
}

// numbers returns the rows of an array that has come as bytes.
func numbers(data []byte, width int) [][]float64 {
	all := make([]float64, len(data)/8)
	copy(wire.Bytes(all), data)
	return dense.Split(all, len(all)/width, width)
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
