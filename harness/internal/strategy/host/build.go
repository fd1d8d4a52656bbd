package host

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/shared/wire"
)

// Build runs the offline stage, and times it.
func (p *Plugin) Build(dimension int) (*model.Outline, error) {
	start := time.Now()
	reply, err := p.rpc.Build(p.ctx, &wire.BuildRequest{Dimension: int64(dimension)})
	elapsed := time.Since(start)
	if err != nil {
		return nil, p.explain("Build", err)
	}
	o, err := p.adopt(reply, dimension)
	if err != nil {
		return nil, fmt.Errorf("Build: %w", err)
	}
	o.Elapsed = elapsed
	return o, nil
}

// adopt checks what the plugin says of a new model, and keeps what the next answers are checked against.
func (p *Plugin) adopt(reply *wire.BuildReply, dimension int) (*model.Outline, error) {
	o := &model.Outline{
		Note:    Printable(reply.GetNote()),
		Decoder: reply.GetDecoder(),
		Batch:   reply.GetBatch(),
		Boxes:   reply.GetBoxes(),
		Bound:   reply.GetBound() && p.view.times.Steady(),
		Grows:   reply.GetGrows(),
		Saves:   reply.GetSaves(),
	}
	o.Points = int(max(reply.GetPoints(), 0))
	if cells := len(reply.GetSizes()); cells < 1 || cells > wire.MaxCells {
		return nil, fmt.Errorf("the library has %d cells; return from 1 to %d", cells, wire.MaxCells)
	}
	latent := reply.GetSizes()[0]
	fitsDecoder := len(reply.GetSizes()) == 1 && 1 <= latent && latent <= int64(dimension) && reply.GetStoredNumbers() >= 0
	if o.Decoder && !fitsDecoder {
		return nil, fmt.Errorf("the decoder has %d latent coordinates in %d cells, and stores %d numbers; "+
			"give it one cell, with from 1 to the task's dimension, %d",
			latent, len(reply.GetSizes()), reply.GetStoredNumbers(), dimension)
	}
	for k, size := range reply.GetSizes() {
		if size < 1 || size > int64(dimension) {
			return nil, fmt.Errorf("cell %d has %d vectors; return from 1 to the task's dimension, %d", k, size, dimension)
		}
		o.Sizes = append(o.Sizes, int(size))
		o.Stored += int(size)
	}
	// The harness is about to hold a copy, so the claim must be checked first.
	if used := max(p.PeakMemory(), 8*uint64(o.Stored)*uint64(p.space.Unknowns())); used > p.memoryLimit {
		return nil, p.child.group.MemoryError(used, p.memoryLimit)
	}
	p.sizes = o.Sizes
	p.decodes = o.Decoder
	if o.Decoder {
		o.Stored = int(math.Ceil(float64(reply.GetStoredNumbers()) / float64(p.space.Unknowns())))
	}
	return o, nil
}

