package radial

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared/subspace"
)

const (
	maternName = "matern"
	// nugget is added to the diagonal of the correlation matrix, which long lengths make singular to rounding.
	nugget = 1e-10
	// The lengths are in units of the parameters' ranges. At the longest a parameter has next to no effect.
	shortest, longest = 1e-2, 1e3
	// fittedSites is the most sites that the lengths are fitted to, since each trial costs the cube of their number.
	fittedSites = 200
	// mostTrials limits the lengths that the descent tries.
	mostTrials = 40
)

// matern returns the Matérn kernel of smoothness 5/2, φ = (1 + s + s²/3) e⁻ˢ with s = √5 r, where r
// measures each coordinate in its own length. Its interpolant is the mean of a Gaussian process.
func matern(lengths []float64) kernel {
	k := kernel{name: maternName, nugget: nugget, phi: func(square float64) float64 {
		s := math.Sqrt(5 * square)
		return (1 + s + 5*square/3) * math.Exp(-s)
	}}
	for _, length := range lengths {
		k.stretch = append(k.stretch, 1/length)
	}
	return k
}

// A likelihood is that of some functions as independent draws from one Gaussian process, as a function of its lengths.
// They share one variance, so each counts by its size, as it does in the error.
type likelihood struct {
	sites [][]float64
	// rows have the same YᵀY as the centred values Y, which is all that matters of them, and are no more than the sites.
	rows [][]float64
	lu   dense.LU
}

// newLikelihood takes the values of each function at the sites, and ignores any beyond those.
func newLikelihood(sites, values [][]float64) *likelihood {
	columns := dense.New(len(sites), len(values))
	for k, row := range values {
		row = row[:len(sites)]
		mean := floats.Sum(row) / float64(len(row))
		for i, v := range row {
			columns[i][k] = v - mean
		}
	}
	basis := subspace.Basis{Inner: reducedbasis.Euclidean(len(values))}
	l := &likelihood{sites: sites}
	if basis.Extend(columns, 1e-10) > 0 {
		l.rows = dense.MulTrans(basis.Vectors, columns)
	}
	return l
}

// deviance returns log tr(Y K⁻¹ Yᵀ) + (log det K)/n for the correlation matrix K of n sites, and its gradient by
// the logarithms of the lengths. At the likeliest variance, the log marginal likelihood of p functions
// is -np/2 · (deviance + 1 + log(2π/np)).
func (l *likelihood) deviance(lengths []float64) (value float64, gradient []float64) {
	n := len(l.sites)
	gradient = make([]float64, len(lengths))
	s := newSpace(matern(lengths), l.sites, nil)
	correlation := s.atSites(l.sites)
	if !l.lu.Factorize(n, func(i int, row []float64) { copy(row, correlation[i]) }) {
		return math.Inf(1), gradient
	}
	solved := dense.Clone(l.rows)
	l.lu.Solve(solved...)
	misfit := 0.0
	for k, row := range l.rows {
		misfit += dense.Dot(row, solved[k])
	}

	// The derivative by K is (K⁻¹ - n K⁻¹YᵀY K⁻¹/misfit)/n.
	byEntry := dense.New(n, n)
	for i := range byEntry {
		byEntry[i][i] = 1
	}
	l.lu.Solve(byEntry...)
	dense.AddMul(byEntry, -float64(n)/misfit, dense.Transpose(solved), solved)
	// The derivative of φ by the logarithm of length j is 5/3 (1 + s) e⁻ˢ rⱼ².
	for i, x := range s.centres {
		for k, other := range s.centres[:i] {
			distance := math.Sqrt(5 * partition.SquaredDistance(x, other))
			slope := 5.0 / 3 * correlation[i][k] * (1 + distance) / (1 + distance + distance*distance/3)
			weight := slope * (byEntry[i][k] + byEntry[k][i]) / float64(n)
			for j, v := range x {
				gradient[j] += weight * (v - other[j]) * (v - other[j])
			}
		}
	}
	return math.Log(misfit) + l.lu.LogDeterminant()/float64(n), gradient
}

// likeliestLengths returns the lengths that maximise the marginal likelihood of the values at the first sites.
// It finds the best of a few equal lengths, and descends from there.
func likeliestLengths(sites, values [][]float64) []float64 {
	l := newLikelihood(sites[:min(len(sites), fittedSites)], values)
	equal := func(x float64) []float64 { return slices.Repeat([]float64{x}, len(sites[0])) }
	if len(l.rows) == 0 {
		return equal(1) // Any lengths fit constants.
	}
	try := func(logarithms []float64) trial {
		value, gradient := l.deviance(exponentials(logarithms))
		return trial{x: logarithms, value: value, gradient: gradient}
	}
	start := try(equal(math.Log(0.1)))
	for _, length := range []float64{0.4, 1.6, 6.4} {
		if other := try(equal(math.Log(length))); other.value < start.value {
			start = other
		}
	}
	return exponentials(minimise(try, start, math.Log(shortest), math.Log(longest), mostTrials).x)
}

func exponentials(logarithms []float64) (values []float64) {
	for _, x := range logarithms {
		values = append(values, math.Exp(x))
	}
	return values
}
