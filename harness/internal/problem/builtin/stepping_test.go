//go:build peer

package builtin

import (
	"math"
	"testing"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/plugins/pod"
	"github.com/rombench/rombench/shared"
)

// BenchmarkQueryInTime gives the time of pod's query on heat, in units of one matrix-vector product for each step.
// The two are timed in turn, and the least time of each counts.
func BenchmarkQueryInTime(b *testing.B) {
	const tolerance, dimension, mesh, samples = 1e-2, 60, 32, 20 // as pod has them in the study "transient"
	in, solver := opened(b, "heat", mesh, samples)
	e := solver.(truth.Solved).Equation()
	space := &fem.Problem{Domain: solver.Space().Domain, Inner: solver.Space().Inner}
	task, err := shared.LocalEquationTask(pod.Strategy{}, space, e, tolerance, dimension)
	if err != nil {
		b.Fatal(err)
	}
	task.RelativeTolerance = tolerance
	library, err := pod.Strategy{}.Build(b.Context(), task)
	if err != nil {
		b.Fatal(err)
	}
	if got := len(library.Cells()[0].Basis); got != dimension {
		b.Fatalf("pod has only %d vectors", got)
	}
	points := in.Points()
	cells := make([]int, len(e.Time.Stored()))
	coefficients := dense.New(len(cells), dimension)
	product := equation.BareProduct(dimension)
	query := math.Inf(1)
	products := math.Inf(1)
	for b.Loop() {
		start := time.Now()
		for _, y := range points {
			if err := library.(shared.Evolver).Evolve(y, cells, coefficients); err != nil || !dense.Finite(coefficients[0]) {
				b.Fatal(coefficients[0], err)
			}
		}
		query = min(query, time.Since(start).Seconds()/samples)
		start = time.Now()
		for range samples * e.Time.Steps {
			product()
		}
		products = min(products, time.Since(start).Seconds()/samples)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1e6*query, "µs/query")
	b.ReportMetric(1e9*products/float64(e.Time.Steps), "ns/product")
	b.ReportMetric(query/products, "products/step")
}