// Boxes returns the cells' boxes, and checks that each point lies in that of its answer.
// On a problem with time they have t as a last parameter.
func (p *Plugin) Boxes(points [][]float64, answers []model.Answer) ([]fem.Box, error) {
	whole := p.view.times.Domain(p.space.Domain).Box
	points = p.view.times.Points(points)
	corners := dense.New(2*len(p.sizes), p.view.stateDomain(p.space.Domain).Dim())
	stream, err := p.rpc.Boxes(p.ctx, &wire.Empty{})
	if err == nil {
		err = (&wire.Receiver{Recv: stream.Recv}).Receive(corners...)
	}
	if err != nil {
		return nil, p.explain("Boxes", err)
	}
	var boxes []fem.Box
	for pair := range slices.Chunk(corners, 2) {
		box := fem.Box{Lo: p.view.restored(pair[0]), Hi: p.view.restored(pair[1])}
		for j := range box.Lo {
			slack := 1e-9 * (whole.Hi[j] - whole.Lo[j])
			if !(whole.Lo[j]-slack <= box.Lo[j] && box.Lo[j] <= box.Hi[j] && box.Hi[j] <= whole.Hi[j]+slack) {
				return nil, fmt.Errorf("Boxes: cell %d spans [%g, %g] in parameter %d; keep it within the problem's [%g, %g]",
					len(boxes), box.Lo[j], box.Hi[j], j, whole.Lo[j], whole.Hi[j])
			}
			box.Lo[j], box.Hi[j] = max(box.Lo[j], whole.Lo[j]), min(box.Hi[j], whole.Hi[j])
		}
		boxes = append(boxes, box)
	}
	for i, a := range answers {
		for j, v := range points[i] {
			box := boxes[a.Cell]
			slack := 1e-9 * (whole.Hi[j] - whole.Lo[j])
			if v < box.Lo[j]-slack || v > box.Hi[j]+slack {
				return nil, fmt.Errorf("Boxes: a point with parameter %d at %g was given cell %d, which spans [%g, %g]; "+
					"make the boxes cover the problem's, and look cells up by them",
					j, v, a.Cell, box.Lo[j], box.Hi[j])
			}
		}
	}
	return boxes, nil
}

// Model returns the way from the answers of the last build to states. That of a decoder needs the process.
func (p *Plugin) Model() (model.Model, error) {
	if p.decodes {
		return model.Decoder(p.decode), nil
	}
	return p.Bases(nil)
}

// Bases extends bases, the vectors of each cell fetched so far, to all that the last build made.
func (p *Plugin) Bases(bases model.Library) (model.Library, error) {
	if p.decodes {
		return nil, errors.New("Build: the model is a decoder, and a decoder cannot be nested; do not claim to be")
	}
	if bases == nil {
		bases = make(model.Library, len(p.sizes))
	}
	missing := 0
	for k, size := range p.sizes {
		if len(bases) != len(p.sizes) || size < len(bases[k]) {
			return nil, errors.New("Build: a larger dimension changed the number of cells or shrank one; " +
				"a nested strategy may only add vectors")
		}
		missing += size - len(bases[k])
	}
	n := p.space.Unknowns()
	fresh := dense.New(missing, n)
	batch := missing
	if p.truth.window != nil {
		batch = len(p.truth.window.Numbers) / n
	}
	for k, size := range p.sizes {
		for len(bases[k]) < size {
			count := min(batch, size-len(bases[k]))
			if err := p.fetch(k, len(bases[k]), fresh[:count]); err != nil {
				return nil, p.explain("Basis", err)
			}
			bases[k] = append(bases[k], fresh[:count]...)
			fresh = fresh[count:]
		}
	}
	return bases, nil
}

func (p *Plugin) fetch(cell, first int, vectors [][]float64) error {
	window := p.truth.window
	if window != nil {
		// A plugin that writes nothing at all leaves these marks, and is found out by them.
		for i, v := range vectors {
			window.Numbers[(i+1)*len(v)-1] = math.NaN()
		}
	}
	stream, err := p.rpc.Basis(p.ctx, &wire.BasisRequest{
		Cell:       int64(cell),
		First:      int64(first),
		Count:      int64(len(vectors)),
		FitsWindow: window != nil,
	})
	if err != nil {
		return err
	}
	chunks := 0
	receiver := wire.Receiver{Recv: func() (*wire.Chunk, error) {
		chunks++
		return stream.Recv()
	}}
	err = receiver.Receive(vectors...)
	// A stream that ends at once says that the vectors are in the shared memory.
	inWindow := errors.Is(err, wire.ErrShort) && chunks == 1 && window != nil
	if err != nil && !inWindow {
		return err
	}
	return parallel.Try(len(vectors), func(i int) error {
		v := vectors[i]
		if inWindow {
			copy(v, window.Numbers[i*len(v):])
		}
		if !dense.Finite(v) {
			return fmt.Errorf("vector %d of cell %d holds NaN or an infinity; every entry must be finite", first+i, cell)
		}
		return nil
	})
}
