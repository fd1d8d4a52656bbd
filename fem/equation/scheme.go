package equation

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// weights state one step as a linear system for the new state. From the state u₀ and its rate v₀,
//
//	(Σ left[q]·matrices[q])·u₁ = (Σ onState[q]·matrices[q])·u₀ + (Σ onRate[q]·matrices[q])·v₀ + Σ loads[r]·loads[r]
//
// where the matrices and loads are an equation's terms. Only the terms of M, E and A, which come first, are in left.
// Only those of M are in onRate, so that is empty for an equation of first order.
//
// Pointwise terms add unknown to the left, and known to the right.
type weights struct {
	left, onState, onRate []float64
	loads                 []float64

	y []float64 // the parameters
	// unknown holds each pointwise term once and in order. They act on the new state.
	unknown []use
	known   []use
}

// A use is weight times the value of a pointwise term at the time t.
type use struct {
	term      int // among those of M, E and A
	weight, t float64
	// on is the vector on which a known use acts.
	on []float64
	// evolvingOnly says that it leaves out the rows that have no time derivative.
	evolvingOnly bool
}

// window is the number of steps whose coefficients are worked out together.
const window = 64

// A scheme gives the weights of the theta method at one point. With r = A u - f and the step h, that is
//
//	M (v₁ - v₀)/h + E (u₁ - u₀)/h + θ r₁ + (1 - θ) r₀ = 0,    (u₁ - u₀)/h = θ v₁ + (1 - θ) v₀
//
// from which v₁ is eliminated. M and E are taken at t₀ + θh, which keeps the order of the method.
type scheme struct {
	*Equation
	weights
	// varies says that a coefficient of a matrix uses t.
	varies bool

	// inputs holds each parameter, and then the times of a table.
	inputs [][]float64
	times  []float64
	// Column k of atEnds holds the coefficients of A and f after step first + k, and
	// that of within holds those of M and E in the step that follows.
	atEnds, within table
	first, count   int

	coasted []float64 // u₀ + h v₀
}

// A table holds the values of some formulas, one a row, at several times.
type table struct {
	program *formula.Program
	values  [][]float64
}

func newTable(formulas ...[]formula.Expr) table {
	all := slices.Concat(formulas...)
	return table{formula.Compile(all...), dense.New(len(all), window+1)}
}

// fill works out the formulas at the times that are the last of the inputs.
func (t table) fill(inputs [][]float64) {
	if len(t.values) == 0 {
		return
	}
	for q := range t.values {
		t.values[q] = t.values[q][:len(inputs[len(inputs)-1])]
	}
	t.program.Run(t.values, inputs)
}

func newScheme(e *Equation) *scheme {
	ofMatrices := slices.Concat(e.Acceleration.Coefficients, e.Rate.Coefficients, e.Stiffness.Coefficients)
	return &scheme{
		Equation: e,
		weights: weights{
			left:    make([]float64, len(ofMatrices)),
			onState: make([]float64, len(ofMatrices)+len(e.Stiffness.Matrices)),
			onRate:  make([]float64, len(e.Acceleration.Matrices)),
			loads:   make([]float64, 2*len(e.Load.Vectors)),
			y:       make([]float64, e.Parameters),
		},
		varies: slices.ContainsFunc(ofMatrices, e.usesTime),
		inputs: dense.New(e.Parameters+1, 1),
		times:  make([]float64, window+1),
		atEnds: newTable(e.Stiffness.Coefficients, e.Load.Coefficients),
		within: newTable(e.Acceleration.Coefficients, e.Rate.Coefficients),
	}
}

func (e *Equation) usesTime(coefficient formula.Expr) bool {
	return formula.Fold(coefficient, func(node formula.Expr, args []bool) bool {
		return node.Op == formula.Parameter && node.Index == e.Parameters || slices.Contains(args, true)
	})
}

// length returns that of a step.
func (t Time) length() float64 { return t.End / float64(t.Steps) }

// moveTo makes y the point of the steps that follow.
func (s *scheme) moveTo(y []float64) {
	for j := range s.Parameters {
		s.inputs[j][0] = y[j]
	}
	copy(s.y, y)
	s.count = 0
}

// tabulate works out the coefficients of the next steps after from, but of none beyond to.
func (s *scheme) tabulate(from, to int) {
	s.first = from
	s.count = min(window, to-from)
	times := s.times[:s.count+1]
	s.inputs[s.Parameters] = times
	for k := range times {
		times[k] = s.Time.At(from + k)
	}
	s.atEnds.fill(s.inputs)
	for k := range times {
		times[k] += s.Time.Theta * s.Time.length()
	}
	s.within.fill(s.inputs)
}

