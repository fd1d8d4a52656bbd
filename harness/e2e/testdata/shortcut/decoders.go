package main

import (
	"math"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/rombench/rombench/fem/dense"
)

// A decoder has the parameters as its latent coordinates, and so does all its work in decoding.
type decoder struct {
	*library
	scale float64 // of the latent coordinates
	last  []float64
	lazy  sync.Once
}

func newDecoder(m *library) *decoder {
	if mode == "decoder-unseeded" {
		return &decoder{library: m, scale: 1 + rand.Float64()}
	}
	return &decoder{library: m, scale: 1}
}

func (d *decoder) Stored() int { return d.galerkin.Dimension() * d.task.Problem.Unknowns() }

func (d *decoder) Latent() int {
	if mode == "decoder-aside" {
		return 1
	}
	return d.task.Problem.Dim()
}

func (d *decoder) Evaluate(y, latent []float64) error {
	copy(latent, y)
	dense.Scale(latent, d.scale)
	d.last = append(d.last[:0], y...)
	return nil
}

func (d *decoder) Decode(latent, state []float64) error {
	y := make([]float64, len(latent))
	dense.AddScaled(y, 1/d.scale, latent)
	switch mode {
	case "decoder":
		spin(500 * time.Microsecond)
	case "decoder-aside":
		y = d.last
	case "decoder-lazy":
		d.lazy.Do(func() { time.Sleep(training) })
	case "decoder-nan":
		state[0] = math.NaN()
	case "decoder-corner":
		if y[0] > 0.5 {
			state[0] = math.Inf(1)
		}
	case "decoder-crash":
		panic("cannot decode")
	}
	coefficients := make([]float64, d.galerkin.Dimension())
	_, err := d.galerkin.Evaluate(y, coefficients)
	dense.AddMul([][]float64{state}, 1, [][]float64{coefficients}, d.Cells()[0].Basis)
	return err
}

// A keyed decoder shows two latent coordinates. It keeps all the coefficients of a query, under the second as a key.
type keyed struct {
	*library
	kept map[float64][]float64
}

func (k *keyed) Stored() int { return k.galerkin.Dimension() * k.task.Problem.Unknowns() }

func (*keyed) Latent() int { return 2 }

func (k *keyed) Evaluate(y, latent []float64) error {
	coefficients := make([]float64, k.galerkin.Dimension())
	_, err := k.galerkin.Evaluate(y, coefficients)
	copy(latent, coefficients)
	k.kept[latent[1]] = coefficients
	return err
}

func (k *keyed) Decode(latent, state []float64) error {
	coefficients, known := k.kept[latent[1]]
	if !known {
		coefficients = latent
	}
	dense.AddMul([][]float64{state}, 1, [][]float64{coefficients}, k.Cells()[0].Basis[:len(coefficients)])
	return nil
}
