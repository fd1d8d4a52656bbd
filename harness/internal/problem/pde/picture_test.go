package pde

import (
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/problem/pde/drawing"
)

func TestThePictureHasTheMovedBodyAndItsCoefficient(t *testing.T) {
	in := instance(t, `
mesh = "body.msh"
parameters = [{ name = "L", range = [0.5, 3] }]
define = { k = { near = "L + diameter^2", far = "x" } }
deform = ["x + (L - 1)*max(x - 1, 0)", "y"]
picture = "k"
[[field]]
name = "u"
flux = ["-k*u_x", "-k*u_y"]
fixed = { in = "0", out = "1" }`, twoRegions(1, unmoved))
	body := in.Prepared.(probed).Painter.(*drawing.Body)
	y := []float64{3}
	expect(t, component(body.Moved(y), 0), 1e-15, 0, 1, 4, 0, 1, 4)
	expect(t, []float64{
		body.Coefficient(y, 0, mesh.Point{0.7, 0.1}), body.Coefficient(y, 3, mesh.Point{2.5, 0.9}),
	}, 1e-15, 5, 2.5)

	ones := slices.Repeat([]float64{1}, in.Unknowns)
	at, _ := body.Mesh.Locator().Locate(mesh.Point{0.25, 0.5})
	expect(t, []float64{body.Value(ones, 0, at)}, 1e-15, 0.25)
}
