package truth_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/builtin"
	"github.com/rombench/rombench/harness/internal/problem/burgers"
)

// BenchmarkNewton times one sample of each built-in problem with pointwise terms. It goes round 16 samples.
func BenchmarkNewton(b *testing.B) {
	for _, c := range []struct {
		kind string
		mesh int
	}{{"reaction", 64}, {"inclusion", 64}, {"cavity", 16}, {"cavity", 32}, {"burgers", 512}} {
		b.Run(fmt.Sprint(c.kind, c.mesh), func(b *testing.B) {
			in := instance(b, c.kind, c.mesh)
			source, err := in.Open(b.Context(), problem.Workplace{})
			if err != nil {
				b.Fatal(err)
			}
			points := in.Points()
			u := dense.New(1, source.Space().Length())
			solve := func(i int) {
				if _, err := source.Snapshots(b.Context(), u, points[i%len(points):][:1]); err != nil {
					b.Fatal(err)
				}
			}
			solve(0) // which also analyses the Jacobian
			for i := 0; b.Loop(); i++ {
				solve(i)
			}
		})
	}
}

func instance(b *testing.B, name string, mesh int) *problem.Instance {
	b.Helper()
	table, err := document.Parse("study.toml", fmt.Sprint("mesh = ", mesh))
	if err != nil {
		b.Fatal(err)
	}
	kinds := append(builtin.Kinds(), burgers.Kind)
	kind := kinds[slices.IndexFunc(kinds, func(k problem.Kind) bool { return k.Name == name })]
	r := &document.Reader{}
	specs := kind.Read(r, table)
	if r.Err != nil {
		b.Fatal(r.Err)
	}
	in, err := problem.New(specs[0], problem.Samples{Count: 16, Seed: 1}, true)
	if err != nil {
		b.Fatal(err)
	}
	return in
}
