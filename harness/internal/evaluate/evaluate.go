// Package evaluate loads the models of a stored run, or builds them again, and answers at a user's points.
package evaluate

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/points"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/row"
	"github.com/rombench/rombench/harness/internal/study"
)

// An Evaluator loads the models of stored rows, or builds them again, and answers at a user's points.
type Evaluator struct {
	// Notices say what has changed since the run, and what was found in the points.
	Notices []string

	plan    *plan.Plan
	rows    []record.Row
	queries map[*plan.Problem][][]float64
}

// New checks, before any work, that the study still states the problems of the rows.
func New(ctx context.Context, s *study.Study, stored *record.Run, rows []record.Row) (e *Evaluator, err error) {
	// Only what the rows need is planned, since the files and plugins of the rest may be gone.
	part := *s
	part.Problems = slices.DeleteFunc(slices.Clone(s.Problems), func(p problem.Spec) bool {
		return !slices.ContainsFunc(rows, func(r record.Row) bool { return r.Problem == p.Name })
	})
	part.Strategies = slices.DeleteFunc(slices.Clone(s.Strategies), func(st study.Strategy) bool {
		return !slices.ContainsFunc(rows, func(r record.Row) bool { return r.Method == st.Label(r.Plugin) })
	})
	e = &Evaluator{plan: &plan.Plan{Study: s}, rows: rows, queries: map[*plan.Problem][][]float64{}}
	if len(part.Strategies) > 0 {
		if e.plan, err = plan.New(ctx, &part, plan.Scope{}); err != nil {
			return nil, err
		}
	}
	for _, r := range rows {
		pr, j := e.find(r)
		if j == nil {
			return nil, input.Place{File: s.File}.Errorf("the study has no row %q on %q; it is not the study of the run",
				r.Strategy, r.Problem)
		}
		if err := e.checkInputs(stored, r, pr, j); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// find returns the problem and the job of a stored row, or nil if the plan lacks them.
// A row whose label gained a setting in a merged run is known by its key.
func (e *Evaluator) find(r record.Row) (*plan.Problem, *plan.Job) {
	for _, pr := range e.plan.Problems {
		for _, j := range pr.Jobs {
			if pr.Name == r.Problem && (j.Label == r.Strategy || j.Key == r.Key) {
				return pr, j
			}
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
func (e *Evaluator) checkInputs(stored *record.Run, r record.Row, pr *plan.Problem, j *plan.Job) error {
	const cure = "restore them, or run the study again"
	switch {
	case pr.Hash != stored.Problem(r.Problem).Hash:
		return pr.Errorf("the keys or files of %s have changed since the run; %s", pr.Name, cure)
	case e.plan.Blank().Study.Samples.Hash != stored.Study.Samples.Hash:
		return input.Place{File: e.plan.Study.File}.Errorf("the test samples have changed since the run, "+
			"so the model cannot be checked; %s", cure)
	case !slices.ContainsFunc(stored.Plugins, func(p record.Plugin) bool { return p.Hash == j.Plugin().Hash }):
		e.notice("the plugin %s has changed since the run", j.Plugin().Name)
	case j.Key != r.Key:
		e.notice("the settings of %s have changed since the run", j.Label)
	}
	if pr.Folds != nil {
		e.notice("%s was cross-validated, so its models are now trained on all %d points; the run's errors are those of models "+
			"that had fewer", pr.Name, pr.Count())
	}
	for _, warning := range r.Warnings {
		e.notice("%s, %s: warning: %s", r.Problem, r.Strategy, warning)
	}
	return nil
}

// ReadPoints reads the user's points, for each problem. One without parameters has only its single trajectory.
func (e *Evaluator) ReadPoints(file arrays.Source) error {
	for _, pr := range e.plan.Problems {
		if pr.Parameterless() {
			if file.Path != "" {
				e.notice("%s has no parameters, so its single trajectory is evaluated in place of your points", pr.Name)
			}
			e.queries[pr] = [][]float64{pr.Domain.Lo}
			continue
		}
		set, err := points.ReadMarked(file, pr.Domain.Box, pr.Names)
		if err != nil && len(e.plan.Problems) > 1 {
			return fmt.Errorf("%w\nThat is for %s; --problem chooses one of the run's problems", err, pr.Name)
		}
		if err != nil {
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

// Evaluate returns the outputs of each row's model. Those that saved themselves are looked for in runDir.
// Unless states is "", the states of the N-th row go to N.npy in that subfolder.
func (e *Evaluator) Evaluate(
	ctx context.Context, runDir string, folder *output.Folder, states string, display progress.Display,
) ([]*record.Evaluation, error) {
	var all []*record.Evaluation
	for i, r := range e.rows {
		result := &record.Evaluation{Row: r}
		if states != "" {
			result.States = fmt.Sprintf("%s/%d.npy", states, i+1)
		}
		all = append(all, result)
	}
	for _, pr := range e.plan.Problems {
		if err := e.evaluateOn(ctx, pr, all, runDir, folder, display); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// evaluateOn fills in those of the results that are of one problem.
func (e *Evaluator) evaluateOn(
	ctx context.Context, pr *plan.Problem, results []*record.Evaluation, runDir string, folder *output.Folder,
	display progress.Display,
) error {
	b, err := bench.Open(ctx, e.plan.Study, pr.Instance, folder.Path, display)
	if err != nil {
		return err
	}
	defer b.Close()
	for _, result := range results {
		r := result.Row
		if r.Problem != pr.Name {
			continue
		}
		_, j := e.find(r)
		setup := j.Setup(b, io.Discard)
		err := j.Failure
		if err == nil {
			m := storedModel{row: r, setup: setup, runDir: runDir, unchanged: j.Key == r.Key, display: display}
			err = m.lend(ctx, func(built row.Built) error {
				return answer(built, b.Truth.Space(), e.queries[pr], result, folder)
			})
		}
		if err != nil {
			return cmp.Or(context.Cause(ctx), fmt.Errorf("%s, %s: %s", r.Problem, r.Strategy, row.Explain(err, setup.Log)))
		}
		if result.Diverged > 0 {
			display.Printf("%s, %s: the model has no answer at %d of your %d points, whose outputs and states are NaN",
				r.Problem, r.Strategy, result.Diverged, len(result.Outputs))
		}
	}
	return nil
}
