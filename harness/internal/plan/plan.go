// Package plan checks a study in full, with the help of its plugins, and lists the rows that it asks for.
package plan

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/budget"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/results/published"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/row"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/study"
	"github.com/rombench/rombench/shared/wire"
)

// Plan is a study that has been checked in full, with the help of its plugins.
type Plan struct {
	Study    *study.Study
	Problems []*Problem // those that are to be run here
	// Published has the results that the rows are to be ranked among, or is nil.
	Published *record.Run

	record  record.Study
	shard   record.Shard
	remote  bool
	plugins []*plugin
}

// A strategy is one of the study's, with its plugin found and its options checked.
type strategy struct {
	*study.Strategy
	// method is the label that its rows share. Each adds the suffix of its goal.
	method  string
	plugin  *plugin
	options host.Options
}

// A Problem is one of the study's, with a job for each row that it will have.
type Problem struct {
	*problem.Instance
	Hash string
	Jobs []*Job
}

// A Job is the work that will yield one row, with what checking the study has found out about it.
type Job struct {
	row.Job
	// Key is a hash of all that the row's errors and dimensions depend on.
	Key string
	// Inapplicable says why the strategy does not apply to the problem, and Failure
	// why its plugin could not say. If either is set, there is nothing to run.
	Inapplicable string
	Failure      error

	strategy *strategy
}

// newJob takes as task the hash of all that the row depends on, apart from the strategy's options.
func newJob(st *strategy, v study.Variant, task string) *Job {
	return &Job{
		Job: row.Job{
			Label:    st.method + v.Suffix,
			Variant:  v,
			Command:  st.plugin.command,
			Options:  st.options,
			Language: st.plugin.description.GetLanguage(),
			Startup:  st.plugin.startup,
		},
		Key:      digest.Of(task, string(st.options.JSON())),
		strategy: st,
	}
}

// Plugin identifies the job's program.
func (j *Job) Plugin() record.Plugin { return j.strategy.plugin.Plugin }

// Setup puts the job on its bench. What its processes print goes to the sink,
// after whatever the plugin printed if it failed while the study was checked.
func (j *Job) Setup(b *bench.Bench, sink io.Writer) row.Setup {
	log := &host.Log{Sink: sink}
	if j.Failure != nil {
		_, _ = log.Write(j.strategy.plugin.output.kept.Bytes()) // a Log takes everything
	}
	return row.Setup{Job: &j.Job, Bench: b, Log: log}
}

// Scope says what part of a study a plan is for, and where. The zero Scope is all of it, here.
type Scope struct {
	// Shard limits the problems that are prepared.
	Shard record.Shard
	// Remote says that other machines will run the plan, so it need not fit in the memory of this one.
	Remote bool
	// Ranked says that the rows will be ranked among the study's published ones, if it has any.
	Ranked bool
}

// New checks everything that can be checked before any work. A fault in the user's input is an *input.Error.
// A plugin that breaks does not stop the plan: its rows will fail, and the others go on.
func New(ctx context.Context, s *study.Study, scope Scope) (*Plan, error) {
	if len(s.Strategies) == 0 {
		return nil, input.Place{File: s.File}.Errorf(`the study has no strategy; ` +
			`add a line [[strategy]] and below it plugin = "greedy"`)
	}
	samples, err := recordSamples(s.Samples)
	if err != nil {
		return nil, err
	}
	p := &Plan{Study: s, shard: scope.Shard, remote: scope.Remote, record: record.Study{
		Name:         s.Name,
		Version:      s.Version,
		Source:       s.Source,
		With:         s.With,
		WithDir:      s.WithDir,
		Tolerance:    s.Tolerance(),
		Relative:     s.Relative,
		MaxDimension: s.MaxDimension,
		Repeats:      s.Repeats,
		Samples:      samples,
		FreshSeed:    score.OwnSeed,
	}}
	if !s.BuiltIn {
		p.record.Path, _ = filepath.Abs(s.File) // without it, eval asks for the study
	}
	if scope.Ranked {
		if p.Published, err = published.For(s); err != nil {
			return nil, err
		}
	}
	defer p.stopPlugins()
	strategies, err := p.strategies(ctx)
	if err != nil {
		return nil, err
	}
	var keys []string
	for i, spec := range s.Problems {
		pr := &Problem{}
		if pr.Hash, err = spec.Definition.Hash(); err != nil {
			return nil, err
		}
		for _, st := range strategies {
			for _, v := range s.Variants(st.Strategy) {
				task := digest.Of(pr.Hash, samples.Hash, st.plugin.Hash, p.goalText(v))
				pr.Jobs = append(pr.Jobs, newJob(st, v, task))
				// The study's hash takes nothing from a running plugin, so that it is the same on a node where one fails.
				keys = append(keys, digest.Of(task, spec.Name, st.Label(""), st.Settings()))
			}
		}
		if p.shard.Has(i) {
			if err := p.check(ctx, pr, spec); err != nil {
				return nil, err
			}
			p.Problems = append(p.Problems, pr)
			p.record.Samples.Count = pr.Count()
		}
	}
	slices.Sort(keys)
	p.record.Hash = digest.Of(keys...)
	return p, context.Cause(ctx)
}

