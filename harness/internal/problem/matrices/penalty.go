package matrices

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// A penalty imposes uᵢ = g by a large P on the diagonal, and P·g in the load. The
// rest of the row then moves the solution by some small share, which is its slack.
//
// Up to a slack of fem.Accuracy, which the solver's own error hides, the rest of
// the row is dropped. Up to this one the row stays, but is kept out of the default norm and output.
const stiff = 1e-4

// sizes has, for each row of a sum, a bound over the probes on the modulus of the
// diagonal, and on the sum of the other moduli in its row and in its column.
type sizes struct{ diagonal, across, down, weights []float64 }

func (s *system) measure(a sum) sizes {
	z := sizes{diagonal: make([]float64, s.n), across: make([]float64, s.n), down: make([]float64, s.n)}
	_, z.weights = a.weights(s.probes)
	for q, t := range a {
		for e := range t.All() {
			if v := z.weights[q] * math.Abs(e.Value); e.Row == e.Col {
				z.diagonal[e.Row] += v
			} else {
				z.across[e.Row] += v
				z.down[e.Col] += v
			}
		}
	}
	return z
}

// scale returns the size of row i.
func (z sizes) scale(i int) float64 { return cmp.Or(z.diagonal[i], z.across[i]) }

// A penalty is a row whose diagonal dwarfs the rest.
type penalty struct {
	least   float64 // the diagonal's least modulus
	natural float64 // the size of the row without it
	slack   float64
}

// findPenalties returns the rows whose slack is at most stiff.
//
// An unknown in small units has a large diagonal too. But its column is large as well, so
// that dropping its row, though that moves it little, would move its neighbours much.
func (s *system) findPenalties(z sizes) map[int32]*penalty {
	coupling := func(i int) float64 { return max(z.across[i], z.down[i]) }
	found, smallest, largest := map[int32]*penalty{}, math.Inf(1), 0.0 // of the ordinary rows
	try := func(i int32, natural, share float64) {
		least := z.diagonal[i]
		if cleared := z.across[i] == 0 && least <= 1; cleared || max(natural, smallest) > share*least {
			return
		}
		diagonal := s.a.entry(i, i)
		for _, y := range s.probes {
			least = min(least, cmplx.Abs(expression.Value(diagonal, y)))
		}
		if natural <= share*least {
			found[i] = &penalty{least, natural, z.across[i] / least}
		}
	}
	for i := range s.n {
		if coupling(i) > stiff*z.diagonal[i] && z.scale(i) > 0 {
			smallest = min(smallest, z.scale(i))
		}
	}
	for i := range s.n {
		if coupling(i) > 0 {
			try(int32(i), coupling(i), stiff)
		}
	}
	for q := 0; q < len(s.a) && len(found) > 0; q++ {
		for e := range s.a[q].All() {
			if p := found[e.Col]; p != nil && e.Row != e.Col {
				share := z.weights[q] * math.Abs(e.Value) / z.scale(int(e.Row)) // of the unknown in its neighbour's row
				if p.slack = max(p.slack, share*z.across[e.Col]/p.least); share*p.natural > stiff*p.least {
					delete(found, e.Col)
				}
			}
		}
	}
	// Only sheer size can tell of an unknown that is coupled to none.
	for i := range s.n {
		if coupling(i) > 0 && found[int32(i)] == nil {
			largest = max(largest, z.scale(i))
		}
	}
	for i := range s.n {
		if coupling(i) == 0 {
			try(int32(i), largest, fem.Accuracy)
		}
	}
	return found
}

// A guess is what the diagonal alone makes of the solution: uᵢ ≈ fᵢ/Aᵢᵢ.
type guess struct {
	u, weights      []float64 // the weights are the loads'
	largest, energy float64   // the largest uᵢ, and the largest uᵢ²Aᵢᵢ without penalties
}

