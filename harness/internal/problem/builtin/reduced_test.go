package builtin

import (
	"fmt"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/plugins/pod"
	"github.com/rombench/rombench/shared"
)

// BenchmarkHyperReducedQuery shows that a query of pod on reaction does not feel the mesh.
func BenchmarkHyperReducedQuery(b *testing.B) {
	const tolerance, dimension, snapshots = 1e-2, 4, 30
	for _, mesh := range []int{24, 96} {
		in, solver := opened(b, "reaction", mesh, 100)
		space := &fem.Problem{Domain: solver.Space().Domain, Inner: solver.Space().Inner}
		task, err := shared.LocalEquationTask(pod.Strategy{}, space, solver.(truth.Solved).Equation(), tolerance, dimension)
		if err != nil {
			b.Fatal(err)
		}
		task.RelativeTolerance = tolerance
		task.MaxSnapshots = snapshots
		library, err := pod.Strategy{}.Build(b.Context(), task)
		if err != nil {
			b.Fatal(err)
		}
		points := in.Points()
		coefficients := make([]float64, dimension)
		b.Run(fmt.Sprint("mesh=", mesh), func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if _, err := library.Evaluate(points[i%len(points)], coefficients); err != nil || !dense.Finite(coefficients) {
					b.Fatal(coefficients, err)
				}
			}
			b.ReportMetric(float64(library.(shared.HyperReduced).Points()), "points")
		})
	}
}
