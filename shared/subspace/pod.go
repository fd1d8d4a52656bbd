package subspace

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// POD returns the leading modes of the proper orthogonal decomposition of the
// snapshots, at most count of them and orthonormal in the inner product, and
// all the singular values. Directions in which no snapshot has more than
// resolution times its norm are left out; Dependent keeps all that there are.
//
// It decomposes the coordinates of the snapshots in an orthonormal basis. The
// usual eigenproblem for their Gram matrix would lose everything below 1e-8.
func POD(
	inner *fem.Sparse, snapshots [][]float64, count int, resolution float64,
) (modes [][]float64, singular []float64, err error) {
	span := Basis{Inner: inner}
	rank := span.Extend(snapshots, resolution)
	if rank == 0 {
		return nil, nil, nil
	}
	kind := mat.SVDThinV
	if count == 0 {
		kind = mat.SVDNone
	}
	coordinates := mat.NewDense(len(snapshots), rank, slices.Concat(span.Coordinates(snapshots)...))
	var svd mat.SVD
	if !svd.Factorize(coordinates, kind) {
		return nil, nil, errors.New("the singular value decomposition did not converge")
	}
	if count > 0 {
		var v mat.Dense
		svd.VTo(&v)
		directions := make([][]float64, min(count, rank))
		for k := range directions {
			directions[k] = mat.Col(nil, k, &v)
		}
		modes = dense.Mul(directions, span.Vectors)
	}
	return modes, svd.Values(nil), nil
}
