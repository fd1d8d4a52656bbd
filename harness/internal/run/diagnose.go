package run

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/shared/sampling"
)

// The stress test has this many random points, and at most this many corners of the box.
const stressPoints, stressCorners = 128, 64

// groundwork is what the diagnostics of all rows of a problem share.
type groundwork struct {
	stress   *score.Samples
	floor    int
	loadNorm float64
}

// stressDraws is a stream of the harness's own: the seed is wider than any that a study can give a plugin.
func stressDraws(key uint64) sampling.Stream { return sampling.Training(1<<63, key) }

func (b *bench) layGroundwork(ctx context.Context) (g *groundwork, err error) {
	p, draws := b.samples.Problem, stressDraws(0)
	g = &groundwork{}
	points := append(draws.Draw(stressPoints, p.Box, p.Log), corners(p.Box, stressCorners, draws)...)
	if g.stress, err = score.Solve(ctx, b.truth, points, func(int) {}); err != nil {
		return nil, err
	}
	if g.floor, err = b.samples.Floor(b.study.Tolerance); err != nil {
		return nil, err
	}
	inner, err := b.truth.Solver.Inner()
	if err != nil {
		return nil, err
	}
	norms, err := inner.DualNorms(ctx, [][]float64{p.Load})
	g.loadNorm = norms[0]
	return g, err
}

// corners returns all corners of box if there are at most count, and otherwise the lowest, the highest and random ones.
func corners(box fem.Box, count int, draws sampling.Stream) [][]float64 {
	if math.Exp2(float64(box.Dim())) > float64(count) {
		return append(draws.Corners(count-2, box), box.Lo, box.Hi)
	}
	all := [][]float64{box.Lo}
	for j, hi := range box.Hi {
		for _, y := range all {
			all = append(all, slices.Replace(slices.Clone(y), j, j+1, hi))
		}
	}
	return all
}

// cellCorners returns corners of the cells, moved in by a hair so that each belongs to its own.
func cellCorners(boxes []fem.Box) (points [][]float64) {
	draws := stressDraws(1)
	for _, box := range boxes {
		inner := fem.Box{Lo: slices.Clone(box.Lo), Hi: slices.Clone(box.Hi)}
		for j, half := range box.HalfWidths() {
			inner.Lo[j], inner.Hi[j] = box.Lo[j]+1e-12*half, box.Hi[j]-1e-12*half
		}
		points = append(points, corners(inner, min(max(512/len(boxes), 2), 16), draws)...)
	}
	return points
}

// diagnose fills in the row's diagnostics. The plugin must still have the test samples, and loses them.
func (a *attempt) diagnose(ctx context.Context, process *host.Plugin, bounded bool, bases score.Bases, boxes []fem.Box, errs []float64) error {
	row, problem := &a.row, a.samples.Problem
	d := &record.Diagnostics{Floor: a.groundwork.floor, Log10Cells: record.Missing()}
	row.Diagnostics = d
	if bounded {
		bounds, err := process.Bound(row.Dimension)
		if err != nil {
			return err
		}
		d.Effectivity = a.samples.Effectivity(bounds, errs)
	}
	if row.Cells > 1 {
		d.EmptyCells = row.Cells - len(slices.DeleteFunc(slices.Clone(row.Partition.Samples), func(n int) bool { return n == 0 }))
		d.Log10Cells = record.Number(score.Log10Cells(problem, a.groundwork.loadNorm, a.study.Tolerance, row.Dimension))
	}

	stress := func(s *score.Samples) error {
		if err := process.SetPoints(s.Points); err != nil {
			return err
		}
		answers, err := process.Evaluate(row.Dimension)
		if err == nil {
			d.StressError = max(d.StressError, record.Number(slices.Max(s.Errors(bases, answers, s.All()))))
			d.StressPoints += len(s.Points)
		}
		return err
	}
	if err := stress(a.groundwork.stress); err != nil || row.Cells == 1 {
		return err
	}
	for points := range slices.Chunk(cellCorners(boxes), stressPoints) {
		s, err := score.Solve(ctx, a.truth, points, func(int) {})
		if err == nil {
			err = stress(s)
		}
		if err != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
	}
	return nil
}
