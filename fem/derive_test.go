package fem_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/internal/near"
)

func TestDeriveFindsThePapersWeights(t *testing.T) {
	for degree := 1; degree <= 2; degree++ {
		want := must(checkerboard.Board{S: 2, AMin: 0.01, Mesh: 16, Degree: degree, LayoutSeed: 515}.Problem())
		p := &fem.Problem{Domain: fem.Domain{Box: want.Box}, Constant: want.Constant, Terms: want.Terms, Load: want.Load}
		must(p.Derive())
		for j, rho := range p.Rho {
			inside := p.Definite.Lo[j] >= want.Definite.Lo[j]
			if !near.Relative(rho, want.Rho[j], 1e-5) || !inside || !math.IsInf(p.Definite.Hi[j], 1) {
				t.Errorf("degree %d, term %d: rho %v on [%v, %v], want %v", degree, j, rho, p.Definite.Lo[j], p.Definite.Hi[j],
					want.Rho[j])
			}
		}
	}
}

const rodNodes = 40

// rod returns the stiffness matrix of a coefficient on (0, 1), plus a multiple of the identity.
func rod(coefficient func(x float64) float64, mass float64) *fem.Sparse {
	var entries []fem.Entry
	for i := range int32(rodNodes) {
		left := coefficient((float64(i) + 0.5) / (rodNodes + 1))
		right := coefficient((float64(i) + 1.5) / (rodNodes + 1))
		entries = append(entries, fem.Entry{Row: i, Col: i, Value: left + right + mass})
		if i > 0 {
			entries = append(entries, fem.Entry{Row: i, Col: i - 1, Value: -left}, fem.Entry{Row: i - 1, Col: i, Value: -left})
		}
	}
	return fem.NewSparse(rodNodes, entries)
}

func level(v float64) func(float64) float64 { return func(float64) float64 { return v } }

func rodProblem(terms ...*fem.Sparse) *fem.Problem {
	box := fem.Box{Lo: slices.Repeat([]float64{-1}, len(terms)), Hi: slices.Repeat([]float64{1}, len(terms))}
	return &fem.Problem{
		Domain:   fem.Domain{Box: box},
		Constant: rod(level(1), 0),
		Terms:    terms,
		Load:     slices.Repeat([]float64{1}, rodNodes),
	}
}

func waves(count int, amplitude float64) (terms []*fem.Sparse) {
	for j := range count {
		terms = append(terms, rod(func(x float64) float64 {
			return amplitude * math.Cos(float64(j+1)*math.Pi*x) / float64(count)
		}, 0))
	}
	return terms
}

// leastEigenvalue returns the least λ with A·v = λ·B·v, by dense algebra.
func leastEigenvalue(a, b *fem.Sparse) float64 {
	full := func(s *fem.Sparse) *mat.Dense {
		d := mat.NewDense(rodNodes, rodNodes, nil)
		for e := range s.All() {
			d.Set(int(e.Row), int(e.Col), e.Value)
		}
		return d
	}
	var quotient mat.Dense
	var eigen mat.Eigen
	_ = quotient.Solve(full(b), full(a))
	eigen.Factorize(&quotient, mat.EigenNone)
	least := math.Inf(1)
	for _, v := range eigen.Values(nil) {
		least = min(least, real(v))
	}
	return least
}

