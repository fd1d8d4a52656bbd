package host

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/shared/wire"
)

// Task is what a plugin is to build a library for.
type Task struct {
	Problem *fem.Problem
	Solver  *fem.Solver
	Setting *wire.Setting
	Seed    uint64
}

// Describe returns the plugin's description, which it has checked.
func (p *Plugin) Describe() (*wire.Description, error) {
	d, err := p.rpc.Describe(p.ctx, &wire.Empty{})
	if err == nil {
		err = checkDescription(d)
	}
	return d, p.explain("Describe", err)
}

// Plan asks what the plugin makes of a setting.
func (p *Plugin) Plan(setting *wire.Setting) (*wire.PlanReply, error) {
	plan, err := p.rpc.Plan(p.ctx, setting)
	return plan, p.explain("Plan", err)
}

// Load starts serving the truth solver, and hands the plugin its task.
func (p *Plugin) Load(task Task) (err error) {
	request := wire.NewLoadRequest(task.Problem)
	request.Setting, request.Seed, request.TruthSocket = task.Setting, task.Seed, filepath.Join(p.dir, "truth")
	if p.truth, err = serveTruth(request.GetTruthSocket(), task.Problem, task.Solver); err != nil {
		return err
	}
	if p.task = task; p.truth.window != nil {
		request.WindowPath, request.WindowSize = p.truth.windowFile.Name(), int64(len(p.truth.window.Numbers))
	}
	_, err = p.rpc.Load(p.ctx, request)
	return p.explain("Load", err)
}

// Solves returns the number of truth solves that the plugin has asked for.
func (p *Plugin) Solves() int { return int(p.truth.solves.Load()) }

// Build runs the offline stage, and times it.
func (p *Plugin) Build(dimension int) (*model.Outline, error) {
	start := time.Now()
	reply, err := p.rpc.Build(p.ctx, &wire.BuildRequest{Dimension: int64(dimension)})
	o := &model.Outline{Elapsed: time.Since(start), Boxes: reply.GetBoxes(), Bound: reply.GetBound(), Grows: reply.GetGrows(), Note: Printable(reply.GetNote())}
	if err != nil {
		return nil, p.explain("Build", err)
	}
	if cells := len(reply.GetSizes()); cells < 1 || cells > wire.MaxCells {
		return nil, fmt.Errorf("Build: the library has %d cells; return from 1 to %d", cells, wire.MaxCells)
	}
	stored := uint64(0)
	for k, size := range reply.GetSizes() {
		if size < 1 || size > int64(dimension) {
			return nil, fmt.Errorf("Build: cell %d has %d vectors; return from 1 to the task's dimension, %d", k, size, dimension)
		}
		o.Sizes, stored = append(o.Sizes, int(size)), stored+uint64(size)
	}
	// The harness is about to hold a copy, so the claim must be checked first.
	if used := max(p.PeakMemory(), 8*stored*uint64(p.task.Problem.Unknowns())); used > p.memoryLimit {
		return nil, fmt.Errorf("Build: %w", p.child.group.MemoryError(used, p.memoryLimit))
	}
	p.sizes = o.Sizes
	return o, nil
}

// Boxes returns the cells' boxes, and checks that each point lies in that of its answer.
func (p *Plugin) Boxes(points [][]float64, answers []model.Answer) ([]fem.Box, error) {
	whole := p.task.Problem.Box
	corners := dense.New(2*len(p.sizes), whole.Dim())
	stream, err := p.rpc.Boxes(p.ctx, &wire.Empty{})
	if err == nil {
		err = (&wire.Receiver{Recv: stream.Recv}).Receive(corners...)
	}
	if err != nil {
		return nil, p.explain("Boxes", err)
	}
	var boxes []fem.Box
	for pair := range slices.Chunk(corners, 2) {
		box := fem.Box{Lo: pair[0], Hi: pair[1]}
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
			box, slack := boxes[a.Cell], 1e-9*(whole.Hi[j]-whole.Lo[j])
			if v < box.Lo[j]-slack || v > box.Hi[j]+slack {
				return nil, fmt.Errorf("Boxes: a point with parameter %d at %g was given cell %d, which spans [%g, %g]; make the boxes cover the problem's, and look cells up by them",
					j, v, a.Cell, box.Lo[j], box.Hi[j])
			}
		}
	}
	return boxes, nil
}

