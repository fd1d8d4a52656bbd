package run

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/points"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/study"
)

// An Evaluator builds the models of stored rows again, and answers at a user's points.
type Evaluator struct {
	// Notices say what has changed since the run, and what was found in the points.
	Notices []string

	plan    *Plan
	rows    []record.Row
	queries map[*subject][][]float64
}

// NewEvaluator checks, before any work, that the study still states the problems of the rows.
func NewEvaluator(ctx context.Context, s *study.Study, stored *record.Run, rows []record.Row) (e *Evaluator, err error) {
	part := *s // what the rows do not need may be gone
	part.Problems = slices.DeleteFunc(slices.Clone(s.Problems), func(p problem.Spec) bool {
		return !slices.ContainsFunc(rows, func(r record.Row) bool { return r.Problem == p.Name })
	})
	part.Strategies = slices.DeleteFunc(slices.Clone(s.Strategies), func(st study.Strategy) bool {
		return !slices.ContainsFunc(rows, func(r record.Row) bool { return r.Method == st.Label(r.Plugin) })
	})
	e = &Evaluator{plan: &Plan{study: s}, rows: rows, queries: map[*subject][][]float64{}}
	if len(part.Strategies) > 0 {
		if e.plan, err = NewPlan(ctx, &part, Scope{}); err != nil {
			return nil, err
		}
	}
	for _, row := range rows {
		pr, j := e.find(row)
		if j == nil {
			return nil, input.Place{File: s.File}.Errorf("the study has no row %q on %q; it is not the study of the run",
				row.Strategy, row.Problem)
		}
		if err := e.checkInputs(stored, row, pr, j); err != nil {
			return nil, err
		}
	}
	return e, nil
}

func (e *Evaluator) find(row record.Row) (*subject, *job) {
	for _, pr := range e.plan.problems {
		if i := slices.IndexFunc(pr.jobs, func(j *job) bool {
			return j.label == row.Strategy
		}); i >= 0 && pr.Name == row.Problem {
			return pr, pr.jobs[i]
		}
	}
	return nil, nil
}

func (e *Evaluator) notice(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(e.Notices, text) {
		e.Notices = append(e.Notices, text)
	}
}

// checkInputs refuses another problem or other samples. Another program may well build the same model, which scoring will tell.
func (e *Evaluator) checkInputs(stored *record.Run, row record.Row, pr *subject, j *job) error {
	const cure = "restore them, or run the study again"
	switch {
	case pr.hash != stored.Problem(row.Problem).Hash:
		return pr.Errorf("the keys or files of %s have changed since the run; %s", pr.Name, cure)
	case e.plan.record.Samples.Hash != stored.Study.Samples.Hash:
		return input.Place{File: e.plan.study.File}.Errorf("the test samples have changed since the run, "+
			"so the model cannot be checked; %s", cure)
	case !slices.Contains(stored.Plugins, j.plugin.Plugin):
		e.notice("the plugin %s has changed since the run", j.plugin.Name)
	case j.key != row.Key:
		e.notice("the settings of %s have changed since the run", j.label)
	}
	for _, warning := range row.Warnings {
		e.notice("%s, %s: warning: %s", row.Problem, row.Strategy, warning)
	}
	return nil
}

// ReadPoints reads the user's points, for each problem.
func (e *Evaluator) ReadPoints(file arrays.Source) error {
	for _, pr := range e.plan.problems {
		set, err := points.ReadMarked(file, pr.Domain.Box, pr.Names)
		if err != nil && len(e.plan.problems) > 1 {
			return fmt.Errorf("%w\nThat is for %s; --problem chooses one of the run's problems", err, pr.Name)
		} else if err != nil {
			return err
		}
		for _, notice := range set.Notices {
			e.notice("%s", notice)
		}
		if first := slices.Index(set.Outside, true); first >= 0 {
			outside := len(slices.DeleteFunc(set.Outside, func(out bool) bool { return !out }))
			e.notice("%v: %d of %d points lie outside the box of %s, of which the first is sample %d; "+
				"the run's errors say nothing of a model there",
				file, outside, len(set.Rows), pr.Name, first)
		}
		e.queries[pr] = set.Rows
	}
	return nil
}

