package quadratic

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
)

// A regression minimises ‖FW - B‖² + λ‖W‖². The solution is (FᵀF + λI)⁻¹FᵀB, and
// also Fᵀ(FFᵀ + λI)⁻¹B. That dual form is the smaller system if F is wide.
type regression struct {
	f, b [][]float64
	dual bool
	// The system without its ridge, and its right-hand sides, one a row.
	gram, sides [][]float64
}

func newRegression(f, b [][]float64) *regression {
	r := &regression{f: f, b: b, dual: len(f[0]) > len(f), sides: dense.Transpose(b)}
	if r.dual {
		r.gram = dense.MulTrans(f, f)
	} else {
		r.gram = dense.Mul(dense.Transpose(f), f)
		r.sides = dense.Mul(r.sides, f)
	}
	return r
}

// factorize returns the system's factors and its solutions, one a column, or nil if it is singular.
func (r *regression) factorize(lambda float64) (*dense.LU, [][]float64) {
	lu := new(dense.LU)
	x := dense.Clone(r.sides)
	regular := lu.Factorize(len(r.gram), func(i int, row []float64) {
		copy(row, r.gram[i])
		row[i] += lambda
	})
	if !regular {
		return nil, nil
	}
	lu.Solve(x...)
	return lu, dense.Transpose(x)
}

// solve returns W, or nil if the system is singular.
func (r *regression) solve(lambda float64) [][]float64 {
	lu, x := r.factorize(lambda)
	if lu != nil && r.dual {
		return dense.Mul(dense.Transpose(r.f), x)
	}
	return x
}

// leaveOneOut returns the norm of the errors that the rows of B would have if each in turn were left
// out. A row's is its residual over 1 - Hᵢᵢ, for the matrix H that takes B to FW.
func (r *regression) leaveOneOut(lambda float64) float64 {
	lu, x := r.factorize(lambda)
	if lu == nil {
		return math.Inf(1)
	}
	var residuals [][]float64
	var divisors []float64
	if r.dual {
		// Here I - H = λ(FFᵀ + λI)⁻¹ and the residuals are λx, so λ cancels.
		residuals = x
		divisors = lu.InverseDiagonal()
	} else {
		// Here x is W, and Hᵢᵢ = fᵢᵀ(FᵀF + λI)⁻¹fᵢ for row fᵢ of F.
		residuals = dense.Clone(r.b)
		dense.AddMul(residuals, -1, r.f, x)
		solved := dense.Clone(r.f)
		lu.Solve(solved...)
		for i, f := range r.f {
			divisors = append(divisors, 1-dense.Dot(f, solved[i]))
		}
	}
	norm := 0.0
	for i, residual := range residuals {
		if !(divisors[i] > 0) { // rounding has taken over
			return math.Inf(1)
		}
		norm = math.Hypot(norm, floats.Norm(residual, 2)/divisors[i])
	}
	return norm
}
