// Package estimate recovers states from measurements with a library of reduced
// spaces, as in section 4.3 of Bonito et al., "Nonlinear methods for model
// reduction". docs/estimation.md has the method.
package estimate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/subspace"
)

// Observer holds what the sensors read at every sample.
type Observer struct {
	samples *score.Samples
	problem *fem.Problem
	inner   *fem.Operator
	sensors subspace.Basis // of W, the span of their Riesz representers
	data    [][]float64    // for each sample, the coordinates in W that its readings imply

	// What every fitter needs: its matrices Bⱼ, and the dual norm of the load.
	matrices []*fem.Sparse
	loadNorm float64
}

// NewObserver measures the samples with the given functionals. Each reading
// gets Gaussian noise whose deviation is noise times the RMS of all readings.
func NewObserver(
	ctx context.Context, samples *score.Samples, system truth.System, functionals [][]float64, noise float64, seed uint32,
) (*Observer, error) {
	inner, err := system.Space().Riesz()
	if err != nil {
		return nil, err
	}
	representers := dense.Clone(functionals)
	if err := inner.Solve(ctx, representers); err != nil {
		return nil, err
	}
	p := system.Problem()
	norms, err := inner.DualNorms(ctx, [][]float64{p.Load})
	if err != nil {
		return nil, err
	}
	o := &Observer{
		samples: samples, problem: p, inner: inner, sensors: subspace.Basis{Inner: p.Inner},
		matrices: slices.Concat([]*fem.Sparse{p.Assemble(p.Centre())}, p.Terms), loadNorm: norms[0],
	}
	rank := o.sensors.Extend(representers, 1e-8) // a sensor that repeats others adds nothing
	if rank == 0 {
		return nil, errors.New("every sensor reads zero")
	}

	exact, err := samples.Map(samples.All(), func(u [][]float64) [][]float64 { return dense.MulTrans(u, functionals) })
	if err != nil {
		return nil, err
	}
	readings := slices.Concat(exact...)
	deviation := noise * floats.Norm(readings, 2) / math.Sqrt(float64(len(readings)))
	draws := sampling.Training(uint64(seed), 1<<62)
	for i := range readings {
		readings[i] += deviation * distuv.UnitNormal.Quantile(max(draws(), math.SmallestNonzeroFloat64))
	}
	// A reading is the inner product of u with a representer, and so linear in u's coordinates in W.
	var data mat.Dense
	err = data.Solve(gonum(o.sensors.Coordinates(representers)), mat.NewDense(len(exact), len(functionals), readings).T())
	if err != nil {
		return nil, fmt.Errorf("the sensors' scales differ too much: %w", err)
	}
	o.data = rows(data.T())
	return o, nil
}

// Sensors returns the number of independent sensors.
func (o *Observer) Sensors() int { return len(o.sensors.Vectors) }

func gonum(a [][]float64) *mat.Dense { return mat.NewDense(len(a), len(a[0]), slices.Concat(a...)) }

func rows(a mat.Matrix) [][]float64 {
	r, c := a.Dims()
	return dense.Split(mat.DenseCopyOf(a).RawMatrix().Data, r, c)
}
