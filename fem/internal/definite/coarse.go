package definite

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
)

// A coarseSpace holds Z, the softest motions of the skeleton at the centre, on which S(y) is solved exactly.
//
// The scaled preconditioner is off by a term of lower order. That matters only in the softest motions, but there
// it matters much if little holds the body, as under insulated walls, and each such motion costs a step or two.
type coarseSpace struct {
	basis     []float64      // Z, by rows
	images    []float64      // (Sₜ·Z)ᵀ for one matrix after the other, a stripe at a time
	projected []dense.Packed // Zᵀ·Sₜ·Z
}

// coarseSize is the number of motions. More save further steps, but make each dearer by as much.
const coarseSize = lanes.Narrow

// newCoarseSpace takes the diagonal d that scales S(centre) to a unit diagonal.
func (s *Solver) newCoarseSpace(d []float64) *coarseSpace {
	n := s.skeleton.n
	motions := s.softestMotions(d)
	c := &coarseSpace{basis: slices.Concat(dense.Transpose(motions)...)}
	rows := lanes.Sequence(n)
	var x, y lanes.Block
	x.Resize(n, coarseSize)
	y.Resize(n, x.Width)
	x.Load(motions, rows)
	images := dense.New(coarseSize*len(s.matrices), n)
	for t, image := range slices.Collect(slices.Chunk(images, coarseSize)) {
		alone := make([]float64, len(s.matrices))
		alone[t] = 1
		coefficients := s.coefficientsAt(method.Point{Theta: alone})
		s.skeleton.product(y, lanes.Block{}, &coefficients, x)
		y.Store(image, rows)
		var projected dense.Packed
		for i, row := range dense.MulTrans(image, motions) {
			projected = append(projected, row[:i+1]...)
		}
		c.projected = append(c.projected, projected)
	}
	c.images = lanes.Allocate(len(images) * n)[:0]
	for lo, hi := range stripesOf(n) {
		for _, image := range images {
			c.images = append(c.images, image[lo:hi]...)
		}
	}
	return c
}

// softestMotions takes a few steps of inverse iteration on S(centre), scaled by d.
func (s *Solver) softestMotions(d []float64) [][]float64 {
	const steps = 4
	random := rand.New(rand.NewPCG(1, 2))
	motions := dense.New(coarseSize, len(d))
	for _, v := range motions {
		for i := range v {
			v[i] = random.Float64() - 0.5
		}
	}
	roots := make([]float64, len(d)) // of the diagonal
	for i := range d {
		roots[i] = 1 / d[i]
	}
	for range steps {
		scaleEntries(motions, roots)
		motions = sweep(motions, 0, func(x lanes.Block) { s.skeleton.solve(s.centre.skeleton, x) })
		scaleEntries(motions, roots)
		for k, v := range motions {
			for _, earlier := range motions[:k] {
				dense.AddScaled(v, -dense.Dot(earlier, v), earlier)
			}
			dense.Scale(v, 1/math.Sqrt(dense.Dot(v, v)))
		}
	}
	scaleEntries(motions, d)
	return motions
}

func scaleEntries(vectors [][]float64, factors []float64) {
	for _, v := range vectors {
		for i, factor := range factors {
			v[i] *= factor
		}
	}
}

// A coarseSolve finds, in each lane, the μ with which z + Z·μ solves S(y)·x = r on the coarse space. Applied to the
// result of a preconditioner, that is the method A-DEF2 of Tang, Nabben, Vuik and Erlangga (J. Sci. Comput. 39, 2009).
type coarseSolve struct {
	*coarseSpace
	weights  []lanes.Weights
	matrices []dense.Packed // Zᵀ·S(y)·Z, in each lane
	// These are Zᵀr, and (Sₜ·Z)ᵀz for one matrix after the other.
	ofResidual, ofGuess lanes.Block
	mu                  lanes.Block
	sequence            []int32
}

// at prepares the solve for a block of points.
func (c *coarseSpace) at(points []method.Point, width int) *coarseSolve {
	v := &coarseSolve{coarseSpace: c}
	v.weights, _ = method.Weights(points)
	for _, p := range points {
		sum := make(dense.Packed, dense.PackedLen(coarseSize))
		for t, projected := range c.projected {
			dense.AddScaled(sum, p.Theta[t], projected)
		}
		v.matrices = append(v.matrices, sum)
	}
	v.ofResidual.Resize(coarseSize, width)
	v.ofGuess.Resize(coarseSize*len(c.projected), width)
	v.mu.Resize(coarseSize, width)
	v.sequence = lanes.Sequence(max(v.ofGuess.Len(), stripeHeight))
	return v
}

// takeResidual takes in the stripe of r that starts at row lo, times a weight.
func (v *coarseSolve) takeResidual(lo int, weight *lanes.Weights, r lanes.Block) {
	transposed := lanes.Strided{Data: v.basis[lo*coarseSize:], Row: 1, Col: coarseSize}
	lanes.Product(v.ofResidual.Data, r.Width, v.sequence[:coarseSize], weight, transposed, r, v.sequence[:r.Len()])
}

// takeGuess does so for z.
func (v *coarseSolve) takeGuess(lo int, z lanes.Block) {
	count := v.ofGuess.Len()
	images := lanes.Strided{Data: v.images[lo*count:], Row: z.Len(), Col: 1}
	lanes.Product(v.ofGuess.Data, z.Width, v.sequence[:count], &lanes.One, images, z, v.sequence[:z.Len()])
}

// solve finds μ in the active lanes from all that was taken in, and forgets that.
// It stops a lane in which S(y) is not definite.
func (v *coarseSolve) solve(active *mask) {
	for t, weight := range v.weights {
		dense.Scale(weight[:], -1)
		lanes.Update(&weight, v.ofGuess.Rows(t*coarseSize, (t+1)*coarseSize), &lanes.One, v.ofResidual)
	}
	clear(v.mu.Data)
	column := make([]float64, coarseSize)
	for l, matrix := range v.matrices {
		for k := range column {
			column[k] = v.ofResidual.Row(k)[l]
		}
		active[l] = active[l] && slices.Clone(matrix).Solve(column) == nil
		if active[l] {
			for k, mu := range column {
				v.mu.Row(k)[l] = mu
			}
		}
	}
	clear(v.ofResidual.Data)
	clear(v.ofGuess.Data)
}

// addTo adds Z·μ to the stripe of z that starts at row lo.
func (v *coarseSolve) addTo(lo int, z lanes.Block) {
	basis := lanes.Strided{Data: v.basis[lo*coarseSize:], Row: coarseSize, Col: 1}
	lanes.Product(z.Data, z.Width, v.sequence[:z.Len()], &lanes.One, basis, v.mu, v.sequence[:coarseSize])
}
