//go:build peer

package equation

import (
	"context"

	"github.com/rombench/rombench/fem"
)

// Jacobians returns those of the steps that Newton's method takes on a steady equation at y, if each
// step has its own. It exists only in the build of the peer benchmark.
func (s *Solver) Jacobians(y []float64) ([]*fem.Sparse, error) {
	w := s.newWorkspace()
	checked := w.system.(*checkedNewton)
	recorder := &recorder{sparseNonlinear: &checked.on}
	if err := w.begin(context.Background(), y); err != nil {
		return nil, err
	}
	err := w.stepper.settle(&iterated{nonlinear: recorder}, y, w.u)
	return recorder.jacobians, err
}

type recorder struct {
	*sparseNonlinear
	jacobians []*fem.Sparse
}

func (r *recorder) linearise(w *weights) error {
	if err := r.sparseNonlinear.linearise(w); err != nil {
		return err
	}
	var entries []fem.Entry
	for e := range r.factor.Matrix.All() {
		entries = append(entries, fem.Entry(e))
	}
	r.jacobians = append(r.jacobians, fem.NewSparse(r.factor.Matrix.N, entries))
	return nil
}

// reuse lets an old Jacobian do no more than confirm that the method has converged.
func (*recorder) reuse() float64 { return 1e-300 }
