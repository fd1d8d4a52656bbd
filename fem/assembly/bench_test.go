package assembly_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/mesh"
)

// BenchmarkPlane compares the assembly of -Δu + u = 1 with one factorisation of it, for a quarter of a million
// unknowns and for a million. The bytes show how the memory grows. A factorisation includes the set-up of
// its solver, and numeric-ns/op is what each further one with the same pattern takes.
func BenchmarkPlane(b *testing.B) {
	for _, c := range []struct {
		name       string
		family     family
		distortion float64
	}{
		{"box", families[1], 0},
		{"triangles", families[2], 0.15},
	} {
		for _, cells := range []int{500, 1000} {
			b.Run(fmt.Sprint(c.name, "/cells=", cells), func(b *testing.B) {
				benchmarkMesh(b, c.family.mesh(b, cells, c.distortion))
			})
		}
	}
}

func benchmarkMesh(b *testing.B, m *mesh.Mesh) {
	assemble := func() (*fem.Sparse, []float64) {
		s := newSpace(b, m, 1)
		body := everywhere(s)
		return s.Matrix(body, append(laplacian(2, nil), assembly.Product{Scale: 1})...), s.Vector(body, assembly.Source{Scale: 1})
	}
	b.Run("assemble", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			assemble()
		}
	})
	b.Run("factorise", func(b *testing.B) {
		matrix, load := assemble()
		box := fem.Box{Lo: []float64{0}, Hi: []float64{1}}
		p := &fem.Problem{
			Domain:   fem.Domain{Box: box, Definite: box},
			Constant: matrix,
			Terms:    []*fem.Sparse{fem.NewSparse(len(load), nil)},
			Inner:    matrix,
			Load:     load,
		}
		var numeric time.Duration
		for b.Loop() {
			s, err := fem.NewDirectSolver(p)
			if err != nil {
				b.Fatal(err)
			}

			// The set-up has factorised at the centre, so this is a second factorisation.
			b.StopTimer()
			start := time.Now()
			if _, err := s.At(box.Hi); err != nil {
				b.Fatal(err)
			}
			numeric += time.Since(start)
			b.StartTimer()
		}
		b.ReportMetric(float64(numeric)/float64(b.N), "numeric-ns/op")
	})
}
