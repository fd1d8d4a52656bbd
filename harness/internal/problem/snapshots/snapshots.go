// Package snapshots is the kind of problem of which there is only data: points, and the solutions at them.
// docs/data.md is the reference.
package snapshots

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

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
		{Name: "solutions", Help: "a file with a row, a column or a grid for each, a list of files, or a table of those by field"},
		{Name: "orientation", Help: `"rows" or "columns", or a list of the axes, if the solutions' sizes do not tell`},
		{Name: "missing", Help: "entries with this value in every solution are left out, as NaN are (none)"},
		{Name: "held_out", Help: "the test samples: the last so many, or a share drawn by seed (0.2)"},
		{Name: "folds", Help: "in place of held_out: cross-validates with so many, so that each point is tested once"},
		{Name: "parameters", Help: "a table for each: name, range, spacing (from the data)"},
		{Name: "mesh", Help: "a mesh on which the report draws the worst sample (that of VTK files, or the grid)"},
		problem.TimesKey,
		{Name: "time_column", Help: "in place of times, where each row of points is one frame: the column's name or number"},
		problem.TrainUntilKey,
		problem.CentreKey,
	}, problem.MeasureKeys...),
}

type definition struct {
	points       []arrays.Source // nil for a single trajectory
	solutions    fieldFiles
	orientation  orientation
	missing      fill
	heldOut      float64
	heldOutGiven bool
	folds        int        // 0 without cross-validation
	domain       fem.Domain // empty if the data are to give it
	names        []string
	measures     problem.Measures
	centre       problem.Centre
	mesh         *arrays.Source // nil if the study names none

	// At most one of these two is set, and neither for a steady problem.
	times      *problem.StoredTimes
	timeColumn *timeColumn
	trainUntil problem.TrainUntil
}

func read(r *document.Reader, t *document.Value) []problem.Spec {
	d := &definition{
		points:       r.Sources(t, "points"),
		solutions:    readFieldFiles(r, t),
		missing:      readFill(r, t),
		measures:     problem.ReadMeasures(r, t),
		mesh:         r.Source(t, "mesh"),
		centre:       problem.ReadCentre(r, t),
		times:        problem.ReadStoredTimes(r, t),
		timeColumn:   readTimeColumn(r, t),
		trainUntil:   problem.ReadTrainUntil(r, t, "times", "time_column"),
		heldOutGiven: t.Field("held_out") != nil,
	}
	if d.timeColumn != nil {
		r.Excludes(t, "time_column", "times")
	}
	switch {
	case d.solutions.sources == nil || d.points == nil && d.times == nil:
		r.Fail(t, `snapshots need both points = "FILE" and solutions = "FILE"`)
	case d.points == nil && !d.trainUntil.Given():
		r.Fail(t, `without points the solutions are a single trajectory, which can only be forecast; `+
			`give train_until, or points = "FILE"`)
	case d.points == nil && t.Field("parameters") != nil:
		r.Fail(t.Field("parameters"), `there are parameters, but no points; give points = "FILE", or remove them`)
	}
	d.orientation = readOrientation(r, t)
	d.heldOut = r.Number(t, "held_out", 0.2, func(x float64) string {
		if x <= 0 || x > 1 && x != math.Round(x) {
			return "must be a count, such as 20, or a share above 0 and below 1, such as 0.2"
		}
		return ""
	})
	d.folds = readFolds(r, t)
	d.domain, d.names = problem.ReadParameters(r, t)
	return []problem.Spec{{Name: cmp.Or(r.Name(t, "name"), "snapshots"), Definition: d}}
}

func (d *definition) Hash() (string, error) {
	var files problem.Digests
	keys := fmt.Sprint(len(d.points), len(d.solutions.all()), string(d.orientation), d.heldOut, d.names, d.domain)
	parts := []string{"snapshots", keys}
	for _, sources := range [][]arrays.Source{d.points, d.solutions.all()} {
		for _, s := range sources {
			parts = append(parts, files.Source(&s))
		}
	}
	parts = slices.Concat(parts, d.measures.Digests(&files), d.times.Digests(&files), d.timeColumn.digests(), d.trainUntil.Digests())
	parts = slices.Concat(parts, d.missing.digests(), d.solutions.digests(), d.centre.Digests())
	if d.folds > 0 {
		parts = append(parts, fmt.Sprint("folds ", d.folds))
	}
	mesh, err := d.meshDigests()
	return digest.Of(append(parts, mesh...)...), cmp.Or(files.Err, err)
}

func (d *definition) Prepare(request problem.Request) (problem.Prepared, error) {
	set, err := d.load(request.Spec)
	if err != nil {
		return nil, err
	}
	o := problem.Outline{Offers: capability.OfRung(ladder.Data)}
	if set.times != nil {
		o.Offers |= capability.Time
		if o.Times, err = d.trainUntil.Times(set.times); err != nil {
			return nil, err
		}
	}
	set.settleDomain()
	o.Domain = set.domain
	o.Names = set.names
	o.Complex = sideBySide(set.fields).complex()
	o.Unknowns = set.solutions.length() / o.Times.Frames()
	split, err := d.split(set, request, o.Times)
	if err != nil {
		return nil, err
	}
	o.TestPoints = split.test
	o.Folds = split.folds
	set.noticeOrder(d.measures)
	if set.picture, err = d.findPicture(set); err != nil {
		return nil, err
	}
	o.Notices = set.notices
	// All folds share the norm, whose matrix and factors may be large.
	space, err := d.measures.SpaceOf(o.Domain, o.Times, set.layout())
	if err != nil {
		return nil, err
	}
	space.Recorded = true
	space.Fields = set.namedFields(d.solutions.names)
	own := &data{outline: o, space: space, solutions: set.solutions, picture: set.picture}
	train := func(p *parts) (*data, error) { return own.train(p, d.centre) }
	if split.folds != nil {
		return newFolded(split, train)
	}
	return train(split)
}

// train returns the data set with one training part, from which alone comes whatever is fitted to the solutions.
func (d *data) train(p *parts, centre problem.Centre) (*data, error) {
	trained := *d
	trained.training = p.training
	trained.numbers = p.numbers
	var err error
	trained.space, err = truth.Standardised(context.Background(), &trained, p.training, bool(centre))
	return &trained, err
}

// data is a data set that has been read. It is its own truth.DataSet.
type data struct {
	outline   problem.Outline
	space     *truth.Space
	training  [][]float64
	numbers   table
	solutions solutions
	picture   *picture
}

func (d *data) Outline() problem.Outline { return d.outline }
func (d *data) Space() *truth.Space      { return d.space }
func (d *data) Training() [][]float64    { return d.training }

func (d *data) Open(context.Context, problem.Workplace) (truth.Truth, error) { return d, nil }

// A table has the number of the solution for the key of each point.
type table map[string]int

func key(y []float64) string { return string(wire.Bytes(y)) }

func (d *data) Snapshots(_ context.Context, u, points [][]float64) ([]float64, error) {
	for i, y := range points {
		number, known := d.numbers[key(y)]
		if !known {
			return nil, fmt.Errorf("there is only data, and %s is none of its points", input.Shorten(fmt.Sprint(y)))
		}
		if err := d.solutions.read(number, u[i]); err != nil {
			return nil, err
		}
	}
	d.space.Standardise(u[:len(points)])
	return nil, nil
}
