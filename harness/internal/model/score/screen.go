package score

import (
	"errors"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// A screen brackets errors at a cost that is independent of the mesh, from
//
//	‖u - Σ cₖvₖ‖² = ‖u‖² - 2 Σ cₖ⟨u, vₖ⟩ + Σ cₖcₗ⟨vₖ, vₗ⟩.
//
// That difference of squares cannot resolve a small error, so no row's figure
// comes from it. It says which samples need not be measured.
type screen struct {
	samples *Samples
	cellOf  []int
	members [][]int       // the states of each cell
	gram    [][][]float64 // ⟨vₖ, vₗ⟩ of each cell
	norms   [][]float64   // ‖vₖ‖ of each cell
	cross   [][]float64   // ⟨u, vₖ⟩ of each state
	stretch []float64     // of each cell: the largest Euclidean norm of a sample or a vector, over its own norm
}

// slack bounds the rounding of the expansion against the square of the sum of
// its terms' sizes. It is some hundred thousand times the unit roundoff.
const slack = 1e-10

var errMoved = errors.New("Evaluate: a point changed its cell with the dimension; a nested strategy must keep its cells")

// newScreen returns a screen without vectors, for the cells that the answers give to all samples.
func newScreen(samples *Samples, cells int, answers []model.Answer) *screen {
	s := &screen{
		samples: samples,
		members: byCell(cells, answers),
		gram:    make([][][]float64, cells),
		cross:   make([][]float64, len(answers)),
	}
	s.norms = make([][]float64, cells)
	s.stretch = slices.Repeat([]float64{samples.stretch}, cells)
	for _, a := range answers {
		s.cellOf = append(s.cellOf, a.Cell)
	}
	return s
}

// extend takes in the vectors that have been added to the bases.
func (s *screen) extend(bases model.Library) error {
	return parallel.Try(len(bases), func(k int) error {
		basis := bases[k]
		old := len(s.gram[k])
		if len(s.members[k]) == 0 || old == len(basis) {
			return nil
		}
		against := s.productsWith(k, basis[old:])
		gram := against(basis)
		for v := range old {
			s.gram[k][v] = append(s.gram[k][v], gram[v]...)
		}
		s.gram[k] = append(s.gram[k], dense.Transpose(gram)...)
		for v := old; v < len(basis); v++ {
			s.norms[k] = append(s.norms[k], math.Sqrt(math.Abs(s.gram[k][v][v])))
		}
		cross, err := s.samples.Map(s.members[k], against)
		for m, i := range s.members[k] {
			s.cross[i] = append(s.cross[i], cross[m]...)
		}
		return err
	})
}

// productsWith returns a function that gives the inner products of any vectors with the fresh ones of cell k.
//
// The image of a Taylor coefficient under the inner product is often a
// right-hand side, and so is mere rounding error outside a few materials. Entries
// are left out if all of them together cannot use up a quarter of the slack.
func (s *screen) productsWith(k int, fresh [][]float64) func([][]float64) [][]float64 {
	images := s.samples.Space.Inner.Apply(fresh)
	n := len(images[0])
	norms := make([]float64, len(fresh))
	for v, image := range images {
		norms[v] = math.Sqrt(math.Abs(dense.Dot(image, fresh[v])))
		if norms[v] > 0 {
			s.stretch[k] = max(s.stretch[k], math.Sqrt(dense.Dot(fresh[v], fresh[v]))/norms[v])
		}
	}
	inFull := func(vectors [][]float64) [][]float64 { return dense.MulTrans(vectors, images) }
	if len(fresh) <= fem.BlockSize {
		return inFull
	}
	needed := make([]bool, n)
	var support []int
	for v := 0; v < len(images) && 3*len(support) < n; v++ {
		floor := slack / 4 * norms[v] / s.stretch[k] / math.Sqrt(float64(n))
		for i, x := range images[v] {
			if !(math.Abs(x) <= floor) && !needed[i] {
				needed[i] = true
				support = append(support, i)
			}
		}
	}
	if 3*len(support) >= n {
		return inFull
	}
	slices.Sort(support)
	parts := dense.New(len(images), len(support))
	restrict(parts, images, support)
	return func(vectors [][]float64) [][]float64 {
		const most = 128
		products := make([][]float64, 0, len(vectors))
		theirs := dense.New(min(len(vectors), most), len(support))
		for some := range slices.Chunk(vectors, most) {
			restrict(theirs, some, support)
			products = append(products, dense.MulTrans(theirs[:len(some)], parts)...)
		}
		return products
	}
}

// restrict sets parts[v] to the entries of vectors[v] that have the given indices.
func restrict(parts, vectors [][]float64, indices []int) {
	parallel.For(len(vectors), func(v int) {
		part := parts[v][:len(indices)]
		vector := vectors[v]
		for k, i := range indices {
			part[k] = vector[i]
		}
	})
}

// bracket returns bounds on the errors of the samples with the given indices, to whose states the answers belong.
func (s *screen) bracket(answers []model.Answer, indices []int) (lo, hi []float64, err error) {
	states := s.samples.States(indices...)
	for a, state := range states {
		if answers[a].Cell != s.cellOf[state] {
			return nil, nil, errMoved
		}
	}
	// These are, for each sample, the means over its states of the squared error and of what rounding may have added.
	frames := s.samples.frames()
	squares := make([]float64, len(indices))
	doubts := make([]float64, len(indices))
	for k, members := range byCell(len(s.gram), answers) {
		for r, image := range s.images(k, answers, members) {
			a := members[r]
			c := answers[a].Coefficients
			norm := s.samples.stateNorms[states[a]]
			size := norm
			for v, x := range c {
				size += math.Abs(x) * s.norms[k][v]
			}
			squares[a/frames] += (norm*norm - 2*dense.Dot(c, s.cross[states[a]]) + dense.Dot(c, image)) / float64(frames)
			doubts[a/frames] += slack * size * size / float64(frames)
		}
	}
	lo, hi = make([]float64, len(indices)), make([]float64, len(indices))
	for k, i := range indices {
		lo[k] = math.Sqrt(max(0, squares[k]-doubts[k])) / s.samples.unit(i)
		hi[k] = math.Sqrt(squares[k]+doubts[k]) / s.samples.unit(i)
		if !Answered(hi[k]) {
			lo[k] = 0
			hi[k] = math.Inf(1)
		}
	}
	return lo, hi, nil
}

// images returns the products of the Gram matrix of cell k with the coefficients of some of its answers.
func (s *screen) images(k int, answers []model.Answer, members []int) [][]float64 {
	if len(members) == 0 {
		return nil
	}
	coefficients := make([][]float64, len(members))
	for r, a := range members {
		coefficients[r] = answers[a].Coefficients
	}
	gram := make([][]float64, len(coefficients[0]))
	for v := range gram {
		gram[v] = s.gram[k][v][:len(gram)]
	}
	return dense.Mul(coefficients, gram)
}

// distance returns an upper bound on how far the error of sample i moves from some answers for its states to others.
func (s *screen) distance(i int, before, after []model.Answer) float64 {
	moves := make([]float64, len(before))
	for k, a := range before {
		if a.Cell != after[k].Cell || !a.Given() || !after[k].Given() {
			return math.Inf(1)
		}
		moves[k] = s.move(a.Cell, a.Coefficients, after[k].Coefficients)
	}
	return truth.RMS(moves) / s.samples.unit(i)
}

// move returns an upper bound on the distance between two combinations of a cell's vectors.
func (s *screen) move(cell int, long, short []float64) (sum float64) {
	if len(long) < len(short) {
		long, short = short, long
	}
	for v, norm := range s.norms[cell][:len(long)] {
		change := long[v]
		if v < len(short) {
			change -= short[v]
		}
		sum += math.Abs(change) * norm
	}
	return sum
}
