package matrices

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// A boundary is the unknowns whose rows were cleared to impose Dirichlet values, so that they read Aᵢᵢ·uᵢ = fᵢ.
// Such an unknown is pinned: its value g is known, so its column can move to the right-hand side.
type boundary struct {
	cleared  []bool     // the rows with nothing off the diagonal
	loaded   []bool     // the rows with a load or an initial value
	diagonal []float64  // what each pinned unknown is left with on the diagonal; 0 for the others
	held     []float64  // is not zero for the unknowns whose columns do not count against symmetry
	values   affine.Sum // g(y)
}

// A divisor is the diagonal of a pinned unknown, where it depends on y.
type divisor struct {
	formula.Expr
	unknown int
}

// coupling reports which rows have no entry off the diagonal, and which columns have one.
func coupling(n int, a affine.Sum) (cleared, used []bool) {
	cleared = slices.Repeat([]bool{true}, n)
	used = make([]bool, n)
	for _, t := range a {
		for e := range t.All() {
			if e.Row != e.Col {
				cleared[e.Row] = false
				used[e.Col] = true
			}
		}
	}
	return cleared, used
}

// occupied reports which rows have an entry.
func occupied(n int, a affine.Sum) []bool {
	rows := make([]bool, n)
	for _, t := range a {
		for _, i := range t.Compressed().Rows {
			rows[i] = true
		}
	}
	return rows
}

// findBoundary pins the unknowns of cleared rows, but for those that have a load and are coupled to nothing.
func (s *system) findBoundary() (*boundary, error) {
	cleared, used := coupling(s.N, s.A)
	b := &boundary{cleared: cleared, diagonal: make([]float64, s.N)}
	b.loaded = occupied(s.N, slices.Concat(s.F, s.Initial, s.InitialRate))
	present := occupied(s.N, s.A)
	constant := s.A.Part(expression.One, s.N)
	empty := 0
	var loaded []int32
	for i := range int32(s.N) {
		switch {
		case !present[i] && (b.loaded[i] || s.general):
			return nil, s.emptyRow(int(i))
		case !present[i]:
			empty++
			b.diagonal[i] = 1
		case cleared[i] && !b.loaded[i]:
			b.diagonal[i] = cmp.Or(math.Abs(constant.At(i, i)), 1)
		case cleared[i] && used[i]:
			loaded = append(loaded, i)
		}
	}
	if empty > 0 {
		s.Notef("%s with an empty row and no load taken as held at zero", count(empty, "unknown"))
	}
	if s.Time.Steady() {
		s.findValues(b, loaded)
		b.held = b.diagonal
		return b, nil
	}
	// With time such a column stays where it is, since the scheme takes differences of its value from the initial one on.
	b.held = slices.Clone(b.diagonal)
	for _, i := range loaded {
		b.held[i] = 1
	}
	return b, nil
}

func (s *system) emptyRow(i int) error {
	return s.spec.Errorf("%s: the system is singular: the row of unknown %d (counted from 1) is empty; "+
		"give it an equation, or leave it out", s.spec.Name, i+1)
}

// A divisorGroup is the pinned rows whose diagonals are multiples of one function of y.
type divisorGroup struct {
	profile []float64     // the diagonal's entry in each term, scaled so that the first that is not zero is 1
	divisor formula.Expr  // the function
	values  [][]fem.Entry // the numerators of the boundary values, for each term of the load
}

// newDivisorGroup returns an empty group for a diagonal with the given entry in each term.
func (s *system) newDivisorGroup(diagonal []float64) *divisorGroup {
	g := &divisorGroup{
		profile: make([]float64, len(diagonal)),
		divisor: expression.Zero,
		values:  make([][]fem.Entry, len(s.F)),
	}
	leading := cmp.Or(diagonal...)
	for q, v := range diagonal {
		g.profile[q] = v / leading
		part := expression.Apply(formula.Number(g.profile[q]), formula.Mul, s.A[q].Factor())
		g.divisor = expression.Apply(g.divisor, formula.Add, part)
	}
	return g
}

