package matrices

import (
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// A system is a problem on its way from the files to the solver.
type system struct {
	affine.System
	*keys
	spec problem.Spec

	// The rest is set by mend.
	symmetric bool       // or Hermitian
	reaction  bool       // an output is P·uᵢ for a penalty P
	norm      affine.Sum // the default inner product of a definite system; nil for A at the centre
	cleared   []bool     // the rows with nothing off the diagonal
	staying   []float64  // as clearPenalties returns it
	divisors  []divisor
	weak      map[int32]float64 // the rows that keep a penalty, each with the factor that gives it an ordinary size
	// smallFields are the rows that look like penalties and are not. They stay as stated, in the system and in the norm.
	smallFields map[int32]bool
}

// load reads the files.
func (s *system) load() (err error) {
	files := &arrays.Files{Complex: true}
	defer files.Close()
	terms := slices.Clone(s.matrices[0])
	if s.constant != nil {
		terms = slices.Insert(terms, 0, item{source: s.constant, coefficient: expression.One})
	}
	for q := range terms {
		terms[q].coefficient = expression.Apply(formula.Number(s.scale), formula.Mul, terms[q].coefficient)
	}
	var left []item
	for derivative, items := range [][]item{terms, s.matrices[1], s.matrices[2]} {
		for _, it := range items {
			it.derivative = derivative
			left = append(left, it)
		}
	}
	if s.A, err = s.readMatrices(files, left); err != nil {
		return err
	}
	if s.F, err = s.readVectorSum(files, s.loads); err != nil {
		return err
	}
	if s.Initial, err = s.readVectorSum(files, s.initial[0]); err != nil {
		return err
	}
	if s.InitialRate, err = s.readVectorSum(files, s.initial[1]); err != nil {
		return err
	}
	if err := s.loadPointwise(files); err != nil {
		return err
	}
	if err := s.readInner(files); err != nil {
		return err
	}
	complexAt, err := s.readOutputs(files)
	if err != nil {
		return err
	}
	for _, t := range slices.Backward(slices.Concat(s.A, s.F, s.Initial, s.InitialRate, s.Inner)) {
		if t.Imaginary {
			complexAt = t.Origin
		}
	}
	s.Complex = complexAt.File != ""
	if s.Complex && s.pointwise != nil {
		return complexAt.Errorf("this or its coefficient is complex, %s", mustBeReal)
	}
	if s.Complex && !s.general {
		return complexAt.Errorf("this or its coefficient is complex; set general = true to solve a complex problem")
	}
	return s.checkSums()
}

// readInner reads the norm, if the study gives one.
func (s *system) readInner(files *arrays.Files) error {
	if s.inner == nil {
		return nil
	}
	m, err := s.inner.Read(files, problem.Flat(s.N))
	if err != nil {
		return err
	}
	whole := item{source: &s.inner.Source, coefficient: expression.One}
	s.Inner = affine.Gather(whole.terms(fem.NewSparse(s.N, m.Entries), fem.NewSparse(s.N, m.Imag), m.Rounding)...)
	return nil
}

// checkSums refuses what adding up has made infinite or zero.
func (s *system) checkSums() error {
	for _, t := range slices.Concat(s.A, s.F, s.Initial, s.InitialRate, s.Inner, s.outputTerms()) {
		if !dense.Finite(t.Compressed().Val) {
			return t.Origin.Errorf("the entries are not finite once they are added up and scaled; " +
				"check scale and the coefficient")
		}
	}
	switch {
	case len(s.F)+len(s.Initial)+len(s.InitialRate)+len(s.Pointwise) > 0:
		return nil
	case s.Time.Steady():
		return s.firstVector().Errorf("the load is zero, and so is every solution; check that this is the right vector")
	}
	return s.firstVector().Errorf("the load and the initial state are zero, and so is every solution; " +
		"check that this is the right vector")
}

// firstVector returns a file of the load, or else of the initial state. Only a problem with pointwise terms may have none.
func (k *keys) firstVector() *arrays.Source {
	if vectors := slices.Concat(k.loads, k.initial[0], k.initial[1]); len(vectors) > 0 {
		return vectors[0].source
	}
	return nil
}

// readMatrices reads square matrices of order n, and sets n if it is 0.
func (s *system) readMatrices(files *arrays.Files, items []item) (affine.Sum, error) {
	var sources []arrays.Source
	var stored []item
	for _, it := range items {
		if it.source != nil {
			sources = append(sources, *it.source)
			stored = append(stored, it)
		}
	}
	matrices, err := files.ReadSquares(sources, s.N)
	if err == nil && s.N == 0 {
		err = s.setOrder(files, sources, matrices, len(stored) < len(items))
	}
	if err != nil {
		return nil, err
	}
	terms := make([]affine.Term, 2*len(stored))
	parallel.For(len(stored), func(q int) {
		m := matrices[q]
		copy(terms[2*q:], stored[q].terms(fem.NewSparse(s.N, m.Entries), fem.NewSparse(s.N, m.Imag), m.Rounding))
	})
	for _, it := range items {
		if it.source == nil {
			terms = append(terms, affine.Term{
				Sparse: affine.Identity(s.N), Coefficient: it.coefficient, Derivative: it.derivative, Origin: it.Place,
			})
		}
	}
	return affine.Gather(terms...), nil
}

// maxSpare is the most rows that a file may leave empty, where something else may fill them.
const maxSpare = 5_000_000

// setOrder sets n. It refuses a header that claims far more unknowns than the entries
// can fill, before any memory is taken for them.
func (s *system) setOrder(files *arrays.Files, sources []arrays.Source, matrices []*arrays.Matrix, identity bool) error {
	if len(matrices) == 0 && s.firstVector() == nil {
		return s.setOrderByPoints(files)
	}
	if len(matrices) == 0 {
		load, err := files.ReadDense(*s.firstVector())
		if err == nil {
			s.N = max(load.Rows, load.Cols)
		}
		return err
	}
	entries := 0
	for _, m := range matrices {
		entries += len(m.Entries) + len(m.Imag)
	}
	spare := 1000 // the rows that may be empty
	if identity || s.pointwise != nil {
		spare = maxSpare
	}
	s.N = matrices[0].Rows
	if s.N > spare+2*entries {
		return sources[0].Errorf("the header claims %d unknowns, but there are only %d entries, so the matrix is singular; "+
			"check the header", s.N, entries)
	}
	return nil
}

func (s *system) readVectorSum(files *arrays.Files, items []item) (affine.Sum, error) {
	var terms []affine.Term
	for _, it := range items {
		v, err := files.ReadVectors(*it.source, s.N, 1)
		if err != nil {
			return nil, err
		}
		terms = append(terms, it.terms(affine.Column(v.Real()[0]), affine.Column(slices.Concat(v.Imag()...)), v.Rounding)...)
	}
	return affine.Gather(terms...), nil
}

// terms returns the item's two terms, given the real and the imaginary part of its file.
func (it item) terms(re, im *fem.Sparse, rounding float64) []affine.Term {
	origin := input.Place{File: it.source.String()}
	return []affine.Term{
		{Sparse: re, Coefficient: it.coefficient, Derivative: it.derivative, Origin: origin, Rounding: rounding},
		{Sparse: im, Coefficient: it.coefficient, Derivative: it.derivative, Origin: origin, Rounding: rounding, Imaginary: true},
	}
}
