package checkerboard_test

import (
	"math"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
)

func TestLayout(t *testing.T) {
	want := []int{
		46, 5, 35, 31, 13, 32, 12, 40, 20, 63, 26, 53, 18, 6, 62, 41, 27, 55, 9, 61, 57, 37, 44, 59, 28, 17, 52, 58, 2, 45, 48,
		10,
		33, 8, 24, 7, 56, 42, 11, 34, 50, 36, 60, 3, 54, 0, 21, 43, 38, 30, 15, 22, 1, 49, 47, 4, 16, 29, 14, 51, 25, 39, 23, 19,
	}
	if got := (checkerboard.Board{LayoutSeed: 515}).Layout(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

// poisson solves at y = 0, where the coefficient is 1.
func poisson(t *testing.T, mesh, degree int) (checkerboard.Board, *fem.Problem, []float64) {
	t.Helper()
	b := checkerboard.Board{S: 2, AMin: 0.1, Mesh: mesh, Degree: degree}
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	s, err := fem.NewSolver(p)
	if err != nil {
		t.Fatal(err)
	}
	u := dense.New(1, p.Unknowns())
	if _, err := s.Snapshots(t.Context(), u, [][]float64{p.Centre()}); err != nil {
		t.Fatal(err)
	}
	return b, p, u[0]
}

// By Galerkin orthogonality the square of the H¹₀ error is ∫u - ∫u_h, and ∫u has a series.
func TestConvergenceRate(t *testing.T) {
	exact := 1. / 12
	for k := 1.; k < 4000; k += 2 {
		exact -= 16 / math.Pow(math.Pi*k, 5) * math.Tanh(k*math.Pi/2)
	}
	// The corners cost biquadratic elements a logarithm.
	for degree, rates := range map[int][2]float64{1: {0.99, 1.01}, 2: {1.8, 2}} {
		previous := 0.0
		for mesh := 16; mesh <= 64; mesh *= 2 {
			_, p, u := poisson(t, mesh, degree)
			e := math.Sqrt(exact - dense.Dot(p.Load, u))
			if rate := math.Log2(previous / e); previous > 0 && !(rates[0] < rate && rate < rates[1]) {
				t.Errorf("degree %d, mesh %d: rate %.3f, want within %v", degree, mesh, rate, rates)
			}
			previous = e
		}
	}
}

func TestSampleAndSensorSeeTheSolution(t *testing.T) {
	const middle = 0.0736713 // u(1/2, 1/2), from its Fourier series
	for degree := 1; degree <= 2; degree++ {
		b, _, u := poisson(t, 40, degree)
		values := b.Sample(u, 7)
		if !near.Absolute(values[24], middle, 1e-4) || values[0] != 0 || values[48] != 0 ||
			!near.Absolute(values[8], values[40], 1e-12) {
			t.Errorf("degree %d: sampled %v", degree, values)
		}
		// A narrow Gaussian has mass π/λ, and averages u to u + Δu/4λ.
		const lambda = 400
		if got := dense.Dot(b.Sensor(0.5, 0.5, lambda), u) * lambda / math.Pi; !near.Absolute(got, middle-0.25/lambda, 5e-5) {
			t.Errorf("degree %d: the sensor reads %g", degree, got)
		}
	}
}

func TestDomainKnowsTheCoefficient(t *testing.T) {
	b := checkerboard.Board{S: 3, AMin: 0.05, Mesh: 8, Degree: 1}
	d := b.Domain()
	y := make([]float64, checkerboard.Parameters)
	y[0], y[1] = 0.5, -0.9
	if got, want := d.Margin(y), slices.Min(b.Coefficient(y)); !near.Absolute(got, want, 1e-15) ||
		!near.Absolute(d.LeastMargin(), b.AMin, 1e-15) {
		t.Errorf("margin %g, want %g; least %g", got, want, d.LeastMargin())
	}
}
