// Package checkerboard is the paper's problem as a kind. Package fem/checkerboard assembles it.
package checkerboard

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
)

const name = "checkerboard"

// Kind reads checkerboards.
var Kind = problem.Kind{
	Name: name, Summary: "diffusion on 8 × 8 squares with 64 parameters: the problem of Bonito et al.", Read: read,
	Keys: []problem.Key{
		{Name: "s", Help: "the decay of the parameters' amplitudes (2)"},
		{Name: "a_min", Help: "the least value of the coefficient (0.1)"},
		{Name: "mesh", Help: "elements a side, a multiple of 8 (128)"},
		{Name: "degree", Help: "1 for bilinear elements, 2 for biquadratic ones (1)"},
		{Name: "layout_seed", Help: "deals the parameters to the squares (515)"},
	},
}

// maxMesh keeps the number of matrix entries within an int32, even for degree 2.
const maxMesh = 4096

func aMinRule(x float64) string {
	if x < 1e-12 || x >= 1 {
		return "must be above 0 (at least 1e-12) and below 1; the paper has 0.1, 0.05 and 0.01"
	}
	return ""
}

func read(r *document.Reader, t *document.Value) (specs []problem.Spec) {
	sweep := document.Product(r, t, [][]float64{
		r.Sweep(t, "s", document.Between(0, 50), 2),
		r.Sweep(t, "a_min", aMinRule, 0.1),
		r.Sweep(t, "mesh", problem.Mesh(checkerboard.Side, maxMesh), 128),
		r.Sweep(t, "degree", document.Whole(1, 2), 1),
		r.Sweep(t, "layout_seed", document.Seed, 515),
	})
	for _, v := range sweep {
		b := checkerboard.Board{S: v[0], AMin: v[1], Mesh: int(v[2]), Degree: int(v[3]), LayoutSeed: uint32(v[4])}
		settings := fmt.Sprintf("s=%s a_min=%s mesh=%d", document.FormatNumber(b.S), document.FormatNumber(b.AMin), b.Mesh)
		if b.Degree != 1 {
			settings += fmt.Sprint(" degree=", b.Degree)
		}
		if b.LayoutSeed != 515 {
			settings += fmt.Sprint(" layout_seed=", b.LayoutSeed)
		}
		specs = append(specs, problem.Spec{
			Name:       problem.Label(name, r.Name(t, "name"), settings, len(sweep)),
			Definition: board{b},
		})
	}
	return specs
}

type board struct{ checkerboard.Board }

func (b board) Hash() (string, error) {
	return digest.Of(name, fmt.Sprint(b.S, b.AMin, b.Mesh, b.Degree, b.LayoutSeed)), nil
}

func (b board) Prepare(problem.Request) (problem.Prepared, error) { return b, nil }

func (b board) Outline() problem.Outline {
	return problem.Outline{Offers: capability.OfRung(ladder.Elliptic), Domain: b.Domain(), Unknowns: b.Unknowns()}
}

func (b board) Open(context.Context, problem.Workplace) (truth.Truth, error) {
	return problem.OpenSystem(b, truth.Form{})
}

func (b board) Assemble() (*fem.Problem, error) { return b.Problem() }

func (b board) Details() (string, json.RawMessage) {
	// The numbers are finite, so they always encode.
	keys, _ := json.Marshal(struct {
		S          float64 `json:"s"`
		AMin       float64 `json:"a_min"`
		Mesh       int     `json:"mesh"`
		Degree     int     `json:"degree"`
		LayoutSeed uint32  `json:"layout_seed"`
	}(b.Board))
	return name, keys
}
