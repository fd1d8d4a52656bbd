// Package burgers is the built-in problem of Burgers' equation, by finite volumes.
//
// The file study.toml states it as a problem of kind "matrices", on the default mesh. The kind takes its parameters,
// its time and its formulas from there, and makes the matrices for any mesh.
package burgers

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

//go:embed study.toml
var study string

const (
	name         = "burgers"
	defaultCells = 1024
	maxCells     = 1 << 20
)

// Kind reads problems of kind "burgers".
var Kind = problem.Kind{
	Name: name, Summary: "a shock that runs through a line of finite volumes; nonlinear, in time", Read: read,
	Keys: []problem.Key{{Name: "mesh", Help: fmt.Sprintf("cells (%d)", defaultCells)}, problem.TimeKey, problem.TrainUntilKey},
}

// definition is the problem on one mesh.
type definition struct {
	cells volumes
	box   affine.Parameters
	// stated is the problem's table in study.toml.
	stated *document.Value
	// changed says that the user has set a key other than the mesh.
	changed bool
}

// read returns a problem for each mesh of the user's table.
func read(r *document.Reader, t *document.Value) []problem.Spec {
	root, err := document.Parse(name, study)
	if err != nil {
		r.Err = cmp.Or(r.Err, err)
		return nil
	}
	stated := r.Tables(root, "problem")[0]
	domain, names := problem.ReadParameters(r, stated)
	// The first field of a name counts, so the user's keys take the place of the study's.
	time := problem.ReadStepping(r, &document.Value{Items: slices.Concat(t.Items, stated.Items)})
	meshes := r.Sweep(t, "mesh", document.Whole(2, maxCells), defaultCells)
	if r.Err != nil {
		return nil
	}
	var specs []problem.Spec
	for _, mesh := range meshes {
		d := &definition{
			cells:   volumes(mesh),
			box:     affine.NewParameters(domain, names, time),
			stated:  stated,
			changed: cmp.Or(t.Field(problem.TimeKey.Name), t.Field(problem.TrainUntilKey.Name)) != nil,
		}
		label := problem.Label(name, r.Name(t, "name"), fmt.Sprint("mesh=", d.cells), len(meshes))
		specs = append(specs, problem.Spec{Name: label, Definition: d, Quiet: true})
	}
	return specs
}

// Hash knows the problem by its name, so that stored results stay valid if its file is only reworded.
func (d *definition) Hash() (string, error) {
	parts := []string{name, fmt.Sprint(d.cells)}
	if d.changed {
		parts = append(parts, d.box.Time.Keys()...)
	}
	return digest.Of(parts...), nil
}

// prepared is the problem with its pictures.
type prepared struct {
	*affine.Prepared
	volumes
}

func (d *definition) Prepare(request problem.Request) (problem.Prepared, error) {
	inflow, err := expression.Parse(d.stated.Field("rhs").Items[0].Field("coefficient").Text, d.box.Names)
	if err != nil {
		return nil, err
	}
	term, err := d.pointwise(request.Spec)
	if err != nil {
		return nil, err
	}
	vector := func(v []float64, coefficient formula.Expr) affine.Sum {
		return affine.Gather(affine.Term{Sparse: affine.Column(v), Coefficient: coefficient})
	}
	mass := affine.Sum{{Sparse: d.cells.mass(), Coefficient: expression.One}}
	s := &affine.System{
		Parameters: d.box,
		N:          int(d.cells),
		A:          mass.On(1),
		Pointwise:  []affine.Pointwise{term},
		F:          vector(d.cells.inlet(), inflow),
		Initial:    vector(d.cells.constant(1), expression.One),
		Inner:      mass,
		Outputs:    []affine.Output{{Vector: vector(d.cells.lengths(), expression.One)}},
	}
	derived, err := s.Prepare(request)
	if err != nil {
		return nil, err
	}
	return prepared{derived, d.cells}, nil
}

// pointwise returns the flux and the source, as one term with a point for each cell.
func (d *definition) pointwise(spec problem.Spec) (affine.Pointwise, error) {
	n := int(d.cells)
	term := affine.Pointwise{Pointwise: equation.Pointwise{
		Weights: d.cells.constant(1),
		Maps: []equation.Map{
			affine.NewMap(n, slices.Collect(affine.Identity(n).All())),
			affine.NewMap(n, d.cells.faces()),
			affine.NewMap(n, slices.Collect(d.cells.mass().All())),
		},
		Inputs: []int{0},
		Into:   []int{1, 2},
		Data:   [][]float64{d.cells.centres()},
	}}
	for _, v := range d.stated.Field("pointwise").Items[0].Field("value").Items {
		value, err := expression.Parse(v.Text, append(slices.Clip(d.box.Names), "u", "x"))
		if err != nil {
			return term, err
		}
		term.Values = append(term.Values, value)
		term.Origins = append(term.Origins, affine.Origin{Place: spec.Place, Name: fmt.Sprintf("the formula %q", v.Text)})
	}
	return term, nil
}
