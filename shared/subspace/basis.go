// Package subspace has the linear algebra that reduced bases are made of:
// orthonormal bases, proper orthogonal decomposition and projection.
package subspace

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// Dependent is the usual threshold for Basis.Extend. A smaller remainder is
// mostly the rounding error of the truth solver.
const Dependent = fem.Accuracy

// Basis is a list of vectors that are orthonormal in an inner product.
// With Inner set it is ready to use.
type Basis struct {
	Inner   *fem.Sparse
	Vectors [][]float64
}

// Extend orthonormalises the candidates, in order, against the basis and
// appends them. It skips one whose remainder is at most threshold times its
// norm, and returns the number appended. The candidates are not changed.
//
// The method is block Gram-Schmidt done twice, which stays orthogonal to
// rounding however nearly dependent the candidates are.
func (b *Basis) Extend(candidates [][]float64, threshold float64) int {
	before := len(b.Vectors)
	for block := range slices.Chunk(candidates, 3*fem.BlockSize) {
		floors := b.Inner.Norms(block)
		dense.Scale(floors, threshold)
		fresh := b.pass(dense.Clone(block), floors)
		// What loses half its length again was nothing but rounding error.
		fresh = b.pass(fresh, slices.Repeat([]float64{0.5}, len(fresh)))
		if len(fresh) < len(block) {
			fresh = dense.Clone(fresh) // lets go of the rest of the block
		}
		b.Vectors = append(b.Vectors, fresh...)
	}
	return len(b.Vectors) - before
}

// pass orthogonalises the block, in place, against the basis and within itself.
// It returns, normalised, the vectors whose remainders exceed their floors.
func (b *Basis) pass(block [][]float64, floors []float64) (kept [][]float64) {
	if len(b.Vectors) > 0 {
		dense.AddMul(block, -1, b.Coordinates(block), b.Vectors)
	}
	images := b.Inner.Apply(block)
	var keptImages [][]float64
	for i, v := range block {
		image := images[i]
		norm := math.Sqrt(max(0, dense.Dot(v, image)))
		// A sweep that takes away more than half of v leaves rounding errors that are not orthogonal, so it is repeated.
		again := len(kept) > 0
		for again && norm > floors[i] {
			for k, q := range kept {
				c := dense.Dot(v, keptImages[k])
				dense.AddScaled(v, -c, q)
			}
			clear(image)
			b.Inner.AddMul(image, 1, v)
			previous := norm
			norm = math.Sqrt(max(0, dense.Dot(v, image)))
			again = norm < previous/2
		}
		if norm > floors[i] {
			dense.Scale(v, 1/norm)
			dense.Scale(image, 1/norm)
			kept = append(kept, v)
			keptImages = append(keptImages, image)
		}
	}
	return kept
}

// Coordinates returns, for each vector, its inner products with the basis.
func (b *Basis) Coordinates(vectors [][]float64) [][]float64 {
	// Form multiplies its first argument by the sparse matrix, so that should be the shorter list.
	if len(vectors) > len(b.Vectors) && len(b.Vectors) > 0 {
		return dense.Transpose(b.Inner.Form(b.Vectors, vectors))
	}
	return b.Inner.Form(vectors, b.Vectors)
}
