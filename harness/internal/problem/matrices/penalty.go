package matrices

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// Many codes impose a boundary value uᵢ = g by a penalty: they add a huge number P, such as 1e30, to the
// diagonal, and P·g to the load. Row i then reads
//
//	(P + Aᵢᵢ)·uᵢ + Σ Aᵢⱼ·uⱼ = P·g + fᵢ,    with the sum over j ≠ i.
//
// A direct solver does not mind, but model reduction does. The default norm is the energy uᵀAu and the
// default output is fᵀu, so both would measure little but P·g², which is the same for all parameters.
//
// This file finds such rows and pins their unknowns: it keeps only P·uᵢ = P·g, scaled to the size of an
// ordinary row. That moves uᵢ by a share of the solution of about
//
//	slack = Σ |Aᵢⱼ| / P.
//
// The slack decides what is done with a row:
//
//   - Up to fem.Accuracy, the solver's own error hides the change, and the unknown is pinned.
//   - Up to firm, it is pinned if the boundary values hold nearly all the energy.
//   - Up to stiff, the row stays in the system. If such rows hold nearly all the energy, their
//     penalties are left out of the default norm and output.
//   - Beyond that, the row is an ordinary one.
const (
	// firm is the most slack that pinning may cost. To project a row with less slack and a boundary
	// value onto a reduced basis would lose more digits than pinning does.
	firm = 1e-9
	// stiff is the most slack that a penalty has. To give a row this slack keeps it from being pinned.
	stiff = 1e-4
)

// A penalty is a row whose diagonal dwarfs the rest.
type penalty struct {
	least   float64 // P: the least modulus of the diagonal at the probes
	natural float64 // the size that the row would have without P
	slack   float64 // the share of the solution by which pinning would move it
	factor  float64 // brings the row to an ordinary size
}

// findPenalties returns the rows whose slack is at most stiff.
func (s *system) findPenalties(z sizes) map[int32]*penalty {
	smallest := math.Inf(1) // the size of the smallest ordinary row
	for i := range s.N {
		if z.coupling(i) > stiff*z.diagonal[i] && z.scale(i) > 0 {
			smallest = min(smallest, z.scale(i))
		}
	}
	found := map[int32]*penalty{}
	// try takes row i for a penalty if both its natural size and the smallest row are within a share of its diagonal.
	try := func(i int32, natural, share float64) {
		least := z.diagonal[i]
		cleared := z.across[i] == 0 && least <= 1
		if cleared || max(natural, smallest) > share*least {
			return
		}
		diagonal := s.A.Entry(i, i)
		for _, y := range s.Probes {
			least = min(least, cmplx.Abs(expression.Value(diagonal, y)))
		}
		if natural <= share*least {
			found[i] = &penalty{least: least, natural: natural, slack: z.across[i] / least}
		}
	}
	for i := range s.N {
		if z.coupling(i) > 0 {
			try(int32(i), z.coupling(i), stiff)
		}
	}
	s.weighNeighbours(z, found)

	// An unknown that is coupled to no other has no natural size, so it must dwarf even the largest ordinary row.
	largest := 0.0
	for i := range s.N {
		if z.coupling(i) > 0 && found[int32(i)] == nil {
			largest = max(largest, z.scale(i))
		}
	}
	for i := range s.N {
		if z.coupling(i) == 0 {
			try(int32(i), largest, fem.Accuracy)
		}
	}
	return found
}