// findValues pins the unknowns of the given rows at fᵢ(y)/Aᵢᵢ(y). Diagonals that are
// multiples of one function of y share a divisor; past a limit on these, rows stay as they are.
func (s *system) findValues(b *boundary, rows []int32) {
	const mostDivisors = 16
	var groups []*divisorGroup
	var constants []fem.Entry
	for _, i := range rows {
		diagonal := s.A.Entries(i, i)
		load := s.F.Entries(i, 0)
		size := cmp.Or(cmplx.Abs(expression.Value(s.A.Entry(i, i), s.Probes[0])), 1)
		if g, ok := s.sameCoefficients(load, diagonal); ok {
			b.diagonal[i] = size
			constants = append(constants, fem.Entry{Row: i, Value: g})
			continue
		}
		k := slices.IndexFunc(groups, func(g *divisorGroup) bool { return multiple(diagonal, g.profile) != 0 })
		if k < 0 && len(groups) == mostDivisors {
			continue
		}
		if k < 0 {
			g := s.newDivisorGroup(diagonal)
			k = len(groups)
			groups = append(groups, g)
			if expression.Uses(g.divisor, -1) {
				s.divisors = append(s.divisors, divisor{g.divisor, int(i)})
			}
		}
		b.diagonal[i] = size
		for r, v := range load {
			groups[k].values[r] = append(groups[k].values[r], fem.Entry{Row: i, Value: v / cmp.Or(diagonal...)})
		}
	}
	values := []affine.Term{{Sparse: fem.NewSparse(s.N, constants), Coefficient: expression.One}}
	for _, g := range groups {
		for r, t := range s.F {
			t.Sparse = fem.NewSparse(s.N, g.values[r])
			values = append(values, t.With(expression.Apply(t.Factor(), formula.Div, g.divisor)))
		}
	}
	b.values = affine.Gather(values...)
	if s.divisors != nil {
		d := s.divisors[0]
		s.Notef("the diagonal that holds unknown %d is a multiple of %s, and its load is not, "+
			"so its boundary value varies with y; "+
			"if that is not meant, keep the diagonal in the constant alone", d.unknown+1, expression.Format(d.Expr, s.names))
	}
}

// sameCoefficients returns the g for which a row's load is g times its diagonal, term by term.
func (s *system) sameCoefficients(load, diagonal []float64) (g float64, ok bool) {
	aligned := make([]float64, len(diagonal))
	for r, v := range load {
		if v == 0 {
			continue
		}
		key := s.F[r].Key()
		q := 0
		for q < len(diagonal) && (diagonal[q] == 0 || s.A[q].Key() != key) {
			q++
		}
		if q == len(diagonal) {
			return 0, false
		}
		aligned[q] = v
	}
	g = multiple(aligned, diagonal)
	return g, g != 0
}

// multiple returns the c for which u = c·v but for rounding, or 0.
func multiple(u, v []float64) float64 {
	k := slices.IndexFunc(v, nonzero)
	c := u[k] / v[k]
	if slices.EqualFunc(u, v, func(a, b float64) bool { return math.Abs(a-c*b) <= fem.Accuracy*math.Abs(a) }) {
		return c
	}
	return 0
}

// lift moves the pinned columns to the load, which becomes f(y) - A(y)·g(y) in the other rows.
func (s *system) lift(b *boundary) {
	loads := s.F.Rebuilt(func(_ int, e fem.Entry) float64 {
		if b.diagonal[e.Row] != 0 {
			return 0
		}
		return e.Value
	})
	for _, g := range b.values {
		values := affine.Vector(g.Sparse)
		for _, t := range s.A {
			moved := make([]float64, s.N)
			for e := range t.All() {
				if b.diagonal[e.Row] == 0 {
					moved[e.Row] -= e.Value * values[e.Col]
				}
			}
			t.Sparse = affine.Column(moved)
			loads = append(loads, t.With(expression.Apply(t.Factor(), formula.Mul, g.Factor())))
		}
		for i, d := range b.diagonal {
			values[i] *= d
		}
		g.Sparse = affine.Column(values)
		loads = append(loads, g)
	}
	s.A = s.A.Decoupled(b.diagonal)
	s.F = affine.Gather(loads...)
}

// temper scales down the rows of boundary values that would swamp the norm, as a unit diagonal does beside a
// permittivity of 1e-11. Together they are left with no more energy than the diagonal suggests for the other rows.
func (s *system) temper(b *boundary) {
	z := measure(s.A, s.N, s.Probes)
	constant := s.A.Part(expression.One, s.N)
	held := map[int32]float64{}
	var inside, outside float64 // the energy in the held rows, and in the others
	for i, u := range s.guess(z, nil).u {
		energy := u * u * z.scale(i)
		constantDiagonal := z.diagonal[i] == math.Abs(constant.At(int32(i), int32(i)))
		if b.cleared[i] && energy > 0 && constantDiagonal {
			held[int32(i)] = energy
			inside += energy
		} else {
			outside += energy
		}
	}
	if outside == 0 || stiff*inside <= outside {
		return
	}
	scaled := func(_ int, e fem.Entry) float64 {
		if energy, ok := held[e.Row]; ok {
			return e.Value * min(1, outside/float64(len(held))/energy)
		}
		return e.Value
	}
	s.A = s.A.Rebuilt(scaled)
	s.F = s.F.Rebuilt(scaled)
	s.Notef("the rows that hold %s at boundary values dwarf the others, and are scaled down in the default norm",
		count(len(held), "unknown"))
}
