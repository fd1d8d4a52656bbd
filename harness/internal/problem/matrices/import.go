package matrices

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem"
)

// An operand is a square matrix on its way in, with its source for messages.
type operand struct {
	arrays.Source
	*fem.Sparse
}

// importProblem reads and mends a problem of kind "matrices". It is yet to be derived.
func (m *Matrices) importProblem() (*fem.Problem, error) {
	p := &fem.Problem{}
	s := &system{weights: []float64{1}}
	sources := []*arrays.Source{m.Constant}
	for _, t := range m.Terms {
		sources, s.weights = append(sources, &t.Matrix), append(s.weights, max(math.Abs(t.Lo), math.Abs(t.Hi)))
		p.Lo, p.Hi, p.Log, p.Rho = append(p.Lo, t.Lo), append(p.Hi, t.Hi), append(p.Log, t.Log), append(p.Rho, t.Rho)
	}
	var err error
	if s.matrices, err = readOperands(sources, m.Scale); err != nil {
		return nil, err
	}
	n, first := s.matrices[0].Order(), m.Terms[0].Matrix
	if p.Outputs, err = problem.ReadFunctionals([]arrays.Source{m.RHS}, n, 1); err != nil {
		return nil, err
	}
	if s.load = slices.Clone(p.Outputs[0]); m.Outputs != nil {
		if p.Outputs, err = problem.ReadFunctionals(m.Outputs, n, problem.MaxFunctionals); err != nil {
			return nil, err
		}
	}
	if m.Inner != nil {
		inner, err := readOperands([]*arrays.Source{m.Inner}, 1)
		if err != nil {
			return nil, err
		}
		if s.inner = &inner[0]; s.inner.Order() != n {
			return nil, mismatch(*m.Inner, s.inner.Order(), first, n)
		}
	}
	if err := s.mend(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(s.load, func(v float64) bool { return v != 0 }) {
		return nil, m.RHS.Errorf("the load is zero, and so is every solution; check that this is the right vector")
	}
	p.Constant, p.Load = s.matrices[0].Sparse, s.load
	for _, term := range s.matrices[1:] {
		p.Terms = append(p.Terms, term.Sparse)
	}
	if s.inner != nil {
		p.Inner = s.inner.Sparse
	}
	return p, nil
}

func mismatch(s arrays.Source, order int, other arrays.Source, n int) error {
	return s.Errorf("the size is %d × %[1]d, which does not match the %d unknowns of %v; export all from one mesh", order, n, other)
}

// readOperands reads square matrices of one size. A nil source is a matrix of zeros.
func readOperands(sources []*arrays.Source, scale float64) ([]operand, error) {
	operands := make([]operand, len(sources))
	err := parallel.Try(len(sources), func(t int) error {
		if sources[t] == nil {
			return nil
		}
		m, err := arrays.Read(*sources[t])
		if err != nil {
			return err
		}
		if m.Rows != m.Cols || m.Rows == 0 {
			return sources[t].Errorf("the size is %d × %d, and a square matrix is needed; check that this is the right one", m.Rows, m.Cols)
		}
		a := fem.NewSparse(m.Rows, m.Entries)
		if dense.Scale(a.Compressed().Val, scale); !dense.Finite(a.Compressed().Val) {
			return sources[t].Errorf("the entries are not finite once they are added up and scaled; check scale")
		}
		operands[t] = operand{*sources[t], a}
		return nil
	})
	if err != nil {
		return nil, err
	}
	first, entries := operands[slices.IndexFunc(operands, func(o operand) bool { return o.Sparse != nil })], 0
	for t, o := range operands {
		if o.Sparse == nil {
			operands[t].Sparse = fem.NewSparse(first.Order(), nil)
		} else if entries += o.Len(); o.Order() != first.Order() {
			return nil, mismatch(o.Source, o.Order(), first.Source, first.Order())
		}
	}
	// Nothing of the size in the header has been made yet.
	if first.Order() > 1000+2*entries {
		return nil, first.Errorf("the header claims %d unknowns, but there are only %d entries, so the matrix is singular; check the header", first.Order(), entries)
	}
	return operands, nil
}

// explainIndefinite words an error of Derive.
func (m *Matrices) explainIndefinite(spec problem.Spec, p *fem.Problem, err error) error {
	corner, atCorner := errors.AsType[*fem.CornerError](err)
	switch {
	case errors.Is(err, fem.ErrInner):
		return m.Inner.Errorf("%v; give a mass or stiffness matrix with its boundary conditions, or leave inner out", err)
	case atCorner:
		return spec.Errorf("%s is not positive definite everywhere in its box: at the corner y = %s, %v; narrow the ranges",
			spec.Name, input.Shorten(fmt.Sprint(corner.Corner)), corner.Cause)
	}
	cure := "check the signs, the ranges, and that the Dirichlet conditions are in the matrices"
	if diagonalSign(p.Assemble(p.Centre())) < 0 {
		cure = fmt.Sprintf("its diagonal is negative, so if the problem is -A(y)u = f, set scale = %v", -m.Scale)
	}
	return spec.Errorf("%s, at the middle of its box: %v; %s", spec.Name, err, cure)
}

// diagonalSign returns the sign of most of the diagonal, in the rows that couple to others if there are any.
func diagonalSign(a *fem.Sparse) int {
	var votes [2]int
	c := a.Compressed()
	for r, row := range c.Rows {
		votes[min(1, c.Start[r+1]-c.Start[r]-1)] += cmp.Compare(a.At(row, row), 0)
	}
	return cmp.Compare(cmp.Or(votes[1], votes[0]), 0)
}
