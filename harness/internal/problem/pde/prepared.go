package pde

import (
	"cmp"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// prepared is a compiled problem.
type prepared struct {
	*affine.Prepared
	problem.Painter
	outline problem.Outline
	space   *assembly.Space
	// checkUpright refuses a sample at which the deformation turns an element inside out.
	checkUpright func(samples [][]float64) error
}

func (c *compiler) prepared(derived *affine.Prepared, painter problem.Painter, outline problem.Outline) problem.Prepared {
	p := &prepared{Prepared: derived, Painter: painter, outline: outline, space: c.space, checkUpright: c.checkUprightAt}
	if c.hasData() {
		// A sensor would not read the value from which the field is counted.
		p.Painter = c.levelled(painter)
		return p
	}
	if c.body.Dimension == 2 && len(c.fields) == 1 && !c.complex {
		return probed{p, c.body}
	}
	return p
}

func (p *prepared) Outline() problem.Outline { return p.outline }

// Screen implements problem.Screener.
func (p *prepared) Screen(in *problem.Instance) error {
	if err := p.checkUpright(in.Points()); err != nil {
		return err
	}
	return p.Prepared.Screen(in)
}

// probed is a problem whose solution is a real function in the plane, which a sensor can read.
type probed struct {
	*prepared
	body *body
}

// Sensor takes the unit square for the smallest box that holds the mesh, and the unit of length for its longer side.
// A centre that is not in the mesh moves to the nearest vertex.
func (p probed) Sensor(x, y, lambda float64) []float64 {
	lo, hi, longest := p.body.extent()
	centre := mesh.Point{lo[0] + x*(hi[0]-lo[0]), lo[1] + y*(hi[1]-lo[1])}
	if _, inside := p.body.locate(centre); !inside {
		distance := func(q mesh.Point) float64 { return math.Hypot(q[0]-centre[0], q[1]-centre[1]) }
		centre = slices.MinFunc(p.body.Points, func(a, b mesh.Point) int { return cmp.Compare(distance(a), distance(b)) })
	}
	return p.space.Gaussian(0, centre, lambda/(longest*longest))
}
