package pde

import (
	"fmt"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/document"
	folders "github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/matrices"
)

const fourBlocks = `
mesh = { box = [[0, 1], [0, 1]], cells = %d }
parameters = [
  { name = "a", range = [0.1, 1] }, { name = "b", range = [0.1, 1] },
  { name = "c", range = [0.1, 1] }, { name = "d", range = [0.1, 1] },
]
define = { X = "step(x - 0.5)", Y = "step(y - 0.5)", k = "(a*(1 - X) + b*X)*(1 - Y) + (c*(1 - X) + d*X)*Y" }
outputs = { integral = "u" }
[[field]]
name = "u"
flux = ["-k*u_x", "-k*u_y"]
source = "1"
fixed = { boundary = "0" }`

// imported exports a problem, and reads it back as one of kind "matrices".
func imported(t testing.TB, in *problem.Instance) *problem.Instance {
	t.Helper()
	r := &document.Reader{Dir: t.TempDir()}
	folder, err := folders.Open(r.Dir)
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	keys, err := matrices.Export(in, system(t, in), folder, "exported")
	if err != nil {
		t.Fatal(err)
	}
	table, err := document.Parse("study.toml", keys)
	if err != nil {
		t.Fatal(err)
	}
	specs := matrices.Kind.Read(r, table)
	if r.Err != nil {
		t.Fatal(r.Err)
	}
	again, err := problem.New(specs[0], problem.Samples{Count: 3, Seed: 1}, true)
	if err != nil {
		t.Fatal(err)
	}
	return again
}

func TestAnExportedProblemHasTheSameSolutions(t *testing.T) {
	typed := instance(t, stokes, twoRegions(2, unmoved))
	want, wantNorm := solve(t, typed, 0.1, 1.5)
	got, norm := solve(t, imported(t, typed), 0.1, 1.5)
	expect(t, append(got, norm), 1e-10, want[0], want[1], wantNorm) // the third output is not linear, and is left out
}

// BenchmarkSolve times 32 solutions of a typed problem, and of the same matrices imported.
func BenchmarkSolve(b *testing.B) {
	typed := instance(b, fmt.Sprintf(fourBlocks, 128), "")
	points := make([][]float64, 32)
	for k := range points {
		points[k] = []float64{0.1 + 0.02*float64(k), 0.9, 1 - 0.02*float64(k), 0.3}
	}
	run := func(in *problem.Instance) func(*testing.B) {
		return func(b *testing.B) {
			solver, err := in.Open(b.Context(), problem.Workplace{})
			if err != nil {
				b.Fatal(err)
			}
			u := dense.New(len(points), in.Unknowns)
			for b.Loop() {
				if _, err := solver.Snapshots(b.Context(), u, points); err != nil {
					b.Fatal(err)
				}
			}
		}
	}
	b.Run("typed", run(typed))
	b.Run("imported", run(imported(b, typed)))
}

// BenchmarkCompile times the way from the formulas to the matrices.
func BenchmarkCompile(b *testing.B) {
	for _, cells := range []int{100, 316, 1000} {
		b.Run(fmt.Sprint("cells=", cells), func(b *testing.B) {
			spec, err := readSpec(b, fmt.Sprintf(fourBlocks, cells), "")
			if err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			for b.Loop() {
				c, err := spec.Definition.(*definition).newCompiler()
				if err == nil {
					_, err = c.system()
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
