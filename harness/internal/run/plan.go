// Package run carries out studies. docs/measurement.md gives the rules that it keeps.
package run

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/study"
	"github.com/rombench/rombench/shared/wire"
)

// Plan is a study that has been checked in full, with the help of its plugins.
type Plan struct {
	study    *study.Study
	record   record.Study
	shard    record.Shard
	remote   bool
	plugins  []*plugin
	problems []*subject // those that are to be run here
}

type strategy struct {
	*study.Strategy
	method  string
	plugin  *plugin
	options host.Options
}

// A subject is a problem with its rows to be.
type subject struct {
	*problem.Instance
	hash string
	jobs []*job
}

// A job is one row to be.
type job struct {
	*strategy
	study.Variant
	label, key   string
	nested       bool
	inapplicable string // why, if it is
	failure      error
}

// Scope says what part of a study a plan is for, and where. The zero Scope is all of it, here.
type Scope struct {
	Shard  record.Shard // only its problems are loaded
	Remote bool         // the memory of this machine says nothing
}

// NewPlan checks everything that can be checked before any work. Faults of the
// user's are an *input.Error. A plugin that breaks is none: its rows will fail.
func NewPlan(ctx context.Context, s *study.Study, scope Scope) (*Plan, error) {
	if len(s.Strategies) == 0 {
		return nil, input.Place{File: s.File}.Errorf(`the study has no strategy; ` +
			`add a line [[strategy]] and below it plugin = "greedy"`)
	}
	samples, err := s.Samples.Record()
	if err != nil {
		return nil, err
	}
	p := &Plan{study: s, shard: scope.Shard, remote: scope.Remote, record: record.Study{
		Name: s.Name, Source: s.Source, Tolerance: s.Tolerance(), Relative: s.Relative, MaxDimension: s.MaxDimension,
		Repeats: s.Repeats, Samples: samples,
	}}
	if !s.BuiltIn {
		p.record.Path, _ = filepath.Abs(s.File) // without it, eval asks for the study
	}
	defer p.stopPlugins()
	strategies, err := p.strategies(ctx)
	if err != nil {
		return nil, err
	}
	var keys []string
	for i, spec := range s.Problems {
		pr := &subject{}
		if pr.hash, err = spec.Definition.Hash(); err != nil {
			return nil, err
		}
		for _, st := range strategies {
			for _, v := range s.Variants(st.Strategy) {
				task := digest.Of(pr.hash, samples.Hash, st.plugin.Hash, p.limits(v))
				pr.jobs = append(pr.jobs, &job{
					strategy: st,
					Variant:  v,
					label:    st.method + v.Suffix,
					key:      digest.Of(task, string(st.options.JSON())),
				})
				// The study's hash takes nothing from a running plugin, so that it is the same on a node where one fails.
				keys = append(keys, digest.Of(task, spec.Name, st.Label(""), st.Settings()))
			}
		}
		if p.shard.Has(i) {
			if err := p.check(ctx, pr, spec); err != nil {
				return nil, err
			}
			p.problems = append(p.problems, pr)
			p.record.Samples.Count = pr.Count()
		}
	}
	slices.Sort(keys)
	p.record.Hash = digest.Of(keys...)
	return p, context.Cause(ctx)
}

// limits returns all that the study itself says of a row. What format 1 did not have is left out where it is not
// used, so that stored keys hold.
func (p *Plan) limits(v study.Variant) string {
	text := fmt.Sprint(v.Tolerance, p.study.MaxDimension, v.TrainingSeed, p.study.Diagnostics)
	if p.study.Relative || v.FixedDimension > 0 || v.MaxSnapshots > 0 {
		text += fmt.Sprint(" ", p.study.Relative, v.FixedDimension, v.MaxSnapshots)
	}
	return text
}

// strategies finds the plugins and checks the options.
func (p *Plan) strategies(ctx context.Context) ([]*strategy, error) {
	var strategies []*strategy
	seen := map[string]*strategy{}
	for i := range p.study.Strategies {
		st := &strategy{Strategy: &p.study.Strategies[i]}
		var err error
		if st.plugin, err = p.findPlugin(ctx, st.Strategy); err != nil {
			return nil, err
		}
		if st.plugin.failure == nil {
			if st.options, err = host.NewOptions(st.plugin.description, st.Options); err != nil {
				return nil, err
			}
		}
		st.method = st.Label(st.plugin.Name)
		if first := seen[st.method]; first != nil {
			return nil, st.Errorf("strategy %q is already given at line %d; remove one, or set a different name",
				st.method, first.Line)
		}
		seen[st.method] = st
		strategies = append(strategies, st)
	}
	p.tellApart(strategies)
	return strategies, nil
}

// tellApart gives each row a label of its own. A strategy with its own dimension has no swept one in its labels,
// so "quadratic dimension=10" may name both its row and a row of the study's sweep. It then gets a mark.
func (p *Plan) tellApart(strategies []*strategy) {
	taken := map[string]bool{}
	var own []*strategy
	for _, st := range strategies {
		if st.OwnDimension() > 0 {
			own = append(own, st)
			continue
		}
		taken[st.method] = true
		for _, v := range p.study.Variants(st.Strategy) {
			taken[st.method+v.Suffix] = true
		}
	}
	for _, st := range own {
		variants := p.study.Variants(st.Strategy)
		clashes := func(v study.Variant) bool { return taken[st.method+v.Suffix] }
		for taken[st.method] || slices.ContainsFunc(variants, clashes) {
			st.method += " (own)"
		}
		taken[st.method] = true
	}
}

func (p *Plan) memoryLimit() uint64 { return cmp.Or(p.study.MemoryLimit, machine.Memory()/4*3) }

// check loads a problem, and asks each strategy what it makes of it.
func (p *Plan) check(ctx context.Context, pr *subject, spec problem.Spec) (err error) {
	if pr.Instance, err = problem.New(spec, p.study.Samples); err != nil {
		return err
	}
	if len(p.problems) > 0 {
		pr.Shed()
	}
	if err := p.checkRoom(pr.Instance); err != nil && !p.remote {
		return err
	}
	for _, j := range pr.jobs {
		j.failure = j.plugin.failure
		if j.failure != nil {
			continue
		}
		var plan *wire.PlanReply
		if plan, j.failure = j.plugin.plan(ctx, p, p.setting(pr.Instance, j)); j.failure != nil {
			continue
		}
		place := j.Place
		if i := slices.IndexFunc(j.Options, func(v *document.Value) bool { return v.Key == plan.GetRefusedOption() }); i >= 0 {
			place = j.Options[i].Place
		}
		if plan.GetRefusal() != "" {
			return place.Errorf("option %s of %s, on %s: %s", plan.GetRefusedOption(), j.plugin.Name, pr.Name, plan.GetRefusal())
		}
		// Each cell has at least one vector in the plugin and one in the harness.
		if !p.remote && pr.CheckMemory(2*int(min(plan.GetCells(), wire.MaxCells))) != nil {
			return place.Errorf("the %d cells of %s do not fit in memory on %s; use fewer, or a coarser mesh",
				plan.GetCells(), j.label, pr.Name)
		}
		j.nested = plan.GetNested()
		j.inapplicable = plan.GetNotApplicable()
	}
	return nil
}
