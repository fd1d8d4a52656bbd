package run

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/instance"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/study"
)

// Instances checks all of a study's problems for commands that keep no solutions.
func Instances(s *study.Study) ([]*instance.Instance, error) {
	var instances []*instance.Instance
	for _, spec := range s.Problems {
		in, err := instance.New(spec, s.Samples)
		if err == nil {
			err = in.CheckMemory(0)
		}
		if err != nil {
			return nil, err
		}
		instances = append(instances, in)
	}
	return instances, nil
}

// A Fields names where Truth writes the solutions themselves: a subfolder of a folder.
type Fields struct {
	Folder *record.Folder
	Dir    string
}

// truth is one problem while it is being solved.
type truth struct {
	*record.Truth
	solver *fem.Solver
	points [][]float64
	bar    progress.Bar
}

// Truth solves a problem at its samples; fields may be nil. It keeps only a few
// solutions at a time, so its memory does not grow with their number.
func Truth(ctx context.Context, in *instance.Instance, fields *Fields, display *progress.Display) (*record.Truth, error) {
	bar := display.Bar("truth: "+in.Name, in.Count())
	defer bar.Done()
	start := time.Now()
	_, solver, err := in.Open()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	t := &truth{&record.Truth{Problem: in.Name, Unknowns: in.Unknowns, Route: solver.Route(), Samples: make([]record.TruthSample, in.Count())}, solver, in.Points(), bar}
	if fields == nil {
		err = t.solve(ctx, 0, len(t.points), nil)
	} else {
		err = t.writeFields(ctx, fields, in.Board)
	}
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", in.Name, err))
	}
	t.Elapsed = time.Since(start)
	return t.Truth, nil
}

// solve records the samples from lo up to hi. If storage is not nil, solution lo + i goes to storage(i).
func (t *truth) solve(ctx context.Context, lo, hi int, storage func(i int) []float64) error {
	return t.solver.EachSnapshot(ctx, t.points[lo:hi], storage, func(block []fem.Snapshot) {
		for _, s := range block {
			t.Samples[lo+s.Index] = record.TruthSample{Norm: s.Norm, Residual: s.Residual, Outputs: s.Outputs}
		}
		t.bar.Add(len(block))
	})
}

// pictured is the number of samples in the VTK file.
const pictured = 8

func (t *truth) writeFields(ctx context.Context, to *Fields, board *checkerboard.Board) error {
	if err := to.Folder.Write(path.Join(to.Dir, "samples.npy"), func(w io.Writer) error { return arrays.WriteNPY(w, t.points) }); err != nil {
		return err
	}
	u := dense.New(min(len(t.points), 8*fem.BlockSize, max(fem.BlockSize, (32<<20)/t.Unknowns)), t.Unknowns)
	return to.Folder.Write(path.Join(to.Dir, "solutions.npy"), func(w io.Writer) error {
		err := arrays.StartNPY(w, len(t.points), t.Unknowns)
		for lo := 0; lo < len(t.points) && err == nil; lo += len(u) {
			hi := min(lo+len(u), len(t.points))
			if err = t.solve(ctx, lo, hi, func(i int) []float64 { return u[i] }); err == nil {
				err = arrays.WriteRows(w, u[:hi-lo])
			}
			if err == nil && lo == 0 && board != nil {
				err = to.Folder.Write(path.Join(to.Dir, "solutions.vtk"), func(w io.Writer) error {
					writeVTK(w, board, t.points, u[:min(pictured, hi)])
					return nil
				})
			}
		}
		return err
	})
}

// writeVTK writes each solution at the nodes, boundary included, and its coefficient between them.
func writeVTK(w io.Writer, board *checkerboard.Board, points, solutions [][]float64) {
	cells := board.Mesh * board.Degree
	var atPoints, inCells []arrays.Field
	for i, u := range solutions {
		squares, a := board.Coefficient(points[i]), make([]float64, cells*cells)
		for k := range a {
			a[k] = squares[k/cells*checkerboard.Side/cells*checkerboard.Side+k%cells*checkerboard.Side/cells]
		}
		atPoints = append(atPoints, arrays.Field{Name: fmt.Sprint("u_", i), Values: board.Sample(u, cells+1)})
		inCells = append(inCells, arrays.Field{Name: fmt.Sprint("a_", i), Values: a})
	}
	arrays.WriteVTK(w, cells+1, atPoints, inCells)
}
