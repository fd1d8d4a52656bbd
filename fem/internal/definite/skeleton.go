package definite

import (
	"slices"

	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// The skeleton is the system that remains when the materials are eliminated.
// Its matrix is the Schur complement
//
//	S(y) = Σ weightₜ(y)·matricesₜ + Σ θₘ(y)·cliqueₘ,
//
// which is affine in y like A(y). Without materials it is A(y) itself.
type skeleton struct {
	n        int
	matrices []*sparse.Matrix
	cliques  []clique
	pattern  *cholesky.Pattern
	// parts holds the upper triangles of the matrices, then of the cliques.
	parts []scattered

	stripes []sparse.Stripe // of the matrices
}

type clique struct {
	cholesky.Clique
	material int
}

// scattered is the upper triangles of matrices with one pattern: values[m][from[k]] belongs at offset at[k] of a factor.
type scattered struct {
	at     []int
	from   []int32
	values [][]float64
	terms  []int // the number of each among the skeleton's matrices, followed by its cliques
}

// addRow appends the part in the upper triangle of a row whose values begin at start.
func (s *scattered) addRow(pattern *cholesky.Pattern, row int32, cols []int32, start int32) {
	k, _ := slices.BinarySearch(cols, row)
	s.at = pattern.Locate(s.at, row, cols[k:])
	for ; k < len(cols); k++ {
		s.from = append(s.from, start+int32(k))
	}
}

// addTo adds each of the matrices, times the weight of its term.
func (s *scattered) addTo(factor, weights []float64) {
	const stretch = 256 // entries, whose sums stay in the cache
	var sums [stretch]float64
	for lo := 0; lo < len(s.at); lo += stretch {
		from := s.from[lo:min(lo+stretch, len(s.at))]
		sums := sums[:len(from)]
		clear(sums)
		for m, values := range s.values {
			weight := weights[s.terms[m]]
			for k, at := range from {
				sums[k] += weight * values[at]
			}
		}
		for k, at := range s.at[lo:][:len(sums)] {
			factor[at] += sums[k]
		}
	}
}

// scatter lists the upper triangle of the rows of a before the given one.
func scatter(pattern *cholesky.Pattern, a *sparse.Matrix, term, before int) scattered {
	size := (len(a.Val) + len(a.Rows)) / 2
	s := scattered{make([]int, 0, size), make([]int32, 0, size), [][]float64{a.Val}, []int{term}}
	for r, row := range a.Rows {
		if int(row) < before {
			cols, _ := a.Stored(r)
			s.addRow(pattern, row, cols, a.Start[r])
		}
	}
	return s
}

// locate fills in parts.
func (k *skeleton) locate() {
	for t, a := range k.matrices {
		twin := slices.IndexFunc(k.parts, func(s scattered) bool { return a.SharesPattern(k.matrices[s.terms[0]]) })
		if twin < 0 {
			k.parts = append(k.parts, scatter(k.pattern, a, t, k.n))
			continue
		}
		k.parts[twin].values = append(k.parts[twin].values, a.Val)
		k.parts[twin].terms = append(k.parts[twin].terms, t)
	}
	for q, c := range k.cliques {
		m := len(c.Index)
		s := scattered{make([]int, 0, m*(m+1)/2), make([]int32, 0, m*(m+1)/2), [][]float64{c.Matrix}, []int{len(k.matrices) + q}}
		for i, row := range c.Index {
			s.addRow(k.pattern, row, c.Index, int32(i*m))
		}
		k.parts = append(k.parts, s)
	}
}

// coefficients are the scalars of A(y) and S(y), for one y in each lane.
type coefficients struct {
	weights []lanes.Weights // of the system's matrices
	theta   []lanes.Weights // of the materials
}

// factorize overwrites factor, which must be zero, with that of S(y), for the y in the first lane. It adds raised, which may be nil, to the diagonal.
func (k *skeleton) factorize(factor []float64, c *coefficients, raised []float64, w *cholesky.Workspace) error {
	weights := make([]float64, 0, len(k.matrices)+len(k.cliques))
	for t := range k.matrices {
		weights = append(weights, c.weights[t][0])
	}
	for _, q := range k.cliques {
		weights = append(weights, c.theta[q.material][0])
	}
	for _, part := range k.parts {
		part.addTo(factor, weights)
	}
	var at []int
	for i, v := range raised {
		at = k.pattern.Locate(at[:0], int32(i), []int32{int32(i)})
		factor[at[0]] += v
	}
	_, err := k.pattern.Factorize(factor, w)
	return err
}

func (k *skeleton) solve(factor []float64, x lanes.Block) {
	k.pattern.Forward(factor, x)
	k.pattern.Backward(factor, x)
}

// product sets y to b, which may be empty, plus the product of x and the matrix with the given coefficients. It returns xᵀy.
func (k *skeleton) product(y, b lanes.Block, c *coefficients, x lanes.Block) (xy lanes.Weights) {
	for _, st := range k.stripes {
		rows := y.Rows(st.Lo, st.Hi)
		if b.Data == nil {
			clear(rows.Data)
		} else {
			copy(rows.Data, b.Rows(st.Lo, st.Hi).Data)
		}
		st.AddProducts(rows, c.weights, x)
		if k.cliques == nil {
			xy.AddDot(x.Rows(st.Lo, st.Hi), rows)
		}
	}
	if k.cliques == nil {
		return xy
	}
	for _, q := range k.cliques {
		if theta := &c.theta[q.material]; *theta != (lanes.Weights{}) {
			lanes.Product(y.Data, y.Width, q.Index, theta, lanes.Strided{Data: q.Matrix, Row: len(q.Index), Col: 1}, x, q.Index)
		}
	}
	return lanes.Dot(x, y)
}

// entries counts those in the upper triangles of all parts.
func (k *skeleton) entries() (count int) {
	for _, part := range k.parts {
		count += len(part.at) * len(part.terms)
	}
	return count
}

// iterationBudget estimates how many steps of conjugate gradients cost as much,
// for one sample of a full block, as factorising does. The unit is one
// vectorised flop; scalar work and a supernode's overhead are priced by measurement.
func (k *skeleton) iterationBudget() int {
	const scalarEntry, supernode = 25, 15e3
	size := float64(k.entries() + k.pattern.Size())
	direct := 1.3*k.pattern.Flops() + 2*scalarEntry*size + supernode*float64(k.pattern.Supernodes())
	return int(direct / (5 * size))
}