// weighNeighbours raises each slack to what pinning would do to the neighbours, and removes the rows that matter to them.
//
// An unknown in small units has a large diagonal too. But its column is large as well, so
// to pin it, though that moves it little, would move its neighbours much.
func (s *system) weighNeighbours(z sizes, found map[int32]*penalty) {
	for q := 0; q < len(s.A) && len(found) > 0; q++ {
		for e := range s.A[q].All() {
			p := found[e.Col]
			if p == nil || e.Row == e.Col {
				continue
			}
			share := z.weights[q] * math.Abs(e.Value) / z.scale(int(e.Row)) // of the unknown in its neighbour's row
			p.slack = max(p.slack, share*z.across[e.Col]/p.least)
			if share*p.natural > stiff*p.least {
				delete(found, e.Col)
			}
		}
	}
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
	weights := measure(s.Inner, s.N, s.Probes).diagonal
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

// keepForOutputs keeps a row from being pinned if that would move an output by more than the limit, as a share of its size.
//
// A reaction force is such an output. It is P·(g - uᵢ), so it consists of the very slack that pinning removes.
func (s *system) keepForOutputs(found map[int32]*penalty, g guess, limit float64) {
	terms := s.outputTerms()
	_, weights := terms.Weights(s.Probes)
	for q, t := range terms {
		c := affine.Vector(t.Sparse)
		dense.Scale(c, weights[q])
		size := 0.0 // a guess at the output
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

// swamps reports whether the penalties of more than a given slack hold nearly all the energy, as they
// do when their boundary values are not zero. The energy norm is then blind to the rest of the solution.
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

// clearPenalties pins the unknowns that it can, and sets the default output. For each row whose
// penalty stays in the system but not in the default norm, it returns the diagonal that the norm has instead.
func (s *system) clearPenalties() (staying []float64) {
	unlumpedA, unlumpedF := s.A, s.F
	block := s.lumpBlock()
	z := measure(s.A, s.N, s.Probes)
	found := s.findPenalties(z)
	staying = make([]float64, s.N)
	g := s.guess(z, found)
	s.Compliance = s.F
	s.smallFields = s.findSmallFields(z, found, g)
	if len(found) == 0 {
		return staying
	}

	limit := fem.Accuracy // the most slack of a row that is pinned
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
	// Lumping is exact only if the whole block is then pinned, so one row that stays keeps them all.
	blockStays := slices.ContainsFunc(block, stays)
	if blockStays {
		for _, i := range block {
			found[i].slack = stiff
		}
	}

	swamps := g.swamps(z, found, limit)
	pinned := map[int32]*penalty{}
	slack := 0.0
	s.weak = map[int32]float64{}
	for i, p := range found {
		d := expression.Value(s.A.Entry(i, i), s.Probes[0])
		p.factor = math.Copysign(min(1, p.natural)/cmplx.Abs(d), real(d))
		switch {
		case !stays(i):
			pinned[i] = p
			slack = max(slack, p.slack)
		case swamps && !s.smallFields[i]:
			staying[i] = min(1, p.natural)
			s.weak[i] = p.factor
		default:
			p.factor = 1
		}
	}
	s.Compliance = s.F.Rebuilt(func(_ int, e fem.Entry) float64 {
		if p := found[e.Row]; p != nil {
			return p.factor * e.Value
		}
		return e.Value
	})
	if blockStays {
		s.A, s.F = unlumpedA, unlumpedF
	}
	if len(s.weak) > 0 {
		s.Notef("a penalty holds %s too weakly for pinning; it is left out of the default norm and output",
			count(len(s.weak), "unknown"))
	}
	if len(pinned) > 0 {
		s.Notef("%s pinned in place of a penalty, which is left out of the default norm and output",
			count(len(pinned), "unknown"))
		s.pin(pinned, g, limit)
	}
	if slack > fem.Accuracy {
		s.Notef("pinning moves the solution by up to %.0e of its size", slack)
	}
	return staying
}

// pin leaves only P·uᵢ = P·g in each of the rows, brought to an ordinary size. No slack is above the limit.
func (s *system) pin(rows map[int32]*penalty, g guess, limit float64) {
	_, weights := s.F.Weights(s.Probes)
	s.F = s.F.Rebuilt(func(r int, e fem.Entry) float64 {
		p := rows[e.Row]
		switch {
		case p == nil:
			return e.Value
		case g.negligible(weights[r]*math.Abs(e.Value)/p.least, p):
			return 0 // This is fᵢ, the source that was there before the penalty.
		default:
			return p.factor * e.Value
		}
	})
	_, weights = s.A.Weights(s.Probes)
	s.A = s.A.Rebuilt(func(q int, e fem.Entry) float64 {
		p := rows[e.Row]
		switch {
		case p == nil:
			return e.Value
		case e.Row != e.Col || weights[q]*math.Abs(e.Value) <= 2*limit*p.least:
			return 0 // This is some Aᵢⱼ, or the Aᵢᵢ to which the penalty was added.
		default:
			return p.factor * e.Value
		}
	})
}

// balance brings the rows whose penalty stays to an ordinary size, so that they do not swamp a residual.
// It scales no column, so the matrix is no longer symmetric.
func (s *system) balance() {
	if len(s.weak) > 0 {
		scaled := func(_ int, e fem.Entry) float64 { return cmp.Or(s.weak[e.Row], 1) * e.Value }
		s.A = s.A.Rebuilt(scaled)
		s.F = s.F.Rebuilt(scaled)
	}
}
