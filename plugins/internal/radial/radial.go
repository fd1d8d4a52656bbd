// Package radial interpolates functions of the parameters by radial basis functions.
package radial

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/plugins/internal/partition"
)

// Kernels returns the names that Choose takes.
func Kernels() []string {
	names := []string{"auto"}
	for _, k := range splines {
		names = append(names, k.name)
	}
	return append(names, maternName)
}

// Distinct returns the points without their repeats, which data may have, and their positions in the unit box.
func Distinct(domain *fem.Domain, all [][]float64) (points, sites [][]float64) {
	for _, y := range all {
		site := partition.Position(make([]float64, len(y)), domain, y)
		if !slices.ContainsFunc(sites, func(other []float64) bool { return slices.Equal(site, other) }) {
			points = append(points, y)
			sites = append(sites, site)
		}
	}
	return points, sites
}

// Choose returns the functions of which the k-th takes values[k] at the sites. It uses the named
// kernel, or for "auto" that whose weighted leave-one-out errors have the least norm.
func Choose(name string, sites, values [][]float64, weights []float64) (*Interpolant, error) {
	kernels := candidateSplines(name, sites)
	// The lengths are fitted to the sites that are then left out in turn, which flatters them where the sites are few.
	if name == maternName || name == "auto" && len(sites) > 2*(len(sites[0])+1) {
		kernels = append(kernels, matern(likeliestLengths(sites, values)))
	}
	return chooseAmong(kernels, name, sites, values, weights)
}

// ChooseSpline is Choose for "auto" without the Matérn kernel, whose lengths take long to fit.
func ChooseSpline(sites, values [][]float64, weights []float64) (*Interpolant, error) {
	return chooseAmong(candidateSplines("auto", sites), "auto", sites, values, weights)
}

func chooseAmong(kernels []kernel, name string, sites, values [][]float64, weights []float64) (*Interpolant, error) {
	fits := make([]*Interpolant, len(kernels))
	scores := slices.Repeat([]float64{math.Inf(1)}, len(kernels))
	parallel.For(len(kernels), func(i int) {
		s := newSystem(kernels[i], sites)
		if s == nil {
			return
		}
		fits[i] = s.interpolate(values)
		scores[i] = math.MaxFloat64 // a fit without a score still beats no fit
		if name == "auto" {
			errors := s.leaveOneOut(fits[i], values)
			floats.Mul(errors, weights)
			if dense.Finite(errors) {
				scores[i] = floats.Norm(errors, 2)
			}
		}
	})
	if best := fits[floats.MinIdx(scores)]; best != nil {
		return best, nil
	}
	return nil, fmt.Errorf("with kernel = %q the interpolation matrix of these %d points is singular; "+
		"try another kernel, or fewer snapshots", name, len(sites))
}

func candidateSplines(name string, sites [][]float64) []kernel {
	return slices.DeleteFunc(slices.Clone(splines), func(k kernel) bool { return !k.isCandidate(name, sites) })
}

// isCandidate reports whether the option "kernel", set to name, tries k on these sites. The choice "auto"
// always tries the kernel of degree 0. It skips another if its polynomials need every site, so that none can be left out.
func (k kernel) isCandidate(name string, sites [][]float64) bool {
	if name != "auto" {
		return name == k.name
	}
	return k.degree == 0 || k.polynomials(len(sites[0])) < len(sites)
}
