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
	"github.com/rombench/rombench/harness/internal/problem/capability"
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
		{Name: "on_failure", Help: `"skip" leaves out the points that it cannot solve, and offers only data ("stop")`},
		{Name: "depends", Help: "files and folders that the solutions depend on, beside those in the command"},
		problem.TimesKey,
		problem.TrainUntilKey,
		problem.CentreKey,
	}, problem.MeasureKeys...),
}

type definition struct {
	command  command
	domain   fem.Domain
	names    []string
	batch    int // 0 leaves it to the time that a solve takes
	timeout  time.Duration
	skips    bool // the points at which it fails
	measures problem.Measures
	centre   problem.Centre

	stored     *problem.StoredTimes // nil for a steady problem
	trainUntil problem.TrainUntil

	// These are found once, by the first call that needs them.
	times   truth.Times
	notices []string // on the file of times
	folder  folder
}

// prepared is a solver whose command, cache and norm have been checked.
type prepared struct {
	*definition
	name  string
	space *truth.Space // nil until the length of a solution is known
}

func read(r *document.Reader, t *document.Value) []problem.Spec {
	d := &definition{
		command:    readCommand(r, t),
		measures:   problem.ReadMeasures(r, t),
		centre:     problem.ReadCentre(r, t),
		batch:      int(r.Number(t, "batch", 0, document.Whole(1, problem.MaxSamples))),
		timeout:    r.Duration(t, "timeout", 24*time.Hour),
		skips:      r.Choice(t, "on_failure", "stop", "skip") == "skip",
		stored:     problem.ReadStoredTimes(r, t),
		trainUntil: problem.ReadTrainUntil(r, t, "times"),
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
		d.measures.Digests(&files), d.trainUntil.Digests(), d.centre.Digests())...)
	if d.skips {
		hash = digest.Of(hash, "skip")
	}
	return hash, cmp.Or(err, files.Err)
}

// loadTimes reads the times, if there are any.
func (d *definition) loadTimes() error {
	if d.stored == nil {
		return nil
	}
	stored, notices, err := d.stored.Load()
	if err != nil {
		return err
	}
	d.notices = notices
	d.times, err = d.trainUntil.Times(stored)
	return err
}

func (d *definition) Prepare(request problem.Request) (problem.Prepared, error) {
	if err := d.findFolder(); err != nil {
		return nil, err
	}
	p := &prepared{definition: d, name: request.Name}
	if d.measures.Inner == nil {
		return p, nil
	}
	return p, p.measure(0)
}

func (p *prepared) Outline() problem.Outline {
	o := problem.Outline{
		Offers:  capability.OfRung(ladder.Snapshots),
		Domain:  p.domain,
		Times:   p.times,
		Names:   p.names,
		Notices: slices.Concat(p.notices, p.folder.notices),
	}
	if p.skips {
		o.Offers = capability.OfRung(ladder.Data)
		o.Fallible = true
	}
	if p.centre {
		o.MeanSolves = meanSolves
	}
	if !p.times.Steady() {
		o.Offers |= capability.Time
	}
	if p.space != nil {
		o.Unknowns = p.space.Unknowns()
	}
	return o
}

// Open solves at the test samples, since only a solution tells its length.
func (p *prepared) Open(ctx context.Context, work problem.Workplace) (truth.Truth, error) {
	if len(work.Points) == 0 {
		work.Points = [][]float64{p.domain.Centre()}
	}
	s, err := newSource(p, work)
	if err != nil {
		return nil, err
	}
	if err := s.salvage(ctx); err != nil {
		return nil, err
	}
	if err := s.adopt(ctx); err != nil {
		return nil, err
	}
	missing := s.cache.missing(work.Points)
	work.Logf("%s: the cache has %d of the %d test solutions, for these files as they are now: %s; to clear it, delete %s",
		p.name, len(work.Points)-len(missing), len(work.Points), p.command.watched(), s.cache.dir)
	s.planTimings()
	var opened truth.Truth = s
	if p.skips {
		opened, err = s.skip(ctx)
	} else {
		err = s.ensure(ctx, missing)
	}
	if err != nil {
		return nil, err
	}
	u := s.cache.load(s.work.Points[0])
	if u == nil {
		return nil, s.cache.errCleared()
	}
	if err := s.measure(len(u)); err != nil {
		return nil, err
	}
	if p.centre {
		return opened, s.findMean(ctx, opened)
	}
	return opened, nil
}

// measure reads the norm and the outputs for solutions of that length, unless that has been done.
func (p *prepared) measure(length int) (err error) {
	n := length / p.times.Frames()
	if p.space == nil {
		p.space, err = p.measures.Space(p.domain, p.times, n)
	} else if order := p.space.Unknowns(); order != n && p.measures.Inner != nil {
		err = p.measures.Inner.Errorf("the order is %d, but the solver's solutions have %d values; "+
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
