package quadratic

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
)

// A manifold maps r latent coordinates z to the coordinates (z, Σ_{j≤i} zᵢzⱼ wᵢⱼ) in a larger POD basis.
type manifold struct {
	latent int
	w      [][]float64 // wᵢⱼ is row dense.PackedLen(i) + j
}

// ridges are those that leave-one-out chooses from.
var ridges = []float64{1e-12, 1e-10, 1e-8, 1e-6, 1e-4}

// fitManifold fits the wᵢⱼ to the snapshots' coordinates beyond the latent ones, by weighted least
// squares. The ridge is relative to the mean diagonal of the normal matrix, and is chosen if it is 0.
func fitManifold(coordinates [][]float64, weights []float64, latent int, ridge float64) (manifold, error) {
	// A snapshot's row of f holds its products zᵢzⱼ, and its row of rest what they are to predict.
	f := dense.New(len(coordinates), dense.PackedLen(latent))
	rest := dense.New(len(coordinates), len(coordinates[0])-latent)
	diagonal := 0.0
	for s, c := range coordinates {
		for i := range latent {
			dense.AddScaled(dense.Packed(f[s]).Row(i), weights[s]*c[i], c)
		}
		dense.AddScaled(rest[s], weights[s], c[latent:])
		diagonal += dense.Dot(f[s], f[s]) / float64(len(f[s]))
	}
	if latent == 0 || len(rest[0]) == 0 || diagonal == 0 {
		// There is nothing to fit, so the manifold is flat.
		return manifold{latent: latent, w: dense.New(len(f[0]), len(rest[0]))}, nil
	}
	r := newRegression(f, rest)
	if ridge == 0 {
		scores := make([]float64, len(ridges))
		parallel.For(len(ridges), func(k int) { scores[k] = r.leaveOneOut(ridges[k] * diagonal) })
		ridge = ridges[floats.MinIdx(scores)]
	}
	w := r.solve(ridge * diagonal)
	if w == nil {
		return manifold{}, errors.New("the regression of the quadratic terms is singular; raise ridge")
	}
	return manifold{latent: latent, w: w}, nil
}

// point sets c to the point of the manifold at z.
func (m manifold) point(c, z []float64) {
	copy(c, z)
	rest := c[len(z):]
	clear(rest)
	for i := range z {
		for j, w := range m.w[dense.PackedLen(i):][:i+1] {
			dense.AddScaled(rest, z[i]*z[j], w)
		}
	}
}

// tangents sets row i of t to the derivative of the point by zᵢ.
// The term zᵢzⱼwᵢⱼ gives zⱼwᵢⱼ to row i and zᵢwᵢⱼ to row j.
func (m manifold) tangents(t [][]float64, z []float64) {
	for i, row := range t {
		clear(row)
		row[i] = 1
		for j, w := range m.w[dense.PackedLen(i):][:i+1] {
			dense.AddScaled(row[m.latent:], z[j], w)
			dense.AddScaled(t[j][m.latent:], z[i], w)
		}
	}
}
