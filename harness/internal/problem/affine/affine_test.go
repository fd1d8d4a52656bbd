package affine_test

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func parse(text string) formula.Expr { return must(expression.Parse(text, []string{"mu"})) }

// matrix returns the term of the matrix [a b; c d].
func matrix(coefficient string, a, b, c, d float64) affine.Term {
	var entries []fem.Entry
	for k, v := range []float64{a, b, c, d} {
		entries = append(entries, fem.Entry{Row: int32(k / 2), Col: int32(k % 2), Value: v})
	}
	return affine.Term{Sparse: fem.NewSparse(2, entries), Coefficient: parse(coefficient)}
}

func vector(coefficient string, v ...float64) affine.Term {
	return affine.Term{Sparse: affine.Column(v), Coefficient: parse(coefficient)}
}

// system has two unknowns, and a parameter mu from 1 to 3.
func system(load affine.Term, terms ...affine.Term) *affine.System {
	domain := fem.Domain{Box: fem.Box{Lo: []float64{1}, Hi: []float64{3}}, Log: []bool{false}}
	return &affine.System{
		Parameters: affine.Parameters{Domain: domain, Names: []string{"mu"}},
		N:          2,
		A:          affine.Gather(terms...),
		F:          affine.Gather(load),
	}
}

// outputsAt returns the outputs of the solution at mu.
func outputsAt(t *testing.T, p *affine.Prepared, mu float64) (outputs []complex128, err error) {
	opened := must(p.Open(t.Context(), problem.Workplace{}))
	err = truth.Each(t.Context(), opened, [][]float64{{mu}}, nil, func(block []fem.Snapshot) {
		for v := range slices.Chunk(block[0].Outputs, p.Outline().Width()) {
			z := complex(v[0], 0)
			if len(v) == 2 {
				z += complex(0, v[1])
			}
			outputs = append(outputs, z)
		}
	})
	return outputs, err
}

func agree(a, b complex128) bool { return cmplx.Abs(a-b) <= 1e-12 }

func TestASystemTakesItsHighestRung(t *testing.T) {
	load := vector("1", 1, 1)
	unit := matrix("1", 1, 0, 0, 1)
	for name, c := range map[string]struct {
		*affine.System
		class      string
		compliance complex128 // at mu = 2
	}{
		"linear":      {system(load, unit, matrix("mu + 1", 1, -1, -1, 1)), "elliptic", 2},
		"rounded":     {system(load, unit, matrix("mu", 1, -1, -1+1e-15, 1)), "elliptic", 2},
		"quadratic":   {system(load, matrix("mu^2", 1, 0, 0, 1)), "definite", 0.5},
		"moving load": {system(vector("mu", 1, 1), unit), "definite", 8},
		"saddle":      {system(load, matrix("mu", 1, 0, 0, 0), matrix("1", 0, 1, 1, 0)), "general", 0},
		"unsymmetric": {system(load, unit, matrix("mu", 0, 1, 0, 0)), "general", 0},
		"complex":     {system(load, matrix("1 + i*mu", 1, 0, 0, 1)), "general", 2 / (1 + 2i)},
		"Hermitian":   {system(load, matrix("2*mu", 1, 0, 0, 1), matrix("i", 0, 1, -1, 0)), "elliptic", 8. / 15},
	} {
		t.Run(name, func(t *testing.T) {
			p := must(c.Prepare(problem.Request{Next: true}))
			class := "elliptic"
			if a := must(p.Assemble()).General; a != nil {
				class = map[bool]string{true: "definite", false: "general"}[a.Definite]
			}
			if got := must(outputsAt(t, p, 2)); class != c.class || len(got) != 1 || !agree(got[0], c.compliance) {
				t.Errorf("it is %s with the outputs %v, want %s with %v", class, got, c.class, c.compliance)
			}
		})
	}
}

func TestOutputsOfEveryForm(t *testing.T) {
	s := system(vector("1", 2, 6), matrix("mu", 1, 0, 0, 1)) // so u = (1, 3) at mu = 2
	s.Outputs = []affine.Output{
		{Vector: affine.Gather(vector("1", 1, 1))},
		{Vector: affine.Gather(vector("exp(i*mu)", 1, 0), vector("mu", 0, 1)), Constant: parse("i/mu")},
		{Vector: affine.Gather(vector("1", 1, 0)), Nonlinear: func(y, u []float64) complex128 { return complex(u[1]*u[1], y[0]) }},
		{},
	}
	p := must(s.Prepare(problem.Request{}))
	want := []complex128{4, cmplx.Exp(2i) + 6 + 0.5i, 10 + 2i, 0}
	if got := must(outputsAt(t, p, 2)); !slices.EqualFunc(got, want, agree) {
		t.Errorf("got %v, want %v", got, want)
	}
	if must(p.Assemble()).General != nil {
		t.Error("the outputs have cost the problem its rung")
	}
}

func TestAnOutputThatIsNotFiniteIsAnError(t *testing.T) {
	s := system(vector("1", 1, 1), matrix("mu", 1, 0, 0, 1))
	s.Outputs = []affine.Output{{Nonlinear: func(_, u []float64) complex128 { return complex(math.Log(-u[0]), 0) }}}
	if _, err := outputsAt(t, must(s.Prepare(problem.Request{})), 2); err == nil || !strings.Contains(err.Error(), "not finite") {
		t.Errorf("got %v", err)
	}
}

func TestASingularSystemIsReportedByUnknownAndPoint(t *testing.T) {
	for name, term := range map[string]affine.Term{
		"floating":   matrix("mu", 1, -1, -1, 1),
		"rank one":   matrix("mu", 1, 2, 2, 4),
		"complex":    matrix("mu + i", 1, 2, 2, 4),
		"empty row":  matrix("mu", 1, 0, 0, 0),
		"equal rows": matrix("mu", 1, 2, 1, 2),
	} {
		_, err := system(vector("1", 1, 1), term).Prepare(problem.Request{})
		at, located := errors.AsType[*fem.PointError](err)
		singular, named := errors.AsType[*fem.SingularError](err)
		if !located || !named || len(at.Point) != 1 || singular.Unknown >= 2 {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAnInnerProductMustBeOne(t *testing.T) {
	for name, inner := range map[string]affine.Term{
		"unsymmetric": matrix("1", 2, 1, 0, 2),
		"indefinite":  matrix("1", 1, 0, 0, -1),
		"zero":        matrix("0", 1, 0, 0, 1),
	} {
		s := system(vector("1", 1, 1), matrix("mu", 1, 0, 0, 1))
		s.Inner = affine.Gather(inner)
		if _, err := s.Prepare(problem.Request{}); !errors.Is(err, fem.ErrInner) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