// Bases extends bases, the vectors of each cell fetched so far, to all that the last build made.
func (p *Plugin) Bases(bases [][][]float64) ([][][]float64, error) {
	if bases == nil {
		bases = make([][][]float64, len(p.sizes))
	}
	missing := 0
	for k, size := range p.sizes {
		if len(bases) != len(p.sizes) || size < len(bases[k]) {
			return nil, errors.New("Build: a larger dimension changed the number of cells or shrank one; a nested strategy may only add vectors")
		}
		missing += size - len(bases[k])
	}
	n := p.task.Problem.Unknowns()
	fresh, batch := dense.New(missing, n), missing
	if p.truth.window != nil {
		batch = len(p.truth.window.Numbers) / n
	}
	for k, size := range p.sizes {
		for len(bases[k]) < size {
			count := min(batch, size-len(bases[k]))
			if err := p.fetch(k, len(bases[k]), fresh[:count]); err != nil {
				return nil, p.explain("Basis", err)
			}
			bases[k], fresh = append(bases[k], fresh[:count]...), fresh[count:]
		}
	}
	return bases, nil
}

func (p *Plugin) fetch(cell, first int, vectors [][]float64) error {
	window := p.truth.window
	if window != nil {
		for i, v := range vectors { // so that a plugin which sends nothing at all is found out
			window.Numbers[(i+1)*len(v)-1] = math.NaN()
		}
	}
	stream, err := p.rpc.Basis(p.ctx, &wire.BasisRequest{Cell: int64(cell), First: int64(first), Count: int64(len(vectors)), FitsWindow: window != nil})
	if err != nil {
		return err
	}
	chunks := 0
	err = (&wire.Receiver{Recv: func() (*wire.Chunk, error) { chunks++; return stream.Recv() }}).Receive(vectors...)
	if inWindow := errors.Is(err, wire.ErrShort) && chunks == 1 && window != nil; inWindow {
		for i, v := range vectors {
			copy(v, window.Numbers[i*len(v):])
		}
	} else if err != nil {
		return err
	}
	for i, v := range vectors {
		if !dense.Finite(v) {
			return fmt.Errorf("vector %d of cell %d holds NaN or an infinity; every entry must be finite", first+i, cell)
		}
	}
	return nil
}

// SetPoints sends the points that the next calls are about.
func (p *Plugin) SetPoints(points [][]float64) error {
	stream, err := p.rpc.SetPoints(p.ctx)
	if err == nil {
		if err = wire.Send(stream.Send, points...); err == nil || errors.Is(err, io.EOF) {
			_, err = stream.CloseAndRecv()
		}
	}
	p.points = len(points)
	return p.explain("SetPoints", err)
}

// Evaluate runs the online stage for the points with the given indices, or for all if there are none.
func (p *Plugin) Evaluate(dimension int, indices ...int) ([]model.Answer, error) {
	query := &wire.Query{Dimension: int64(dimension)}
	for _, i := range indices {
		query.Points = append(query.Points, int64(i))
	}
	rows := dense.New(cmp.Or(len(indices), p.points), 1+dimension)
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
			return nil, fmt.Errorf("Evaluate: cell %g does not exist; every point of the box must get a cell from 0 to %d", cell, len(p.sizes)-1)
		}
		if !dense.Finite(row) {
			return nil, fmt.Errorf("Evaluate: the coefficients at dimension %d hold NaN or an infinity; every one must be finite", dimension)
		}
		answers[i] = model.Answer{Cell: int(row[0]), Coefficients: row[1:][:min(dimension, p.sizes[int(row[0])])]}
	}
	return answers, nil
}

// Repeat returns the time that the plugin takes to evaluate all points, loops times over.
func (p *Plugin) Repeat(dimension, loops int) (time.Duration, error) {
	start := time.Now()
	_, err := p.rpc.Repeat(p.ctx, &wire.RepeatRequest{Dimension: int64(dimension), Loops: int64(loops)})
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
