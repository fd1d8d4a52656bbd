package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/cli/bars"
	"github.com/rombench/rombench/harness/internal/evaluate"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/report"
	"github.com/rombench/rombench/harness/internal/study"
)

const (
	evalFile       = "eval.csv"
	evalSeriesFile = "eval-series.csv"
	stateDir       = "states"
)

type evalFlags struct {
	points, problem, strategy, study, out string
	fields                                bool
}

func evalCommand() *cobra.Command {
	var f evalFlags
	cmd := &cobra.Command{
		Use: "eval DIR --points FILE", Short: "Write the outputs of a run's models at your points to " + evalFile,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&f.points, "points", "", "`file` with a point in each row")
	cmd.Flags().StringVar(&f.problem, "problem", "", "only the rows of the problem of this `name`")
	cmd.Flags().StringVar(&f.strategy, "strategy", "", "only the rows of the strategy of this `name`")
	cmd.Flags().StringVar(&f.study, "study", "", "the run's study `file`, if it has moved or the run does not say where it was")
	cmd.Flags().StringVar(&f.out, "out", "", "`folder` for the results (default that of the run)")
	cmd.Flags().BoolVar(&f.fields, "fields", false, "also write the states to "+stateDir+"/N.npy for the N-th model")
	return cmd
}

func (f *evalFlags) run(cmd *cobra.Command, dir string) error {
	stored, err := record.Load(dir)
	if err != nil {
		return err
	}
	stored = stored.Own() // Published rows have no model here.
	rows, err := f.choose(stored.Rows)
	if err != nil {
		return err
	}
	if rows, err = ofFirstFolder(cmd, stored, rows); err != nil {
		return err
	}
	hasParameters := func(r record.Row) bool { return stored.Problem(r.Problem).Parameters > 0 }
	if f.points == "" && slices.ContainsFunc(rows, hasParameters) {
		return input.Errorf("eval needs --points FILE, with a point in each row")
	}
	evaluator, err := f.plan(cmd, stored, rows)
	if err != nil {
		return err
	}
	folder, err := openFor(cmd, cmp.Or(f.out, folderOf(dir)), evalFile, evalSeriesFile, stateDir)
	if err != nil {
		return err
	}
	defer folder.Close()
	for _, notice := range evaluator.Notices {
		say(cmd, "%s", notice)
	}
	display := bars.New(cmd.ErrOrStderr())
	states := ""
	defer display.Close()
	if f.fields {
		states = stateDir
	}
	evaluations, err := evaluator.Evaluate(cmd.Context(), folderOf(dir), folder, states, display)
	if err == nil {
		err = writeEvaluations(folder, evaluations)
	}
	display.Close()
	if err != nil {
		return err
	}
	say(cmd, "results are in %s", folder.Path)
	return report.EvaluationText(cmd.OutOrStdout(), evaluations)
}

func writeEvaluations(folder *output.Folder, evaluations []*record.Evaluation) error {
	err := folder.Write(evalFile, func(w io.Writer) error { return report.EvaluationCSV(w, evaluations) })
	if err != nil || !slices.ContainsFunc(evaluations, func(e *record.Evaluation) bool { return len(e.Times) > 0 }) {
		return err
	}
	return folder.Write(evalSeriesFile, func(w io.Writer) error { return report.EvaluationSeriesCSV(w, evaluations) })
}

// choose returns the rows that the flags name, and that have a model.
func (f *evalFlags) choose(rows []record.Row) ([]record.Row, error) {
	rows, err := named(rows, "problem", f.problem, func(r record.Row) string { return r.Problem })
	if err != nil {
		return nil, err
	}
	label := func(r record.Row) string { return r.Strategy }
	if slices.ContainsFunc(rows, func(r record.Row) bool { return r.Method == f.strategy }) { // with all its sweeps
		label = func(r record.Row) string { return r.Method }
	}
	if rows, err = named(rows, "strategy", f.strategy, label); err != nil {
		return nil, err
	}
	why := "the run has no rows"
	if len(rows) > 0 {
		why = fmt.Sprintf("%s on %s has the status %q", rows[0].Strategy, rows[0].Problem, rows[0].Status.Name())
	}
	rows = slices.DeleteFunc(rows, func(r record.Row) bool { return !r.Scored() })
	if len(rows) == 0 {
		return nil, input.Errorf("there is no model to evaluate: %s; choose a row that is ok", why)
	}
	return rows, nil
}

// ofFirstFolder returns those of some rows that the run has the study of. In a merged run that is the first folder's.
func ofFirstFolder(cmd *cobra.Command, stored *record.Run, rows []record.Row) ([]record.Row, error) {
	isLater := func(r record.Row) bool { return r.Source > 1 }
	i := slices.IndexFunc(rows, isLater)
	if i < 0 {
		return rows, nil
	}
	advice := fmt.Sprintf("%s on %s was merged in from %s; evaluate it in that folder",
		rows[i].Strategy, rows[i].Problem, stored.Sources[rows[i].Source-1].Name)
	if rows = slices.DeleteFunc(rows, isLater); len(rows) == 0 {
		return nil, input.Errorf("%s", advice)
	}
	say(cmd, "only the rows of %s are evaluated: %s", stored.Sources[0].Name, advice)
	return rows, nil
}

// named returns the rows of that name, or all if it is "".
func named(rows []record.Row, flag, want string, name func(record.Row) string) (kept []record.Row, err error) {
	var names []string
	for _, r := range rows {
		if !slices.Contains(names, name(r)) {
			names = append(names, name(r))
		}
		if want == "" || name(r) == want {
			kept = append(kept, r)
		}
	}
	if want != "" && kept == nil {
		err = input.Errorf("--%s: the run has no %[1]s %q; %s", flag, want, input.Suggest(want, names))
	}
	return kept, err
}

// plan takes the study as the run recorded it, unless the user names a file.
func (f *evalFlags) plan(cmd *cobra.Command, stored *record.Run, rows []record.Row) (*evaluate.Evaluator, error) {
	s, edited, err := study.Recall(stored.Study)
	if f.study != "" {
		if s, err = study.Load(f.study); err == nil {
			err = s.Enter(stored.Study.With, stored.Study.WithDir)
		}
	} else if edited {
		say(cmd, "%s has changed since the run, so its recorded text is used", stored.Study.Path)
	}
	var evaluator *evaluate.Evaluator
	if err == nil {
		evaluator, err = evaluate.New(cmd.Context(), s, stored, rows)
	}
	if _, missing := os.Stat(stored.Study.Path); err != nil && missing != nil && f.study == "" {
		return nil, fmt.Errorf("%w\nThe run does not lead to its study file; name that with --study", err)
	} else if err != nil {
		return nil, err
	}
	var file arrays.Source
	if f.points != "" {
		file, _ = arrays.Locate(f.points, ".") // reading it says if it is not there
	}
	return evaluator, evaluator.ReadPoints(file)
}