func TestTheDerivedCoercivityIsABoundAndNotAWeakOne(t *testing.T) {
	withInner := rodProblem(rod(level(0.5), 0))
	withInner.Inner = rod(level(3), 0.01)
	for name, p := range map[string]*fem.Problem{
		"overlapping":     rodProblem(rod(level(0.3), 0), rod(func(x float64) float64 { return 0.6 * x }, 0)),
		"negative":        rodProblem(rod(level(-0.9), 0)),
		"reaction":        rodProblem(rod(level(0), 0.003), rod(level(0.2), 0)),
		"zero":            rodProblem(rod(level(0), 0), rod(level(0.2), 0)),
		"indefinite":      rodProblem(waves(3, 0.9)...),
		"many indefinite": rodProblem(waves(10, 0.9)...),
		"inner product":   withInner,
	} {
		must(p.Derive())
		for _, y := range append(draw(2, p.Box, 20), p.Lo, p.Hi) {
			bound := p.Coercivity(y)
			exact := leastEigenvalue(p.Assemble(y), p.Inner)
			if !(exact/30 <= bound && bound <= exact*(1+1e-9)) {
				t.Errorf("%s at %.2f: the bound is %g, and the constant %g", name, y, bound, exact)
			}
		}
		if 1/p.InnerHi > leastEigenvalue(p.Inner, p.Assemble(p.Centre()))*(1+1e-9) || !(slices.Min(p.Rho) > 1) {
			t.Errorf("%s: InnerHi %g, Rho %v", name, p.InnerHi, p.Rho)
		}
	}
}

func TestDeriveFindsACornerThatIsNotDefinite(t *testing.T) {
	for name, p := range map[string]*fem.Problem{
		"only together": rodProblem(rod(level(0.6), 0), rod(level(-0.6), 0)),
		"reaction":      rodProblem(rod(level(0), 0.007)),
		"indefinite":    rodProblem(waves(3, 1.6)...),
		"many":          rodProblem(waves(10, 1.6)...),
	} {
		_, err := p.Derive()
		corner, ok := errors.AsType[*fem.CornerError](err)
		if !ok || !(leastEigenvalue(p.Assemble(corner.Corner), p.Constant) <= 0) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// Alone, the terms make A singular at distances of 2 and 20.
func TestOverlappingTermsKeepTheirRatesInProportion(t *testing.T) {
	p := rodProblem(rod(level(0.5), 0), rod(level(0.05), 0))
	must(p.Derive())
	if got, want := math.Log(-p.Pole(1))/math.Log(-p.Pole(0)), math.Log(20)/math.Log(2); !near.Relative(got, want, 1e-6) {
		t.Errorf("the ratio of the rates is %g, want %g", got, want)
	}
}

// positiveRod has two terms whose weights run from 0.1 to 10, and no constant.
func positiveRod(second *fem.Sparse) *fem.Problem {
	p := rodProblem(rod(func(x float64) float64 { return 0.1 + x*x }, 0), second)
	p.Box = fem.Box{Lo: []float64{0.1, 0.1}, Hi: []float64{10, 10}}
	p.Constant = fem.NewSparse(rodNodes, nil)
	return p
}

func TestASolverWithoutBoundsGivesTheSameSolutions(t *testing.T) {
	proved, unproved := positiveRod(rod(level(1), 0.1)), positiveRod(rod(level(1), 0.1))
	points := append(draw(3, proved.Box, 20), proved.Lo, proved.Hi)
	want := snapshots(t, must(proved.Derive()), proved, points)
	got := snapshots(t, must(unproved.DeriveSolver()), unproved, points)
	if g := gap(proved, got, want); !(g < 2*fem.Accuracy) {
		t.Errorf("the solutions differ by %.1e", g)
	}
	if unproved.Rho[0] != 0 {
		t.Errorf("the bounds were derived after all: Rho is %v", unproved.Rho)
	}
}

// Each term has a positive diagonal, and is outweighed by the other at the centre, but not at a corner.
func TestASolverWithoutBoundsStillFindsACornerThatIsNotDefinite(t *testing.T) {
	var coupling []fem.Entry
	for e := range rod(level(0.01), 0).All() {
		if e.Row+e.Col == 41 {
			e.Value = 0.05
		}
		coupling = append(coupling, e)
	}
	for name, term := range map[string]*fem.Sparse{
		"a negative mass":   rod(level(0.1), -0.001),
		"a strong coupling": fem.NewSparse(rodNodes, coupling),
	} {
		_, err := positiveRod(term).DeriveSolver()
		if _, ok := errors.AsType[*fem.CornerError](err); !ok {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