// goalText returns, for a row's key, all that the study itself asks of the row.
// Settings that format 1 did not have are left out unless they are used, so that the keys of stored rows still match.
func (p *Plan) goalText(v study.Variant) string {
	text := fmt.Sprint(v.Tolerance, p.Study.MaxDimension, v.TrainingSeed, p.Study.Diagnostics)
	if p.Study.Relative || v.FixedDimension > 0 || v.MaxSnapshots > 0 {
		text += fmt.Sprint(" ", p.Study.Relative, v.FixedDimension, v.MaxSnapshots)
	}
	return text
}

// strategies finds the plugins and checks the options.
func (p *Plan) strategies(ctx context.Context) ([]*strategy, error) {
	var strategies []*strategy
	seen := map[string]*strategy{}
	for i := range p.Study.Strategies {
		st := &strategy{Strategy: &p.Study.Strategies[i]}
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
		first := seen[st.method]
		switch {
		case first != nil && p.Study.With != nil:
			return nil, st.Errorf("this plugin calls itself %q, as that of %s does; give one of them another name in its code",
				st.method, first.File)
		case first != nil:
			return nil, st.Errorf("strategy %q is already given at line %d; remove one, or set a different name",
				st.method, first.Line)
		}
		seen[st.method] = st
		strategies = append(strategies, st)
	}
	p.tellApart(strategies)
	return strategies, nil
}

// tellApart gives each row a label of its own. The label "quadratic dimension=10" could name both a strategy that
// sets its own dimension, and a row of the study's sweep over dimensions. The former then gets the mark "(own)".
func (p *Plan) tellApart(strategies []*strategy) {
	taken := map[string]bool{}
	var own []*strategy
	for _, st := range strategies {
		if st.OwnDimension() > 0 {
			own = append(own, st)
			continue
		}
		taken[st.method] = true
		for _, v := range p.Study.Variants(st.Strategy) {
			taken[st.method+v.Suffix] = true
		}
	}
	for _, st := range own {
		variants := p.Study.Variants(st.Strategy)
		clashes := func(v study.Variant) bool { return taken[st.method+v.Suffix] }
		for taken[st.method] || slices.ContainsFunc(variants, clashes) {
			st.method += " (own)"
		}
		taken[st.method] = true
	}
}

// check prepares a problem, and asks each strategy what it makes of it.
func (p *Plan) check(ctx context.Context, pr *Problem, spec problem.Spec) (err error) {
	next := len(p.Problems) == 0
	if pr.Instance, err = problem.New(spec, p.Study.Samples, next); err != nil {
		return err
	}
	if !p.remote {
		if err := budget.CheckRoom(pr.Instance, bench.SolutionCount(p.Study, pr.Instance)); err != nil {
			return err
		}
	}
	for _, j := range pr.Jobs {
		if err := p.consult(ctx, pr, j); err != nil {
			return err
		}
	}
	return nil
}

// consult completes a job with what its plugin says of it. It returns an error if the study must be changed.
func (p *Plan) consult(ctx context.Context, pr *Problem, j *Job) error {
	st := j.strategy
	if st.plugin.failure != nil {
		j.Failure = st.plugin.failure
		return nil
	}
	var reply *wire.PlanReply
	j.Failure = st.plugin.ask(ctx, p, func() (err error) {
		reply, err = st.plugin.process.Plan(j.Setting(p.Study, pr.Instance), pr.Offers)
		return err
	})
	if j.Failure != nil {
		return nil
	}
	place := st.Place
	for _, option := range st.Options {
		if option.Key == reply.GetRefusedOption() {
			place = option.Place
		}
	}
	if reply.GetRefusal() != "" {
		return place.Errorf("option %s of %s, on %s: %s", reply.GetRefusedOption(), st.plugin.Name, pr.Name, reply.GetRefusal())
	}
	// Each cell has at least one vector in the plugin and one in the harness.
	if !p.remote && budget.CheckMemory(pr.Instance, 2*int(min(reply.GetCells(), wire.MaxCells))) != nil {
		return place.Errorf("the %d cells of %s do not fit in memory on %s; use fewer, or a coarser mesh",
			reply.GetCells(), j.Label, pr.Name)
	}
	j.Nested = reply.GetNested()
	j.Inapplicable = reply.GetNotApplicable()
	return nil
}

// Share returns the part of a whole plan that a shard has.
func (p *Plan) Share(shard record.Shard) *Plan {
	part := *p
	part.shard = shard
	part.Problems = nil
	for i, pr := range p.Problems {
		if shard.Has(i) {
			part.Problems = append(part.Problems, pr)
		}
	}
	return &part
}
