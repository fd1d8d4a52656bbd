package general

import (
	"fmt"
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/lu"
	"github.com/rombench/rombench/fem/internal/method"
)

// A factor is A at one point, factorised with pivoting.
type factor struct {
	solver *Solver
	point  method.Point
	lu     *lu.Factor
}

// Factorize returns the factor of A at a point, unless it is singular.
func (s *Solver) Factorize(p method.Point) (method.Factor, error) {
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	f, err := s.factorize(p, new(lu.Factor), w)
	if err != nil {
		return nil, err
	}
	return f, nil
}

// factorize is Factorize in the given memory.
func (s *Solver) factorize(p method.Point, memory *lu.Factor, w *workspace) (*factor, error) {
	f := &factor{s, p, memory}
	unknown := memory.Factorize(s.pencil, p.Theta)
	if unknown < 0 {
		unknown = f.undetermined(w)
	}
	if unknown >= 0 {
		return nil, &method.SingularError{Unknown: unknown}
	}
	return f, nil
}

// undetermined returns the largest entry of a null vector, or -1 if A is regular.
//
// Rounding lets a singular matrix factorise, and leaves small residuals too. But for
// random g of unit variance and the row sums D of |A|, ‖A⁻¹Dg‖₂ estimates ‖(D⁻¹A)⁻¹‖ in the
// Frobenius norm. Unknowns in unlike units make that large as well; what tells them from
// a null vector is that the solution hardly moves under a step of refinement, or a rounding of A.
func (f *factor) undetermined(w *workspace) int {
	s := f.solver
	e := &w.equations
	e.reset(s, lanes.Narrow, f.point)
	for k, g := range s.probes.Data {
		e.b.Data[k] = g * e.rowSums.Data[k]
	}
	copy(e.x.Data, e.b.Data)
	f.lu.Solve(e.x, &w.solves)
	condition, at := length(e.x)
	isSingular := method.IsSingular(condition, func(roundoff float64) float64 {
		e.multiply()
		for k, g := range s.probes.Data { // the residual of a small system can round to zero
			e.residual.Data[k] += g * roundoff * e.products.Data[k]
		}
		f.lu.Solve(e.residual, &w.solves)
		correction, _ := length(e.residual)
		return correction
	})
	if !isSingular {
		return -1
	}
	if s.system.Complex {
		at %= e.x.Len() / 2
	}
	return at
}

// length returns the Euclidean norm of all of x, and the row with its largest entry.
func length(x lanes.Block) (norm float64, row int) {
	const tiny = 0x1p-1000
	largest, squares := tiny, 0.0
	for k, v := range x.Data {
		v = math.Abs(v)
		if !(v <= largest) {
			largest, row = v, k/x.Width
			if math.IsNaN(v) {
				break
			}
		}
	}
	for _, v := range x.Data {
		squares += v / largest * (v / largest)
	}
	return largest * math.Sqrt(squares), row
}

const (
	// A solution is refined until its componentwise backward error is this small, or stalls.
	converged = 1e-13
	// It is refused if its normwise backward error is then above this.
	acceptable = 1e-11
	mostSteps  = 10
)

// refine sets the first count lanes of w.x from w.b, and improves each for as long as it gains.
func (f *factor) refine(w *workspace, count int) ([]fit, error) {
	e := &w.equations
	copy(e.x.Data, e.b.Data)
	f.lu.Solve(e.x, &w.solves)
	fits := e.measure(count)
	var open lanes.Weights // one in the lanes that go on
	for l := range fits {
		if fits[l].componentwise > converged {
			open[l] = 1
		}
	}
	for step := 0; step < mostSteps && open != (lanes.Weights{}); step++ {
		f.lu.Solve(e.residual, &w.solves)
		for k, d := range e.residual.Data {
			if open[k&(e.x.Width-1)] != 0 {
				e.x.Data[k] += d
			}
		}
		for l, next := range e.measure(count) {
			gainsComponentwise := next.componentwise < fits[l].componentwise/2
			gainsNormwise := next.normwise > converged && next.normwise < fits[l].normwise/2
			gains := gainsComponentwise || gainsNormwise
			fits[l] = next
			if !gains || next.componentwise <= converged {
				open[l] = 0
			}
		}
	}
	for _, last := range fits {
		if !(last.normwise <= acceptable) {
			return nil, fmt.Errorf("a truth solve left a backward error of %.1e: "+
				"the right-hand side is not finite, or the matrix is too close to singular", last.normwise)
		}
	}
	return fits, nil
}

// Solve overwrites the first count lanes of x with A⁻¹x.
func (f *factor) Solve(x lanes.Block, count int) error {
	w := f.solver.workspaces.Get().(*workspace)
	defer f.solver.workspaces.Put(w)
	w.reset(f.solver, x.Width, f.point)
	copy(w.b.Data, x.Data)
	_, err := f.refine(w, count)
	copy(x.Data, w.x.Data)
	return err
}

// Substitute overwrites b with A⁻¹b, without refinement or a check.
func (f *factor) Substitute(b []float64) {
	w := f.solver.workspaces.Get().(*workspace)
	defer f.solver.workspaces.Put(w)
	f.lu.Solve(lanes.Block{Width: 1, Data: b}, &w.solves)
}