// weighMatrices sets the weights of the matrices in the step after from, which must
// be in the tables. It reports whether they differ from those that it found.
func (s *scheme) weighMatrices(from int) (changed bool) {
	k := from - s.first
	theta := s.Time.Theta
	h := s.Time.length()
	set := func(weight *float64, value float64) {
		changed = changed || *weight != value
		*weight = value
	}
	for q, coefficient := range s.within.values {
		weight := coefficient[k] / h
		if q < len(s.onRate) {
			set(&s.onRate[q], weight/theta)
			weight /= theta * h
		}
		set(&s.left[q], weight)
		set(&s.onState[q], weight)
	}
	atNew := s.left[len(s.within.values):]
	atOld := s.onState[len(s.left):]
	for q := range atNew {
		coefficient := s.atEnds.values[q]
		set(&atNew[q], theta*coefficient[k+1])
		set(&atOld[q], -s.atOldTime(coefficient[k]))
	}
	return changed
}

// weighLoads is weighMatrices for the loads.
func (s *scheme) weighLoads(from int) {
	k := from - s.first
	coefficients := s.atEnds.values[len(s.Stiffness.Matrices):]
	for r, coefficient := range coefficients {
		s.loads[r] = s.Time.Theta * coefficient[k+1]
		s.loads[len(coefficients)+r] = s.atOldTime(coefficient[k])
	}
}

// weighPointwise sets the uses of the pointwise terms in the step after from, which starts at the state u with the rate v.
func (s *scheme) weighPointwise(from int, u, v []float64) {
	theta := s.Time.Theta
	h := s.Time.length()
	within := s.Time.At(from) + theta*h
	s.unknown = s.unknown[:0]
	s.known = s.known[:0]
	// The terms of M and E are linear, so what they make of a difference of states is a difference of two uses.
	difference := func(weight float64, origin []float64) {
		term := len(s.unknown)
		s.unknown = append(s.unknown, use{term: term, weight: weight, t: within})
		s.known = append(s.known, use{term: term, weight: weight, t: within, on: origin})
	}
	if len(s.Acceleration.Pointwise) > 0 {
		s.coasted = append(s.coasted[:0], u...)
		dense.AddScaled(s.coasted, h, v)
	}
	for range s.Acceleration.Pointwise {
		difference(1/(theta*h*h), s.coasted)
	}
	for range s.Rate.Pointwise {
		difference(1/h, u)
	}
	for range s.Stiffness.Pointwise {
		term := len(s.unknown)
		s.unknown = append(s.unknown, use{term: term, weight: theta, t: s.Time.At(from + 1)})
		if theta < 1 {
			s.known = append(s.known, use{term: term, weight: theta - 1, t: s.Time.At(from), on: u, evolvingOnly: true})
		}
	}
}

// weighSteady sets all the weights of a steady equation.
func (s *scheme) weighSteady() {
	s.times[0] = 0
	s.inputs[s.Parameters] = s.times[:1]
	s.atEnds.fill(s.inputs)
	for q := range s.left {
		s.left[q] = s.atEnds.values[q][0]
	}
	for r, coefficient := range s.atEnds.values[len(s.left):] {
		s.loads[r] = coefficient[0]
	}
	s.unknown = s.unknown[:0]
	for term := range s.Stiffness.Pointwise {
		s.unknown = append(s.unknown, use{term: term, weight: 1})
	}
}

// atOldTime returns the weight of a coefficient at the start of a step.
// Backward Euler does not look there, so it can take a load that is infinite at t = 0.
func (s *scheme) atOldTime(coefficient float64) float64 {
	if s.Time.Theta == 1 {
		return 0
	}
	return (1 - s.Time.Theta) * coefficient
}

// updateRate turns v from the rate at the state u into that at the next.
func (s *scheme) updateRate(v, u, next []float64) {
	theta := s.Time.Theta
	ofChange := 1 / (theta * s.Time.length())
	ofRate := (1 - theta) / theta
	for i := range v {
		v[i] = ofChange*(next[i]-u[i]) - ofRate*v[i]
	}
}

// firstMatrix returns the weights of the matrix of the first step at y, or of a steady equation.
// Those that are not finite are replaced by 1.
func (e *Equation) firstMatrix(y []float64) []float64 {
	s := newScheme(e)
	s.moveTo(y)
	if e.Time.steady() {
		s.weighSteady()
	} else {
		s.tabulate(0, 1)
		s.weighMatrices(0)
	}
	for q := range s.left {
		if !dense.Finite(s.left[q : q+1]) {
			s.left[q] = 1
		}
	}
	return s.left
}
