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
	lo, hi := math.Inf(1), 0.0 // of the ordinary rows
	for i := range s.n {
		if coupling := max(z.across[i], z.down[i]); coupling > stiff*z.diagonal[i] && z.scale(i) > 0 {
			lo, hi = min(lo, z.scale(i)), max(hi, z.scale(i))
		}
	}
	found := map[int32]*penalty{}
	for i := range int32(s.n) {
		p := penalty{least: z.diagonal[i], natural: max(z.across[i], z.down[i])}
		most := stiff
		if p.natural == 0 { // only sheer size can tell of an unknown that is coupled to none
			p.natural, most = hi, fem.Accuracy
		}
		cleared := z.across[i] == 0 && p.least <= 1
		if cleared || max(p.natural, lo) > most*p.least {
			continue
		}
		diagonal := s.a.entry(i, i)
		for _, y := range s.probes {
			p.least = min(p.least, cmplx.Abs(expression.Value(diagonal, y)))
		}
		if p.natural <= most*p.least {
			p.slack, found[i] = z.across[i]/p.least, &p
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
	return found
}

// readByOutputs raises the slack of the rows in which an output sees it, as a reaction P·uᵢ does.
// The magnitudes are those of fᵢ/Aᵢᵢ.
func (s *system) readByOutputs(found map[int32]*penalty, magnitudes []float64) {
	typical := slices.Max(magnitudes)
	for _, c := range slices.Concat(s.functionals.Re, s.functionals.Im) {
		size := 0.0
		for i, v := range c {
			if v != 0 && found[int32(i)] != nil {
				size += math.Abs(v) * magnitudes[i]
			} else {
				size += math.Abs(v) * typical
			}
		}
		for i, p := range found {
			if math.Abs(c[i])*p.slack*typical > fem.Accuracy*size {
				p.slack = stiff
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
	load, magnitudes := s.measure(s.f), make([]float64, s.n)
	for i := range magnitudes {
		if z.scale(i) > 0 {
			magnitudes[i] = (load.diagonal[i] + load.across[i]) / z.scale(i)
		}
	}
	s.readByOutputs(found, magnitudes)
	drops := func(i int32) bool { return found[i] != nil && found[i].slack <= fem.Accuracy }

	var inside, outside float64 // the energy fᵢ²/Aᵢᵢ in the rows that stay, and in ordinary rows
	for i, u := range magnitudes {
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
		s.notef("a penalty holds %s, too weakly for them to be pinned; it is left out of the default norm and output", count(kept, "unknown"))
	}
	if dropped == 0 {
		return staying
	}
	s.notef("a penalty holds %s, which are pinned; it is left out of the default norm and output", count(dropped, "unknown"))
	s.f = s.f.rebuilt(func(_ int, e fem.Entry) float64 {
		if drops(e.Row) {
			return factors[e.Row] * e.Value
		}
		return e.Value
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
