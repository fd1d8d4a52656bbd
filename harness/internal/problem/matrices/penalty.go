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
// Up to a slack of fem.Accuracy, which the solver's own error hides, the rest of the row is dropped.
const (
	// firm is the slack up to which it is dropped if g is not zero. A projection of such a row would lose more
	// digits than that does.
	firm = 1e-9
	// stiff is the slack up to which the row stays, but is kept out of the default norm and output.
	stiff = 1e-4
)

// sizes has, for each row of a sum, a bound over the probes on the modulus of the
// diagonal, and on the sum of the other moduli in its row and in its column.
type sizes struct{ diagonal, across, down, weights []float64 }

func measure(a sum, n int, probes [][]float64) sizes {
	z := sizes{diagonal: make([]float64, n), across: make([]float64, n), down: make([]float64, n)}
	_, z.weights = a.weights(probes)
	for q, t := range a {
		for e := range t.All() {
			v := z.weights[q] * math.Abs(e.Value)
			if e.Row == e.Col {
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
	factor  float64 // brings the row to an ordinary size
}

// findPenalties returns the rows whose slack is at most stiff.
//
// An unknown in small units has a large diagonal too. But its column is large as well, so
// that dropping its row, though that moves it little, would move its neighbours much.
func (s *system) findPenalties(z sizes) map[int32]*penalty {
	coupling := func(i int) float64 { return max(z.across[i], z.down[i]) }
	found := map[int32]*penalty{}
	smallest := math.Inf(1)
	largest := 0.0 // of the ordinary rows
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
			found[i] = &penalty{least: least, natural: natural, slack: z.across[i] / least}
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
				p.slack = max(p.slack, share*z.across[e.Col]/p.least)
				if share*p.natural > stiff*p.least {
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
	u               []float64
	largest, energy float64 // the largest uᵢ, and the largest uᵢ²Aᵢᵢ without penalties
}

func (s *system) guess(z sizes, found map[int32]*penalty) guess {
	load := measure(s.f, s.n, s.probes)
	g := guess{u: make([]float64, s.n)}
	for i := range g.u {
		size := z.scale(i)
		if size > 0 {
			g.u[i] = (load.diagonal[i] + load.across[i]) / size
		}
		if p := found[int32(i)]; p != nil {
			size = p.natural
		}
		g.largest = max(g.largest, g.u[i])
		g.energy = max(g.energy, g.u[i]*g.u[i]*size)
	}
	return g
}

// negligible reports whether a part of a boundary value is lost beside the solution, in plain size and in energy.
func (g guess) negligible(value float64, p *penalty) bool {
	return value <= fem.Accuracy*min(g.largest, math.Sqrt(g.energy/p.natural))
}

// findSmallFields returns the rows that have a penalty's size only because their unknown is in large units,
// as c is in 1e13·c = T. Such an unknown is no larger than the rest of its row makes it, so it has no boundary
// value. Either of two things then tells it from one that is held at zero:
//
//   - It depends on others, and none depends on it. Adding a penalty would have left its column in place.
//   - The given norm weights it far more than the same penalty in the norm would.
func (s *system) findSmallFields(z sizes, found map[int32]*penalty, g guess) map[int32]bool {
	weights := measure(s.x, s.n, s.probes).diagonal
	coupled := func(i int) bool { return z.across[i] > 0 || z.down[i] > 0 }
	var ordinaryRow, ordinaryWeight float64
	for i, weight := range weights {
		if coupled(i) && found[int32(i)] == nil {
			ordinaryRow = max(ordinaryRow, z.scale(i))
			ordinaryWeight = max(ordinaryWeight, weight)
		}
	}
	fields := map[int32]bool{}
	for i, weight := range weights {
		share := 1.0 // of an ordinary diagonal in this one
		if p := found[int32(i)]; p != nil {
			share = p.natural / p.least
		} else if !coupled(i) {
			share = ordinaryRow / z.diagonal[i]
		}
		small := share <= stiff && stiff*g.u[i] <= share*g.largest
		follows := z.across[i] > 0 && z.down[i] == 0
		weighted := stiff*share*weight > ordinaryWeight
		if small && (follows || weighted) {
			fields[int32(i)] = true
		}
	}
	return fields
}

// keepForOutputs keeps the rows whose pinning would move an output by more than the limit, by raising their slack.
func (s *system) keepForOutputs(found map[int32]*penalty, g guess, limit float64) {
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
			weight := math.Abs(c[i])
			losesCoupling := weight*p.slack*g.largest > limit*size
			losesLoad := g.negligible(g.u[i], p) && weight*g.u[i] > limit*size
			if losesCoupling && weight > 1e8 {
				s.reaction = true
			}
			if losesCoupling || losesLoad {
				p.slack = stiff
			}
		}
	}
}

// swamps reports whether the boundary values in rows of more than a given slack hold nearly all the energy.
func (g guess) swamps(z sizes, found map[int32]*penalty, slack float64) bool {
	var inside, outside float64
	for i, u := range g.u {
		if p := found[int32(i)]; p == nil {
			outside += u * u * z.scale(i)
		} else if p.slack > slack {
			inside += u * u * z.scale(i)
		}
	}
	return inside > 100*outside
}

// clearPenalties turns penalties into cleared rows of ordinary size, and sets the
// default output. It returns the diagonal for the norm in the rows that must stay.
func (s *system) clearPenalties() (staying []float64) {
	a, f := s.a, s.f
	block := s.lumpBlock()
	z := measure(s.a, s.n, s.probes)
	found := s.findPenalties(z)
	staying = make([]float64, s.n)
	g := s.guess(z, found)
	s.compliance = s.f
	s.smallFields = s.findSmallFields(z, found, g)
	if len(found) == 0 {
		return staying
	}
	limit := fem.Accuracy
	if g.swamps(z, found, limit) {
		limit = firm
	}
	s.keepForOutputs(found, g, limit)
	for i, p := range found {
		if s.smallFields[i] {
			p.slack = stiff
		}
	}
	stays := func(i int32) bool { return found[i].slack > limit }
	blockStays := slices.ContainsFunc(block, stays)
	if blockStays {
		for _, i := range block {
			found[i].slack = stiff
		}
	}

	swamps := g.swamps(z, found, limit)
	dropped := map[int32]*penalty{}
	slack := 0.0
	s.weak = map[int32]float64{}
	for i, p := range found {
		d := expression.Value(s.a.entry(i, i), s.probes[0])
		p.factor = math.Copysign(min(1, p.natural)/cmplx.Abs(d), real(d))
		switch {
		case !stays(i):
			dropped[i] = p
			slack = max(slack, p.slack)
		case swamps && !s.smallFields[i]:
			staying[i] = min(1, p.natural)
			s.weak[i] = p.factor
		default:
			p.factor = 1
		}
	}
	s.compliance = s.f.rebuilt(func(_ int, e fem.Entry) float64 {
		if p := found[e.Row]; p != nil {
			return p.factor * e.Value
		}
		return e.Value
	})
	if blockStays {
		s.a, s.f = a, f
	}
	if len(s.weak) > 0 {
		s.notef("a penalty holds %s too weakly for pinning; it is left out of the default norm and output",
			count(len(s.weak), "unknown"))
	}
	if len(dropped) > 0 {
		s.notef("%s pinned in place of a penalty, which is left out of the default norm and output",
			count(len(dropped), "unknown"))
		s.drop(dropped, g, limit)
	}
	if slack > fem.Accuracy {
		s.notef("pinning moves the solution by up to %.0e of its size", slack)
	}
	return staying
}

// drop leaves rows with their penalties alone, brought to an ordinary size. No slack is above the limit.
func (s *system) drop(rows map[int32]*penalty, g guess, limit float64) {
	_, weights := s.f.weights(s.probes)
	s.f = s.f.rebuilt(func(r int, e fem.Entry) float64 {
		switch p := rows[e.Row]; {
		case p == nil:
			return e.Value
		case g.negligible(weights[r]*math.Abs(e.Value)/p.least, p): // the source that was there before the penalty
			return 0
		default:
			return p.factor * e.Value
		}
	})
	_, weights = s.a.weights(s.probes)
	s.a = s.a.rebuilt(func(q int, e fem.Entry) float64 {
		switch p := rows[e.Row]; {
		case p == nil:
			return e.Value
		case e.Row != e.Col || weights[q]*math.Abs(e.Value) <= 2*limit*p.least:
			return 0
		default:
			return p.factor * e.Value
		}
	})
}

// balance brings the rows of weak penalties to an ordinary size, so that they do not swamp a residual. It spoils symmetry.
func (s *system) balance() {
	if len(s.weak) > 0 {
		scaled := func(_ int, e fem.Entry) float64 { return cmp.Or(s.weak[e.Row], 1) * e.Value }
		s.a = s.a.rebuilt(scaled)
		s.f = s.f.rebuilt(scaled)
	}
}
