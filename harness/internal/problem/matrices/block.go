package matrices

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// lumpBlock finds a penalty that was integrated along the boundary: a block P·M in the constant and P·M·g in the
// load, for a mass matrix M. It puts the penalty on the diagonal alone, with the same g, and returns its rows.
//
// A stiff inclusion dwarfs its surroundings too, but it can move as a whole.
// A mass matrix, scaled to a unit diagonal, has no small eigenvalue on any mesh.
func (s *system) lumpBlock() []int32 {
	const leastEigenvalue = 0.1
	constant := s.A.Part(expression.One, s.N)
	rows, parts := s.dwarfing(constant, leastEigenvalue)
	if rows == nil {
		return nil
	}
	diagonal := make([]float64, len(rows))
	index := map[int32]int32{}
	for k, i := range rows {
		diagonal[k] = constant.At(i, i)
		index[i] = int32(k)
	}
	var mass []fem.Entry  // the block, scaled to a unit diagonal and numbered as rows is
	var links []fem.Entry // what cancels the block off the diagonal
	for e := range constant.All() {
		if k, held := index[e.Row]; held && parts.Find(e.Row) == parts.Find(e.Col) {
			l := index[e.Col]
			mean := e.Value/2 + constant.At(e.Col, e.Row)/2
			mass = append(mass, fem.Entry{
				Row:   k,
				Col:   l,
				Value: mean / signedRoot(diagonal[k]) / math.Sqrt(math.Abs(diagonal[l])),
			})
			if k != l {
				links = append(links, fem.Entry{Row: e.Row, Col: e.Col, Value: -mean})
			}
		}
	}
	// M - λI has a Cholesky factor only if all eigenvalues of M are above λ.
	terms := []*fem.Sparse{fem.NewSparse(len(rows), mass), affine.Identity(len(rows))}
	solver, err := affine.CholeskySolver(terms, []float64{1, -leastEigenvalue})
	if err != nil {
		return nil
	}
	// Solving with the block recovers the boundary values g from the load P·M·g.
	loads := make([][]float64, len(s.F))
	for r, t := range s.F {
		for k, i := range rows {
			loads[r] = append(loads[r], t.At(i, 0)/signedRoot(diagonal[k]))
		}
	}
	if m, err := solver.At([]float64{1, 0}); err != nil || m.Solve(context.Background(), loads) != nil {
		return nil
	}
	lumped := *s
	lumped.A = affine.Gather(append(slices.Clone(s.A), affine.Term{Sparse: fem.NewSparse(s.N, links), Coefficient: expression.One})...)
	lumped.F = slices.Clone(s.F)
	for r, t := range s.F {
		v := affine.Vector(t.Sparse)
		for k, i := range rows {
			v[i] = loads[r][k] * signedRoot(diagonal[k])
		}
		lumped.F[r].Sparse = affine.Column(v)
	}
	found := lumped.findPenalties(measure(lumped.A, s.N, s.Probes))
	if slices.ContainsFunc(rows, func(i int32) bool { return found[i] == nil }) {
		return nil
	}
	s.A, s.F = lumped.A, lumped.F
	return rows
}

func signedRoot(v float64) float64 { return math.Copysign(math.Sqrt(math.Abs(v)), v) }

// dwarfing splits the unknowns into parts that the constant ties together strongly. It returns the rows of those
// parts whose diagonal dwarfs all else, and whose entries add up to more than a share of that diagonal.
func (s *system) dwarfing(constant *fem.Sparse, share float64) (rows []int32, parts affine.Partition) {
	parts = affine.NewPartition(s.N)
	z := measure(s.A, s.N, s.Probes)
	for e := range constant.All() {
		mirror := constant.At(e.Col, e.Row)
		if e.Row != e.Col && min(math.Abs(e.Value), math.Abs(mirror)) > stiff*max(z.diagonal[e.Row], z.diagonal[e.Col]) {
			parts.Join(e.Row, e.Col)
		}
	}
	// The first two are kept for each row, and the others for each part.
	own := make([]float64, s.N)    // the diagonal of the constant
	tied := make([]float64, s.N)   // the moduli of the constant's other entries within the part, added up
	excess := make([]float64, s.N) // by how much the entries add up to more than the share of the diagonal
	spoilt := make([]bool, s.N)    // in some row, what lies outside the block is not small
	size := make([]int, s.N)
	for e := range constant.All() {
		if e.Row == e.Col {
			own[e.Row] = e.Value
		} else if parts.Find(e.Row) == parts.Find(e.Col) {
			tied[e.Row] += math.Abs(e.Value)
			excess[parts.Find(e.Row)] += e.Value * math.Copysign(1, constant.At(e.Row, e.Row))
		}
	}
	for i := range int32(s.N) {
		p := parts.Find(i)
		d := math.Abs(own[i])
		excess[p] += (1 - share) * d
		size[p]++
		outside := z.diagonal[i] - d + z.across[i] - tied[i]
		spoilt[p] = spoilt[p] || outside >= stiff*d
	}
	for i := range int32(s.N) {
		if p := parts.Find(i); 1 < size[p] && size[p] < s.N && !spoilt[p] && excess[p] > 0 {
			rows = append(rows, i)
		}
	}
	return rows, parts
}
