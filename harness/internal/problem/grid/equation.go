package grid

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// HeldSquare is the unit square, with u = 0 around it.
var HeldSquare = []Axis{{1, true, true}, {1, true, true}}

// Equation is a problem whose only key is its mesh.
type Equation struct {
	Name, Summary string
	// Space has the default mesh. Any other is a multiple of Step, up to Finest.
	Space
	Step, Finest int
	// Outline lacks the number of unknowns.
	Outline problem.Outline
	// Assemble returns all of the problem but its domain.
	Assemble func(s Space) *fem.Problem
	// Coefficient, unless it is nil, returns the material at y on equal blocks, x fastest: Blocks along a unit length.
	Coefficient func(y []float64) []float64
	Blocks      int
}

// Kind returns the kind that reads the equation's meshes.
func (e Equation) Kind() problem.Kind {
	help := "elements along a unit length"
	rule := document.Whole(2, float64(e.Finest))
	if e.Step > 1 {
		help = fmt.Sprint(help, ", a multiple of ", e.Step)
		rule = problem.Mesh(float64(e.Step), float64(e.Finest))
	}
	read := func(r *document.Reader, t *document.Value) (specs []problem.Spec) {
		meshes := r.Sweep(t, "mesh", rule, float64(e.Mesh))
		for _, mesh := range meshes {
			m := meshed{e}
			m.Mesh = int(mesh)
			spec := problem.Spec{
				Name:       problem.Label(e.Name, r.Name(t, "name"), fmt.Sprint("mesh=", m.Mesh), len(meshes)),
				Definition: m,
			}
			specs = append(specs, spec)
		}
		return specs
	}
	return problem.Kind{
		Name:    e.Name,
		Summary: e.Summary,
		Keys:    []problem.Key{{Name: "mesh", Help: fmt.Sprintf("%s (%d)", help, e.Mesh)}},
		Read:    read,
	}
}

// meshed is an equation on the mesh of one problem.
type meshed struct{ Equation }

func (m meshed) Hash() (string, error) { return digest.Of(m.Name, fmt.Sprint(m.Mesh)), nil }

func (m meshed) Prepare(problem.Request) (problem.Prepared, error) {
	if len(m.Axes) == 2 && m.Components == 1 && !m.Equation.Outline.Complex {
		return probed{m}, nil
	}
	return m, nil
}

func (m meshed) Outline() problem.Outline {
	outline := m.Equation.Outline
	outline.Unknowns = m.Unknowns()
	if outline.Complex {
		outline.Unknowns *= 2
	}
	return outline
}

func (m meshed) Open(context.Context, problem.Workplace) (truth.Truth, error) {
	return problem.OpenSystem(m, m.Equation.Outline.Form)
}

func (m meshed) Assemble() (*fem.Problem, error) {
	p := m.Equation.Assemble(m.Space)
	p.Domain = m.Equation.Outline.Domain
	return p, nil
}

// probed is a problem whose solution is a real function in the plane, which a sensor can read.
type probed struct{ meshed }

func (p probed) Sensor(x, y, lambda float64) []float64 { return p.Gaussian(lambda, x, y) }
