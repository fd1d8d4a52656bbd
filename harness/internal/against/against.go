// Package against measures the working tree of a git repository beside one of its
// commits. Each is built and run in a copy. docs/comparing.md states the rules.
package against

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/study"
)

// Options say what to compare.
type Options struct {
	Dir      string // a folder of the repository
	Ref      string // names the base
	Study    *study.Study
	Build    string // a command line to run in each side's Dir, or ""
	Progress io.Writer
}

// A Pair is the base and the working tree, built and ready to be measured.
type Pair struct {
	Options
	file      string // the study's, as an absolute path; for a built-in one, only its folder counts
	scratch   string
	guard     *process.Group // removes scratch however the harness ends
	base, now *side
	own       []int    // the positions of the study's strategies that each side has its own version of
	shared    []string // the study's plugins that are the same program on both sides
}

// Prepare builds the two sides, and refuses them unless the study can tell them apart. The caller must Close the pair.
func Prepare(ctx context.Context, o Options) (_ *Pair, err error) {
	p := &Pair{Options: o}
	dir, err := filepath.Abs(o.Dir)
	studies, other := filepath.Abs(o.Study.Dir)
	if err = cmp.Or(err, other); err != nil {
		return nil, err
	}
	p.Dir = resolved(dir)
	p.file = filepath.Join(resolved(studies), filepath.Base(o.Study.File))
	r, err := findRepository(ctx, p.Dir)
	if err != nil {
		return nil, err
	}
	commit, err := r.commit(ctx, o.Ref)
	if err != nil {
		return nil, err
	}
	if p.scratch, err = os.MkdirTemp("", "rombench-against"); err != nil {
		return nil, err
	}
	if p.guard, err = process.NewGroup("the comparison", p.scratch); err != nil {
		return nil, errors.Join(err, os.Remove(p.scratch))
	}
	if err := p.prepare(ctx, r, commit); err != nil {
		p.Close()
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	return p, nil
}

func (p *Pair) prepare(ctx context.Context, r repository, commit string) (err error) {
	if p.scratch, err = filepath.Abs(p.scratch); err != nil {
		return err
	}
	p.scratch = resolved(p.scratch)
	if strings.Contains(p.scratch+string(r), ":") {
		return input.Errorf("ROMBENCH_PLUGINS cannot hold the colon in %s or %s; move the repository, or set TMPDIR",
			r, filepath.Dir(p.scratch))
	}
	cache := cmp.Or(os.Getenv("ROMBENCH_CACHE"), filepath.Join(p.studies(), "rombench-cache"))
	p.base = &side{name: "the base, " + p.Ref + ",", cache: cache}
	p.now = &side{name: "the working tree", cache: cache}
	for i, s := range p.sides() {
		if s.tree, err = newTree(filepath.Join(p.scratch, fmt.Sprint(i)), r, p.studies()); err != nil {
			return err
		}
	}
	ignored, err := r.ignored(ctx)
	if err = cmp.Or(err, r.copyTo(ctx, p.now.top()), r.checkOut(ctx, commit, p.base.top())); err != nil {
		return err
	}
	for _, s := range p.sides() {
		s.lendSDK(ignored)
		if p.Build != "" {
			fmt.Fprintln(p.Progress, "building", strings.TrimSuffix(s.name, ","))
			if err := s.build(ctx, p.Build, p.Dir); err != nil {
				return err
			}
		}
		s.programs = s.tree.programs(p.Dir)
	}
	if p.Study.BuiltIn && p.base.rombench() != "" && p.now.rombench() != "" {
		return nil // each has a study of that name, and its plugins
	}
	if err := p.furnish(ignored); err != nil {
		return err
	}
	return p.identify()
}

func (p *Pair) sides() [2]*side { return [2]*side{p.base, p.now} }

func (p *Pair) studies() string { return filepath.Dir(p.file) }

// Close removes the copies, with the runs that Measure returned.
func (p *Pair) Close() {
	for _, s := range p.sides() {
		if s != nil && s.tree != nil {
			_ = s.root.Close()
		}
	}
	p.guard.Close()
}

// Measure runs the study so many times on each side, and returns the runs of the base and of the working tree.
// The sides take turns as in new, old, old, new, so that drift hits both alike. The working
// tree begins, so that a user's solver fills the cache in the surroundings that it has today.
func (p *Pair) Measure(ctx context.Context, rounds, threads int) (runs [2][]record.Part, err error) {
	flags := []string{fmt.Sprint("--threads=", threads)}
	if p.OneRombench() { // then nothing can have changed the other rows
		for _, position := range p.own {
			flags = append(flags, fmt.Sprint("--only=", position))
		}
	}
	for round := range rounds {
		fmt.Fprintf(p.Progress, "round %d of %d\n", round+1, rounds)
		for _, i := range []int{1 - round%2, round % 2} {
			s := p.sides()[i]
			name := p.Study.File
			if !p.Study.BuiltIn {
				name = s.at(p.file)
			}
			part := record.Part{Dir: filepath.Join(p.scratch, fmt.Sprintf("run-%d-%d", i, round))}
			if part.Run, err = s.run(ctx, name, part.Dir, flags); err != nil {
				return runs, err
			}
			part.Study.Path = strings.TrimPrefix(part.Study.Path, s.root.Name())
			runs[i] = append(runs[i], part)
		}
		if before, after := runs[0][0].Run, runs[1][0].Run; !hasModel(before) && !hasModel(after) {
			row := after.Rows[0]
			return runs, input.Errorf("neither side has a model to judge; in the working tree, %s on %s has the status %q: %s",
				row.Strategy, row.Problem, row.Status.Name(), row.Message)
		}
	}
	return runs, nil
}

func hasModel(run *record.Run) bool {
	return slices.ContainsFunc(run.Rows, func(row record.Row) bool { return row.Scored() })
}

// OneRombench reports whether neither side has a rombench of its own, so that this one measures both.
func (p *Pair) OneRombench() bool { return p.base.rombench() == "" && p.now.rombench() == "" }

// Remark says which plugins are not under test, or is "".
func (p *Pair) Remark() string {
	if p.shared == nil {
		return ""
	}
	return "Not under test, since both sides run the same installed program: " + input.List(p.shared) + "."
}