// Evaluate returns the outputs of each row's model. Unless states is "", those of the N-th row go to N.npy in that subfolder.
func (e *Evaluator) Evaluate(
	ctx context.Context, folder *output.Folder, states string, display *progress.Display,
) (all []*record.Evaluation, err error) {
	var b *bench
	defer func() { b.close() }()
	for i, row := range e.rows {
		pr, j := e.find(row)
		if b == nil || b.problem != pr.Instance {
			b.close()
			if b, err = e.plan.prepare(ctx, pr, folder, display); err != nil {
				return nil, err
			}
		}
		result := &record.Evaluation{Row: row, Complex: b.truth.Complex}
		if states != "" {
			result.States = fmt.Sprintf("%s/%d.npy", states, i+1)
		}
		a := b.attempt(j, &host.Log{Sink: io.Discard})
		if j.nested {
			a.found = &score.Found{Point: score.Point{Dimension: row.Dimension}}
		}
		if a.err == nil {
			// Training can depend on the number of threads, so the plugin gets as many as it had in the run.
			threads := runtime.GOMAXPROCS(row.Machine.Threads)
			_, a.err = a.session(ctx, func(s *session) error { return a.evaluate(s, result, e.queries[pr], folder) })
			runtime.GOMAXPROCS(threads)
		}
		if result.Diverged > 0 {
			display.Printf("%s, %s: the model has no answer at %d of your %d points, whose outputs and states are NaN",
				row.Problem, row.Strategy, result.Diverged, len(result.Outputs))
		}
		if a.err != nil {
			return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("%s, %s: %s", row.Problem, row.Strategy, a.message()))
		}
		all = append(all, result)
	}
	return all, nil
}

// rebuild returns the model of a row, if on the test samples it has the errors that were recorded.
func (a *attempt) rebuild(s *session, row record.Row) (model.Model, error) {
	outline, m, err := s.build(a.dimension())
	if err != nil {
		return m, err
	}
	answers, err := s.answers(a.samples.Points, outline.Dimension())
	if err != nil {
		return m, err
	}
	errs, _, err := a.samples.Score(m, answers)
	if err != nil {
		return m, err
	}
	same := func(x float64, was number.Value) bool { return math.Abs(x-float64(was)) <= 1e-3*x+a.samples.Noise() }
	summary := score.Summarise(errs)
	if worst, rms := summary.Max, summary.RMS; outline.Dimension() != row.Dimension || len(outline.Sizes) != row.Cells ||
		!same(worst, row.MaxError) || !same(rms, row.RMSError) {
		const figures = "dimension %d, %d cells, largest error %.4g and RMS error %.4g"
		return m, fmt.Errorf("this is not the model that was scored: it has "+figures+", and the row has "+figures+
			"; restore what has changed, or run the study again",
			outline.Dimension(), len(outline.Sizes), worst, rms, row.Dimension, row.Cells, row.MaxError, row.RMSError)
	}
	return m, nil
}

// evaluate fills in the outputs and writes the states, a block of points at a time.
func (a *attempt) evaluate(s *session, result *record.Evaluation, queries [][]float64, folder *output.Folder) error {
	m, err := a.rebuild(s, result.Row)
	if err != nil {
		return err
	}
	unknowns := a.truth.Problem.Unknowns()
	each := func(use func(states [][]float64) error) error {
		for block := range slices.Chunk(queries, max(fem.BlockSize, (1<<21)/unknowns)) {
			answers, err := s.answers(block, result.Row.Dimension)
			if err != nil {
				return err
			}
			states, err := m.States(answers)
			if err != nil {
				return err
			}
			for i, values := range dense.MulTrans(states, a.truth.Problem.Outputs) {
				if !dense.Finite(states[i]) {
					result.Diverged++
				}
				result.Outputs = append(result.Outputs, a.truth.Outputs(block[i], values))
			}
			if err := use(states); err != nil {
				return err
			}
		}
		return nil
	}
	if result.States == "" {
		return each(func([][]float64) error { return nil })
	}
	return folder.Write(result.States, func(w io.Writer) error {
		if err := arrays.StartNPY(w, len(queries), unknowns); err != nil {
			return err
		}
		return each(func(states [][]float64) error { return arrays.WriteRows(w, states) })
	})
}
