package host

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/shared/wire"
)

// SetPoints sends the points that the next calls are about.
func (p *Plugin) SetPoints(points [][]float64) error {
	stream, err := p.rpc.SetPoints(p.ctx)
	if err == nil {
		if err = wire.Send(stream.Send, p.view.queries(points)...); err == nil || errors.Is(err, io.EOF) {
			_, err = stream.CloseAndRecv()
		}
	}
	p.points = len(points)
	return p.explain("SetPoints", err)
}

// Evaluate runs the online stage for the points with the given indices, or for all if there are none.
// It returns an answer for each of their states.
func (p *Plugin) Evaluate(dimension int, indices ...int) ([]model.Answer, error) {
	query := &wire.Query{Dimension: int64(dimension), Points: p.view.queryIndices(indices)}
	return p.evaluate(query, cmp.Or(len(indices), p.points))
}

// EvaluateBatch runs the online stage for all points at once. The model must offer that.
func (p *Plugin) EvaluateBatch(dimension int) ([]model.Answer, error) {
	return p.evaluate(&wire.Query{Dimension: int64(dimension), Batch: true}, p.points)
}

func (p *Plugin) evaluate(query *wire.Query, points int) ([]model.Answer, error) {
	dimension := int(query.GetDimension())
	rows := dense.New(points*p.view.times.Frames(), 1+dimension)
	stream, err := p.rpc.Evaluate(p.ctx, query)
	if err == nil {
		err = (&wire.Receiver{Recv: stream.Recv}).Receive(rows...)
	}
	if err != nil {
		return nil, p.explain("Evaluate", err)
	}
	answers := make([]model.Answer, len(rows))
	for i, row := range rows {
		if cell := row[0]; !(cell >= 0 && cell < float64(len(p.sizes)) && cell == math.Trunc(cell)) {
			return nil, fmt.Errorf("Evaluate: cell %g does not exist; every point of the box must get a cell from 0 to %d",
				cell, len(p.sizes)-1)
		}
		answers[i] = model.Answer{Cell: int(row[0]), Coefficients: row[1:][:min(dimension, p.sizes[int(row[0])])]}
	}
	return answers, nil
}

// decode returns a decoder's states. Where there are no latent coordinates, the plugin is not asked and the state is NaN.
func (p *Plugin) decode(latent [][]float64) ([][]float64, error) {
	states := dense.New(len(latent), p.space.Unknowns())
	var asked, into [][]float64
	for i, z := range latent {
		if dense.Finite(z) {
			asked = append(asked, z)
			into = append(into, states[i])
			continue
		}
		for k := range states[i] {
			states[i][k] = math.NaN()
		}
	}
	// A plugin's gRPC server refuses a message above 4 MiB, so a request holds at most a quarter of that.
	most := max(1, (1<<20)/(8*p.sizes[0]))
	for lo := 0; lo < len(asked); lo += most {
		hi := min(lo+most, len(asked))
		stream, err := p.decoder.Decode(p.ctx, &wire.DecodeRequest{Latent: wire.Bytes(slices.Concat(asked[lo:hi]...))})
		if err == nil {
			err = (&wire.Receiver{Recv: stream.Recv}).Receive(into[lo:hi]...)
		}
		if err != nil {
			return nil, p.explain("Decode", err)
		}
	}
	return states, nil
}

// Repeat returns the time that the plugin takes for the work on all points, loops times over.
func (p *Plugin) Repeat(work wire.RepeatRequest_Work, dimension, loops int) (time.Duration, error) {
	start := time.Now()
	_, err := p.rpc.Repeat(p.ctx, &wire.RepeatRequest{Dimension: int64(dimension), Loops: int64(loops), Work: work})
	return time.Since(start), p.explain("Repeat", err)
}

// Bound returns the plugin's bounds on its errors at all points.
func (p *Plugin) Bound(dimension int) ([]float64, error) {
	bounds := make([]float64, p.points)
	stream, err := p.rpc.Bound(p.ctx, &wire.Query{Dimension: int64(dimension)})
	if err == nil {
		err = (&wire.Receiver{Recv: stream.Recv}).Receive(bounds)
	}
	if err == nil && slices.ContainsFunc(bounds, func(b float64) bool { return !(b >= 0) }) {
		err = errors.New("a bound is NaN or negative; return +Inf where there is none")
	}
	return bounds, p.explain("Bound", err)
}
