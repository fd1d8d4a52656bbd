// Package solver is the kind of problem whose truth is a program of the user's.
// docs/problems.md is the reference.
package solver

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
)

// Kind reads problems of kind "solver".
var Kind = problem.Kind{
	Name: "solver", Summary: "any program of yours, which is given points and writes solutions", ImpliedBy: "command", Read: read,
	Keys: append([]problem.Key{
		{Name: "command", Help: "its words; it gets two more, POINTS (.csv) and SOLUTIONS (.npy)"},
		{Name: "parameters", Help: "a table for each: name, range, spacing"},
		{Name: "batch", Help: "the most points in one call (what takes half a minute, up to 50)"},
		{Name: "timeout", Help: `for one call ("24h")`},
		{Name: "depends", Help: "files and folders that the solutions depend on, beside those in the command"},
	}, problem.MeasureKeys...),
}

type definition struct {
	command  command
	domain   fem.Domain
	names    []string
	batch    int // 0 leaves it to the time that a solve takes
	timeout  time.Duration
	measures problem.Measures

	name   string
	folder folder
	truth  *truth.Truth // nil until the length of a solution is known
}

func read(r *document.Reader, t *document.Value) []problem.Spec {
	d := &definition{
		command: readCommand(r, t), measures: problem.ReadMeasures(r, t),
		batch: int(r.Number(t, "batch", 0, document.Whole(1, problem.MaxSamples))), timeout: r.Duration(t, "timeout",
			24*time.Hour),
	}
	if d.domain, d.names = problem.ReadParameters(r, t); d.names == nil {
		r.Fail(t, `a solver needs parameters = [{ name = "mu", range = [0.1, 10] }, ...]`)
	}
	return []problem.Spec{{Name: cmp.Or(r.Name(t, "name"), "solver"), Definition: d}}
}

func (d *definition) Hash() (string, error) {
	err := d.findFolder()
	key := filepath.Base(d.folder.path)
	var files problem.Digests
	hash := digest.Of(slices.Concat([]string{"solver", key, fmt.Sprint(d.domain.Box, d.domain.Log)},
		d.measures.Digests(&files))...)
	return hash, cmp.Or(err, files.Err)
}

func (d *definition) Check(spec problem.Spec) (problem.Outline, error) {
	d.name = spec.Name
	err := d.findFolder()
	o := problem.Outline{Rung: ladder.Snapshots, Domain: d.domain, Names: d.names, Notices: d.folder.notices}
	if err == nil && d.measures.Inner != nil {
		if d.truth, err = d.measures.Truth(d.domain, 0); err == nil {
			o.Unknowns = d.truth.Problem.Unknowns()
		}
	}
	return o, err
}

// Open solves at the test samples, since only a solution tells its length.
func (d *definition) Open(ctx context.Context, work problem.Workplace) (*truth.Truth, error) {
	if len(work.Points) == 0 {
		work.Points = [][]float64{d.domain.Centre()}
	}
	s, err := newSource(d, work)
	if err != nil {
		return nil, err
	}
	if err := s.salvage(ctx); err != nil {
		return nil, err
	}
	missing := s.cache.missing(work.Points)
	work.Logf("%s: the cache has %d of the %d test solutions, for these files as they are now: %s; to clear it, delete %s",
		d.name, len(work.Points)-len(missing), len(work.Points), d.command.watched(), s.cache.dir)
	if work.Timed {
		s.queue.change(func() { s.queue.planned = unequalSizes(len(missing), d.batch, len(s.queue.slots)) })
	}
	if err := s.ensure(ctx, missing); err != nil {
		return nil, err
	}
	u := s.cache.load(work.Points[0])
	if u == nil {
		return nil, s.cache.errCleared()
	}
	if err := s.measure(len(u)); err != nil {
		return nil, err
	}
	t := *d.truth
	t.Source = s
	return &t, nil
}

// measure reads the norm and the outputs for solutions of length n, unless that has been done.
func (d *definition) measure(n int) (err error) {
	if d.truth == nil {
		d.truth, err = d.measures.Truth(d.domain, n)
	} else if order := d.truth.Problem.Unknowns(); order != n && d.measures.Inner != nil {
		err = d.measures.Inner.Errorf("the order is %d, but the solver's solutions have %d values; "+
			"export the matrix from the solver's mesh", order, n)
	}
	return err
}

// describe names a point.
func (d *definition) describe(y []float64) string {
	var parts []string
	for j, v := range y {
		parts = append(parts, d.names[j]+" = "+document.FormatNumber(v))
	}
	return input.List(parts)
}