func (s *system) guess(z sizes, found map[int32]*penalty) guess {
	load := s.measure(s.f)
	g := guess{u: make([]float64, s.n), weights: load.weights}
	for i := range g.u {
		size := z.scale(i)
		if size > 0 {
			g.u[i] = (load.diagonal[i] + load.across[i]) / size
		}
		if p := found[int32(i)]; p != nil {
			size = p.natural
		}
		g.largest, g.energy = max(g.largest, g.u[i]), max(g.energy, g.u[i]*g.u[i]*size)
	}
	return g
}

// negligible reports whether a part of a boundary value is lost beside the solution, in plain size and in energy.
func (g guess) negligible(value float64, p *penalty) bool {
	return value <= fem.Accuracy*min(g.largest, math.Sqrt(g.energy/p.natural))
}

// keepForOutputs raises the slack of the rows in which an output sees it.
func (s *system) keepForOutputs(found map[int32]*penalty, g guess) {
	for _, c := range slices.Concat(s.functionals.Re, s.functionals.Im) {
		size := 0.0
		for i, v := range c {
			if v != 0 && found[int32(i)] != nil {
				size += math.Abs(v) * g.u[i]
			} else {
				size += math.Abs(v) * g.largest
			}
		}
		for i, p := range found {
			if math.Abs(c[i])*p.slack*g.largest > fem.Accuracy*size {
				p.slack, s.reaction = stiff, s.reaction || math.Abs(c[i]) > 1e8
			}
		}
	}
}

// clearPenalties turns penalties into cleared rows of ordinary size, and sets the
// default output. It returns the diagonal for the norm in the rows that must stay.
func (s *system) clearPenalties() (staying []float64) {
	z := s.measure(s.a)
	found, staying := s.findPenalties(z), make([]float64, s.n)
	if s.compliance = s.f; len(found) == 0 {
		return staying
	}
	g := s.guess(z, found)
	s.keepForOutputs(found, g)
	drops := func(i int32) bool { return found[i] != nil && found[i].slack <= fem.Accuracy }

	var inside, outside float64 // the energy in the rows that stay, and in ordinary rows
	for i, u := range g.u {
		if found[int32(i)] == nil {
			outside += u * u * z.scale(i)
		} else if !drops(int32(i)) {
			inside += u * u * z.scale(i)
		}
	}
	factors, dropped, kept := slices.Repeat([]float64{1}, s.n), 0, 0
	for i, p := range found {
		switch {
		case drops(i):
			dropped++
		case inside > 100*outside:
			staying[i] = min(1, p.natural)
			kept++
		default:
			continue
		}
		d := expression.Value(s.a.entry(i, i), s.probes[0])
		factors[i] = math.Copysign(min(1, p.natural)/cmplx.Abs(d), real(d))
	}
	s.compliance = s.f.rebuilt(func(_ int, e fem.Entry) float64 { return factors[e.Row] * e.Value })
	if kept > 0 {
		s.notef("a penalty holds %s too weakly for pinning; it is left out of the default norm and output", count(kept, "unknown"))
	}
	if dropped == 0 {
		return staying
	}
	s.notef("%s pinned in place of a penalty, which is left out of the default norm and output", count(dropped, "unknown"))
	s.f = s.f.rebuilt(func(r int, e fem.Entry) float64 {
		switch p := found[e.Row]; {
		case !drops(e.Row):
			return e.Value
		case g.negligible(g.weights[r]*math.Abs(e.Value)/p.least, p): // the source that was there before the penalty
			return 0
		}
		return factors[e.Row] * e.Value
	})
	s.a = s.a.rebuilt(func(q int, e fem.Entry) float64 {
		switch {
		case !drops(e.Row):
			return e.Value
		case e.Row != e.Col || z.weights[q]*math.Abs(e.Value) <= 2*fem.Accuracy*found[e.Row].least:
			return 0
		}
		return factors[e.Row] * e.Value
	})
	return staying
}
