package equation

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// steadyState sets u to the solution of a steady equation at y, and returns its residual.
func (s *Solver) steadyState(ctx context.Context, y, u []float64) (float64, error) {
	if err := cmp.Or(ctx.Err(), s.equation.checkPoint(y)); err != nil {
		return 0, err
	}
	if len(u) != s.equation.Unknowns {
		return 0, fmt.Errorf("%d numbers are not a state of %d unknowns", len(u), s.equation.Unknowns)
	}
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	if err := s.search(ctx, w, y); err != nil {
		return 0, failedAt(ctx, y, err)
	}
	copy(u, w.u)
	return w.step.largestResidual, nil
}

// search leaves the solution at y in w.u. It starts from the equation's own guess, and if that fails, from the centre.
func (s *Solver) search(ctx context.Context, w *workspace, y []float64) error {
	if err := w.begin(ctx, y); err != nil {
		return err
	}
	err := w.settle(y)
	if err == nil || s.jacobian == nil || ctx.Err() != nil || s.atCentre() == nil {
		return err
	}
	if share := s.continueTo(w, y); share < 1 {
		return fmt.Errorf("%w; continuation from the centre came only %d%% of the way", err, int(100*share))
	}
	return nil
}

// settle moves u to the solution at y, or leaves it as it is.
func (w *workspace) settle(y []float64) error {
	w.step.progress = progress{}
	return w.stepper.settle(w.system, y, w.u)
}

// solveAtCentre returns the solution at the centre, or nil. All samples share it, so none of them may cancel it.
func (s *Solver) solveAtCentre() []float64 {
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	if w.begin(context.Background(), s.centre) != nil || w.settle(s.centre) != nil {
		return nil
	}
	return slices.Clone(w.u)
}

// continueTo solves a steady equation at y by continuation: from the solution at the centre, through
// points on the line between them. It returns the share of the way that it has come, which is 1 unless it fails.
func (s *Solver) continueTo(w *workspace, y []float64) (share float64) {
	const (
		shortestStride = 1.0 / 256
		mostAttempts   = 64
	)
	copy(w.u, s.atCentre())
	point := slices.Clone(y)
	stride := 1.0
	for range mostAttempts {
		stride = min(stride, 1-share)
		for j := range point {
			point[j] = y[j] + (1-share-stride)*(s.centre[j]-y[j])
		}
		if w.settle(point) == nil {
			share += stride
			stride *= 2
		} else {
			stride /= 2
		}
		if share == 1 || stride < shortestStride {
			break
		}
	}
	return share
}
