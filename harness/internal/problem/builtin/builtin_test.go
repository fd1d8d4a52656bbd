package builtin

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared/ladder"
)

func read(t testing.TB, kind problem.Kind, keys string) ([]problem.Spec, error) {
	t.Helper()
	table, err := document.Parse("study.toml", keys)
	if err != nil {
		t.Fatal(err)
	}
	r := &document.Reader{}
	specs := kind.Read(r, table)
	return specs, r.Err
}

func prepare(t *testing.T, kind problem.Kind, keys string) (*problem.Instance, *fem.Problem) {
	t.Helper()
	specs, err := read(t, kind, keys)
	if err != nil {
		t.Fatal(err)
	}
	in, err := problem.New(specs[0], problem.Samples{Count: 3}, false)
	if err != nil {
		t.Fatal(err)
	}
	p, err := in.Assemble()
	if err != nil {
		t.Fatal(err)
	}
	return in, p
}

func named(name string) problem.Kind {
	kinds := Kinds()
	return kinds[slices.IndexFunc(kinds, func(k problem.Kind) bool { return k.Name == name })]
}

func TestTheSuiteIsAsReleased(t *testing.T) {
	for _, c := range []struct {
		kind                           string
		defaultMesh, mesh              int
		rung                           ladder.Rung
		unknowns, terms, loads, readBy int
	}{
		{"thermal-block", 96, 6, ladder.Elliptic, 25, 9, 1, 1},
		{"advection", 96, 5, ladder.Operators, 16, 3, 1, 1},
		{"helmholtz", 96, 8, ladder.Operators, 162, 4, 1, 2},
		{"beam", 8, 3, ladder.Operators, 576, 8, 2, 2},
	} {
		specs, err := read(t, named(c.kind), "")
		if err != nil {
			t.Fatal(err)
		}
		hash, err := specs[0].Definition.Hash()
		if err != nil || hash != digest.Of(c.kind, fmt.Sprint(c.defaultMesh)) ||
			specs[0].Name != fmt.Sprint(c.kind, " mesh=", c.defaultMesh) {
			t.Errorf("%s has the hash %s, %v", specs[0].Name, hash, err)
		}

		in, p := prepare(t, named(c.kind), fmt.Sprint("mesh = ", c.mesh))
		got := []int{in.Unknowns, len(p.Terms), 1, len(p.Outputs)}
		if p.General != nil {
			got[1], got[2] = len(p.General.Matrices), len(p.General.Loads)
		}
		if want := []int{c.unknowns, c.terms, c.loads, c.readBy}; !slices.Equal(got, want) {
			t.Errorf("%s: the unknowns, terms, loads and functionals number %v, want %v", c.kind, got, want)
		}
		if _, paints := in.Prepared.(problem.Painter); !paints || in.Offers != capability.OfRung(c.rung) || in.Notices != nil {
			t.Errorf("%s offers %v, with the notices %q; pictures: %v", c.kind, in.Offers, in.Notices, paints)
		}
	}
}

// A is definite where all conductivities are positive, and the polydisc leaves a half of the least one.
func TestTheThermalBlockHasItsExactBounds(t *testing.T) {
	const lo, centre = 0.01, 0.505
	for _, mesh := range []int{6, 33, 96} {
		_, p := prepare(t, named("thermal-block"), fmt.Sprint("mesh = ", mesh))
		if !near.Relative(p.InnerLo, centre, 1e-15) || p.InnerHi != p.InnerLo {
			t.Errorf("mesh %d: the bounds are [%v, %v]", mesh, p.InnerLo, p.InnerHi)
		}
		for j, rho := range p.Rho {
			if !near.Relative(rho, (centre-lo/2)/(centre-lo), 1e-15) || p.Definite.Lo[j] != 0 || !math.IsInf(p.Definite.Hi[j], 1) {
				t.Errorf("mesh %d: the domain is %v", mesh, p.Domain)
			}
		}
	}
}

const rod = `[builtin]
summary = "a rod"
mesh = { multiple_of = 2, most = 100, help = "cells" }
keys = ["norm"]

[[problem]]
kind = "pde"
mesh = { box = [0, 100], cells = 10 }
parameters = [{ name = "k", range = [1, 2] }]
norm = "h1"
field = [{ name = "u", flux = "-k*u_x", source = "1", fixed = { left = "0" } }]
`

func TestOneFileMakesAKind(t *testing.T) {
	kind := mustLoad(fstest.MapFS{"rod.toml": {Data: []byte(rod)}})[0].kind()
	if kind.Name != "rod" || kind.Keys[0].Help != "cells, a multiple of 2 (10)" || kind.Keys[1].Name != "norm" {
		t.Errorf("got %+v", kind)
	}
	specs, err := read(t, kind, "name = \"mine\"\nmesh = [4, 6]")
	if err != nil || len(specs) != 2 || specs[1].Name != "mine mesh=6" {
		t.Errorf("got %+v, %v", specs, err)
	}
	if _, err := read(t, kind, "\nmesh = 7"); err == nil || !strings.Contains(err.Error(), "study.toml:2") {
		t.Errorf("an odd mesh gives %v", err)
	}

	plain, _ := prepare(t, kind, "mesh = 4")
	changed, p := prepare(t, kind, "mesh = 4\nnorm = \"l2\"")
	if changed.Unknowns != 4 || !near.Relative(p.Inner.At(3, 3), 25.0/3, 1e-15) {
		t.Errorf("%d unknowns, the last with the mass %g", changed.Unknowns, p.Inner.At(3, 3))
	}
	before, _ := plain.Definition.Hash()
	after, _ := changed.Definition.Hash()
	if before == after {
		t.Error("the hash does not know the norm")
	}
}

// opened returns a built-in problem on a mesh, with so many samples and relative errors, and its truth.
func opened(tb testing.TB, kind string, mesh, samples int) (*problem.Instance, truth.Truth) {
	tb.Helper()
	specs, err := read(tb, named(kind), fmt.Sprint("mesh = ", mesh))
	if err != nil {
		tb.Fatal(err)
	}
	in, err := problem.New(specs[0], problem.Samples{Count: samples, Seed: 515}, true)
	if err != nil {
		tb.Fatal(err)
	}
	solver, err := in.Open(tb.Context(), problem.Workplace{})
	if err != nil {
		tb.Fatal(err)
	}
	return in, solver
}
