package subspace

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// Stream is the proper orthogonal decomposition of more vectors than the memory holds, such as the states of many
// trajectories. It keeps only a basis that resolves them, and the correlation matrix of their coordinates in it.
// With Inner and Resolution set it is ready to use.
//
// Singular values below about 1e-8 of the largest are rounding errors. Their modes are still orthonormal and complete the span.
type Stream struct {
	Inner *fem.Sparse
	// Resolution is the norm, after weighting, of what may be lost of each vector. It should be well below the error
	// that the modes are to reach.
	Resolution float64
	// Limit, if not 0, is the most modes that will be wanted. It bounds the memory for vectors that no small space resolves, such
	// as noisy ones: whenever the basis passes three times the limit, the trailing modes are dropped, as in the
	// incremental HAPOD of Himpe, Leibner and Rave, SIAM J. Sci. Comput. 40 (2018). More than Resolution may then be lost.
	Limit int

	span        Basis
	correlation [][]float64
}

// Add takes in the vectors times the weight. They are neither changed nor kept.
// For relative errors the weight is 1 over the norm of their trajectory.
func (s *Stream) Add(vectors [][]float64, weight float64) error {
	if weight == 0 {
		return nil
	}
	s.span.Inner = s.Inner
	for block := range slices.Chunk(vectors, absorbed) {
		coordinates := s.span.Absorb(block, s.Resolution/math.Abs(weight))
		for _, c := range coordinates {
			dense.Scale(c, weight)
		}
		rank := len(s.span.Vectors)
		if rank > len(s.correlation) {
			s.correlation = padded(s.correlation, rank, rank)
		}
		dense.AddMul(s.correlation, 1, dense.Transpose(coordinates), coordinates)
		if s.Limit > 0 && rank/3 > s.Limit {
			if err := s.truncate(2 * s.Limit); err != nil {
				return err
			}
		}
	}
	return nil
}

// truncate makes the leading modes the basis.
func (s *Stream) truncate(count int) error {
	modes, singular, err := s.Modes(count)
	if err != nil {
		return err
	}
	s.span.Vectors = modes
	s.correlation = dense.New(count, count)
	for k, row := range s.correlation {
		row[k] = singular[k] * singular[k]
	}
	return nil
}

// Modes returns the leading modes of what has been added, at most count of them and
// orthonormal in the inner product, and all the singular values.
func (s *Stream) Modes(count int) (modes [][]float64, singular []float64, err error) {
	directions, singular, err := Principal(s.correlation)
	if err != nil {
		return nil, nil, err
	}
	return dense.Mul(directions[:min(count, len(directions))], s.span.Vectors), singular, nil
}

// Principal returns the eigenvectors of a correlation matrix Σ ccᵀ, which are the modes of the
// vectors c, and their singular values. The largest comes first.
func Principal(correlation [][]float64) (directions [][]float64, singular []float64, err error) {
	n := len(correlation)
	if n == 0 {
		return nil, nil, nil
	}
	entries := slices.Concat(correlation...)
	var eigen mat.EigenSym
	if !dense.Finite(entries) || !eigen.Factorize(mat.NewSymDense(n, entries), true) {
		return nil, nil, errors.New("the correlation matrix of the snapshots has no finite eigenvalues")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for k, value := range slices.Backward(eigen.Values(nil)) {
		directions = append(directions, mat.Col(nil, k, &vectors))
		singular = append(singular, math.Sqrt(max(0, value)))
	}
	return directions, singular, nil
}

// absorbed is the most vectors whose Gram matrix is formed at once.
const absorbed = 10 * fem.BlockSize

// Absorb extends the basis until each of the vectors is within the distance of its span, or as near as rounding
// allows, and returns their coordinates. Unlike Extend it takes the farthest first, which needs far fewer
// vectors where neighbours are alike, as the states of a trajectory are. The vectors are not changed.
func (b *Basis) Absorb(vectors [][]float64, distance float64) (coordinates [][]float64) {
	for block := range slices.Chunk(vectors, absorbed) {
		coordinates = append(coordinates, b.absorb(block, distance)...)
	}
	return padded(coordinates, len(vectors), len(b.Vectors))
}

func (b *Basis) absorb(block [][]float64, distance float64) [][]float64 {
	images := b.Inner.Apply(block)
	coordinates := dense.MulTrans(images, b.Vectors)

	// Pythagoras clears most vectors without their remainders being formed, though only down to the rounding of the squares.
	const rounding = 1e-13
	var far, farCoordinates [][]float64
	var floors []float64
	for i, v := range block {
		square := dense.Dot(v, images[i])
		if (1+rounding)*square-dense.Dot(coordinates[i], coordinates[i]) > distance*distance {
			far = append(far, v)
			farCoordinates = append(farCoordinates, coordinates[i])
			floors = append(floors, max(distance*distance, Dependent*Dependent*square))
		}
	}
	remainders := dense.Clone(far)
	dense.AddMul(remainders, -1, farCoordinates, b.Vectors)

	before := len(b.Vectors)
	for len(remainders) > 0 {
		pivots, complete := farthest(b.Inner.Form(remainders, remainders), floors)
		var candidates [][]float64
		for _, i := range pivots {
			candidates = append(candidates, remainders[i])
		}
		added := b.Extend(candidates, Dependent)
		if complete || added == 0 {
			break
		}
		fresh := b.Vectors[len(b.Vectors)-added:]
		dense.AddMul(remainders, -1, b.Inner.Form(remainders, fresh), fresh)
	}
	for i, more := range dense.MulTrans(images, b.Vectors[before:]) {
		coordinates[i] = append(coordinates[i], more...)
	}
	return coordinates
}

// farthest returns the pivots of Cholesky's method on a Gram matrix: each is the vector that is farthest from the span
// of those before. It is complete if every squared distance then lies below its floor. Otherwise it has stopped
// where the Gram matrix has no digits left.
func farthest(gram [][]float64, floors []float64) (pivots []int, complete bool) {
	squares := make([]float64, len(gram))
	for i, row := range gram {
		squares[i] = row[i]
	}
	noise := 1e-12 * floats.Max(squares)
	var factor [][]float64
	for {
		pivot := -1
		for i, square := range squares {
			if square > max(floors[i], noise) && (pivot < 0 || square > squares[pivot]) {
				pivot = i
			}
		}
		if pivot < 0 {
			return pivots, noise <= floats.Min(floors)
		}
		column := gram[pivot]
		for _, earlier := range factor {
			dense.AddScaled(column, -earlier[pivot], earlier)
		}
		dense.Scale(column, 1/math.Sqrt(squares[pivot]))
		for i, entry := range column {
			squares[i] -= entry * entry
		}
		squares[pivot] = 0
		factor = append(factor, column)
		pivots = append(pivots, pivot)
	}
}

// padded returns a copy of a that is filled up with zeros to the given shape.
func padded(a [][]float64, rows, columns int) [][]float64 {
	larger := dense.New(rows, columns)
	for i, row := range a {
		copy(larger[i], row)
	}
	return larger
}
