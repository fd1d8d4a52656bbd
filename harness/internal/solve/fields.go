package solve

import (
	"cmp"
	"context"
	"io"
	"path"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
)

// writeFields solves at all samples, and writes them with their solutions to a subfolder.
func (t *solving) writeFields(ctx context.Context, folder *output.Folder, dir string, in *problem.Instance) error {
	if err := t.writeAxes(folder, dir, in); err != nil {
		return err
	}
	space := t.source.Space()
	painter, paints := in.Prepared.(problem.Painter)
	u := dense.New(min(len(t.points), 8*fem.BlockSize, space.Batch()), space.Length())
	var unsolved error // which is no fault of the file
	err := folder.Write(path.Join(dir, "solutions.npy"), func(w io.Writer) error {
		err := arrays.StartNPY(w, space.Shape(len(t.points))...)
		for lo := 0; lo < len(t.points) && err == nil; lo += len(u) {
			hi := min(lo+len(u), len(t.points))
			unsolved = t.solve(ctx, lo, hi, func(i int) []float64 { return u[i] })
			if unsolved != nil {
				return unsolved
			}
			err = arrays.WriteRows(w, space.Own(u[:hi-lo]))
			if err == nil && lo == 0 && paints {
				err = folder.Write(path.Join(dir, "solutions.vtk"), func(w io.Writer) error {
					points, states := t.pictured(u)
					painter.WriteVTK(w, points, space.Own(states))
					return nil
				})
			}
		}
		return err
	})
	return cmp.Or(unsolved, err)
}

// writeAxes writes the parameters and the stored times of the solutions, as far as the problem has them.
func (t *solving) writeAxes(folder *output.Folder, dir string, in *problem.Instance) error {
	if !in.Parameterless() {
		err := folder.Write(path.Join(dir, "samples.npy"), func(w io.Writer) error { return arrays.WriteNPY(w, t.points) })
		if err != nil {
			return err
		}
	}
	if in.Times.Steady() {
		return nil
	}
	return folder.Write(path.Join(dir, "times.npy"), func(w io.Writer) error {
		if err := arrays.StartNPY(w, len(t.Times)); err != nil {
			return err
		}
		return arrays.WriteRows(w, [][]float64{t.Times})
	})
}

// pictured chooses the states of the VTK file from the first solutions: a few steady ones, or a few of the first trajectory.
func (t *solving) pictured(u [][]float64) (points, states [][]float64) {
	const most = 8
	space := t.source.Space()
	if space.Times.Steady() {
		count := min(most, len(u))
		return t.points[:count], u[:count]
	}
	allPoints := space.Times.Points(t.points[:1])
	allStates := space.States(u[0])
	for _, k := range space.Times.Spaced(most) {
		points = append(points, allPoints[k])
		states = append(states, allStates[k])
	}
	return points, states
}
