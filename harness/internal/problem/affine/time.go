package affine

import (
	"errors"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// Of returns the matrix that multiplies the given derivative of u in time, as a sum like that of a steady problem.
func (s Sum) Of(derivative int) Sum {
	return slices.DeleteFunc(slices.Clone(s), func(t Term) bool { return t.Derivative != derivative }).On(0)
}

// On returns the sum as one that multiplies the given derivative of u in time.
func (s Sum) On(derivative int) Sum {
	moved := slices.Clone(s)
	for q := range moved {
		moved[q].Derivative = derivative
	}
	return moved
}

// Order returns the highest derivative in time that the sum acts on.
func (s Sum) Order() (order int) {
	for _, t := range s {
		order = max(order, t.Derivative)
	}
	return order
}

// Step returns the matrix that a step in time solves with: A + E/(θh) + M/(θh)², for the step h. Without time that is A.
func (s Sum) Step(time equation.Time) Sum {
	if s.Order() == 0 {
		return s
	}
	inverse := formula.Number(1 / (time.Theta * time.At(1)))
	terms := s.On(0)
	for q, t := range s {
		for range t.Derivative {
			terms[q].Coefficient = expression.Apply(inverse, formula.Mul, terms[q].Coefficient)
		}
	}
	return Gather(terms...)
}

// CheckDefinite factorises a Hermitian sum at the centre of the box. Errors are as for Definite.
func (s *System) CheckDefinite(a Sum) error {
	if err := a.checkAnchors(s.N); err != nil {
		return err
	}
	matrix := s.Real(a.At(s.Domain.Centre())).Part(expression.One, s.realOrder())
	_, err := CholeskySolver([]*fem.Sparse{matrix}, []float64{1})
	return s.renumber(err)
}

// Solved derives the equation of a system with time or with pointwise terms. A nil Inner is the identity.
//
// If the matrix of a step is singular at the centre of the box, the error is a *fem.SingularError.
// An Inner that is no inner product gives fem.ErrInner.
func (s *System) Solved() (Derived, error) {
	if s.Inner == nil {
		s.Inner = Sum{{Sparse: Identity(s.N), Coefficient: expression.One}}
	}
	if s.CheckDefinite(s.Inner) != nil {
		return Derived{}, fem.ErrInner
	}
	if err := s.checkStep(); err != nil {
		return Derived{}, err
	}
	d, a := s.stated(s.Inner)
	d.Problem.Domain = s.Own().Domain
	d.Problem.Rho = nil
	d.Equation = &equation.Equation{
		Parameters:   d.Problem.Dim(),
		Unknowns:     s.realOrder(),
		Acceleration: s.operator(s.A.Of(2)),
		Rate:         s.operator(s.A.Of(1)),
		Stiffness:    equation.Operator{Matrices: a.Matrices, Coefficients: a.Theta},
		Load:         equation.Vector{Vectors: a.Loads, Coefficients: a.Phi},
		Initial:      s.vector(s.Initial),
		InitialRate:  s.vector(s.InitialRate),
		Time:         s.Time.Time,
		Complex:      s.Complex,
	}
	d.Equation.Stiffness.Pointwise = s.pointwiseIn(InStiffness)
	d.Equation.Rate.Pointwise = s.pointwiseIn(InRate)
	d.Equation.Acceleration.Pointwise = s.pointwiseIn(InAcceleration)
	d.Equation.Initial.Pointwise = s.pointwiseIn(InInitial)
	d.Equation.InitialRate.Pointwise = s.pointwiseIn(InInitialRate)
	return d, nil
}

// checkStep refuses a step whose matrix is singular at the centre of the box.
func (s *System) checkStep() error {
	if !s.MatricesSuffice() {
		return nil
	}
	step := s.A.Step(s.Time.Time).At(s.Domain.Centre())
	if err := step.checkAnchors(s.N); err != nil {
		return err
	}
	frozen := &System{Parameters: s.Parameters, Probes: [][]float64{s.Domain.Centre()}, N: s.N, Complex: s.Complex}
	// Cholesky's method is the cheaper, and settles most cases.
	if hermitian, fault := frozen.Symmetrised(step, make([]float64, s.N), true); fault == nil && s.CheckDefinite(hermitian) == nil {
		return nil
	}
	frozen.A = step
	frozen.F = Sum{{Sparse: Column(slices.Repeat([]float64{1}, s.N)), Coefficient: expression.One}}
	frozen.Outputs = []Output{}
	derived, err := frozen.General()
	if err == nil {
		_, err = derived.Solver.At(s.Domain.Centre())
	}
	if singular, ok := errors.AsType[*fem.SingularError](s.renumber(err)); ok {
		return singular
	}
	return err
}

// operator returns a matrix as strategies see it.
func (s *System) operator(a Sum) (o equation.Operator) {
	for _, t := range s.Real(a) {
		o.Matrices = append(o.Matrices, t.Sparse)
		o.Coefficients = append(o.Coefficients, t.Coefficient)
	}
	return o
}

// vector returns a vector as strategies see it.
func (s *System) vector(f Sum) (v equation.Vector) {
	for _, t := range s.Real(f) {
		v.Vectors = append(v.Vectors, Vector(t.Sparse))
		v.Coefficients = append(v.Coefficients, t.Coefficient)
	}
	return v
}

// AtStart returns a formula of a problem with time at t = 0.
func (p Parameters) AtStart(e formula.Expr) formula.Expr {
	return formula.Fold(e, func(e formula.Expr, args []formula.Expr) formula.Expr {
		if e.Op == formula.Parameter && e.Index == p.timeIndex() {
			return expression.Zero
		}
		if len(args) > 0 {
			e.Args = slices.Clone(args)
		}
		return e
	})
}

// checkFiniteInTime is CheckFinite for a point without t. It tries the ends of a hundred steps at most, the first and the
// last among them. The stepper itself reports a state that is not finite.
func (p Parameters) checkFiniteInTime(coefficients []Coefficient, y []float64, where string) error {
	const most = 100
	point := append(slices.Clip(y), p.Time.At(1))
	if err := p.CheckFinite(coefficients, point, where); err != nil {
		return err
	}
	varying := slices.DeleteFunc(slices.Clone(coefficients), func(c Coefficient) bool { return !p.UsesTime(c.Expr) })
	for step := p.Time.Steps; step > 1 && len(varying) > 0; step -= (p.Time.Steps + most - 1) / most {
		point[len(y)] = p.Time.At(step)
		if err := p.CheckFinite(varying, point, where); err != nil {
			return err
		}
	}
	return nil
}

// CheckStart refuses a coefficient of the equation that is not finite at t = 0, if the scheme takes it there.
func (p Parameters) CheckStart(coefficients []Coefficient) error {
	if p.Time.Steady() || p.Time.Theta == 1 {
		return nil
	}
	start := p.Domain.Centre()
	start[p.timeIndex()] = 0
	return p.CheckFinite(coefficients, start, "the start, which the trapezoidal rule needs")
}
