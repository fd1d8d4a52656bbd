// Package snapshots is the kind of problem of which there is only data: points, and the solutions at them.
// docs/problems.md is the reference.
package snapshots

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/wire"
)

// Kind reads problems of kind "snapshots".
var Kind = problem.Kind{
	Name: "snapshots", Summary: "data alone: points, and the solutions at them", ImpliedBy: "solutions", Read: read,
	Keys: append([]problem.Key{
		{Name: "points", Help: "a file with a row for each, or a list of files"},
		{Name: "solutions", Help: "a file with a row or a column for each, or a list of files"},
		{Name: "orientation", Help: `"rows" or "columns", if the solutions' sizes do not tell`},
		{Name: "held_out", Help: "the test samples: the last so many, or a share drawn by seed (0.2)"},
		{Name: "parameters", Help: "a table for each: name, range, spacing (from the data)"},
	}, problem.MeasureKeys...),
}

type definition struct {
	points, solutions []arrays.Source
	orientation       string // of the solutions, or ""
	heldOut           float64
	domain            fem.Domain // empty if the data are to give it
	names             []string
	measures          problem.Measures
}

func read(r *document.Reader, t *document.Value) []problem.Spec {
	d := &definition{points: r.Sources(t, "points"), solutions: r.Sources(t, "solutions"), measures: problem.ReadMeasures(r, t)}
	if d.points == nil || d.solutions == nil {
		r.Fail(t, `snapshots need both points = "FILE" and solutions = "FILE"`)
	}
	if t.Field("orientation") != nil {
		d.orientation = r.Choice(t, "orientation", "rows", "columns")
	}
	d.heldOut = r.Number(t, "held_out", 0.2, func(x float64) string {
		if x <= 0 || x > 1 && x != math.Round(x) {
			return "must be a count, such as 20, or a share above 0 and below 1, such as 0.2"
		}
		return ""
	})
	d.domain, d.names = problem.ReadParameters(r, t)
	return []problem.Spec{{Name: cmp.Or(r.Name(t, "name"), "snapshots"), Definition: d}}
}

func (d *definition) Hash() (string, error) {
	var files problem.Digests
	parts := []string{"snapshots", fmt.Sprint(len(d.points), len(d.solutions), d.orientation, d.heldOut, d.names, d.domain)}
	for _, sources := range [][]arrays.Source{d.points, d.solutions} {
		for _, s := range sources {
			parts = append(parts, files.Source(&s))
		}
	}
	parts = append(parts, d.measures.Digests(&files)...)
	return digest.Of(parts...), files.Err
}

func (d *definition) Prepare(request problem.Request) (problem.Prepared, error) {
	set, err := d.load(request.Spec)
	if err != nil {
		return nil, err
	}
	o := problem.Outline{
		Offers: capability.OfRung(ladder.Data), Domain: d.domain, Names: set.names, Unknowns: len(set.solutions[0]),
	}
	if o.Domain.Dim() == 0 {
		o.Domain = set.domain()
	}
	parts, err := set.split(request, o.Domain, d.heldOut)
	if err != nil {
		return nil, err
	}
	o.TestPoints = parts.test
	o.Notices = set.notices
	space, err := d.measures.Space(o.Domain, o.Unknowns)
	if err != nil {
		return nil, err
	}
	return &data{outline: o, space: space, training: parts.training, solutions: parts.solutions}, nil
}

// data is a data set that has been read. It is its own truth.DataSet.
type data struct {
	outline   problem.Outline
	space     *truth.Space
	training  [][]float64
	solutions table
}

func (d *data) Outline() problem.Outline { return d.outline }
func (d *data) Space() *truth.Space      { return d.space }
func (d *data) Training() [][]float64    { return d.training }

func (d *data) Open(context.Context, problem.Workplace) (truth.Truth, error) { return d, nil }

// A table has the solution for the key of each point.
type table map[string][]float64

func key(y []float64) string { return string(wire.Bytes(y)) }

func (d *data) Snapshots(_ context.Context, u, points [][]float64) ([]float64, error) {
	for i, y := range points {
		if copy(u[i], d.solutions[key(y)]) == 0 {
			return nil, fmt.Errorf("there is only data, and %s is none of its points", input.Shorten(fmt.Sprint(y)))
		}
	}
	return nil, nil
}
