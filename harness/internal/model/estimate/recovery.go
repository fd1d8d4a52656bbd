package estimate

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/subspace"
)

// A recovery maps the data to the state that fits them exactly and is closest to
// a space V (Maday, Patera, Penn and Yano, IJNME 102, 2015). Its error is at most
// mu times the distance of the true state from V.
type recovery struct {
	mu           float64
	modes        [][]float64 // orthogonal, one for each sensor
	coefficients [][]float64 // of each sample's recovery in them
}

// recover works in the singular vectors of the cross-Gramian of W and V. A pair
// (wᵢ, vᵢ) with singular value σᵢ turns the datum along wᵢ into vᵢ/σᵢ; what V
// cannot explain is added as it was measured. The inf-sup constant is 1/min σᵢ.
//
// With more vectors than sensors the fit is not unique and mu is infinite. The
// recovery is then the one of least norm.
func (o *Observer) recover(vectors [][]float64) (*recovery, error) {
	space := subspace.Basis{Inner: o.sensors.Inner}
	r := &recovery{mu: 1, modes: dense.Clone(o.sensors.Vectors), coefficients: o.data}
	if space.Extend(vectors, subspace.Dependent) == 0 {
		return r, nil
	}
	var svd mat.SVD
	if !svd.Factorize(gonum(space.Coordinates(o.sensors.Vectors)), mat.SVDFullU|mat.SVDThinV) {
		return nil, errors.New("the singular value decomposition did not converge")
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	r.modes = dense.Mul(rows(u.T()), o.sensors.Vectors)
	r.coefficients = dense.Mul(o.data, rows(&u))
	const unseen = 1e-14 // a singular value that rounding could have made
	singular := svd.Values(nil)
	for i, direction := range dense.Mul(rows(v.T()), space.Vectors) {
		r.mu = math.Inf(1)
		if singular[i] > unseen {
			dense.Scale(direction, 1/singular[i])
			r.mu = 1 / singular[i]
			r.modes[i] = direction
		}
	}
	if len(vectors) > o.Sensors() {
		r.mu = math.Inf(1)
	}
	return r, nil
}
