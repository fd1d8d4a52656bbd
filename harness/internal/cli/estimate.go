package cli

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/cli/bars"
	"github.com/rombench/rombench/harness/internal/estimation"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/report"
)

func estimateCommand() *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use: "estimate STUDY", Short: "Recover states from measurements with each strategy's library", Args: cobra.ExactArgs(1),
		Long: "Recover states from measurements with each strategy's library.\n\nThe built-in study \"estimation\" gives the " +
			"paper's figures 4.3 and 4.4.",
		RunE: func(cmd *cobra.Command, args []string) error { return estimate(cmd, &f, args[0]) },
	}
	f.register(cmd)
	return cmd
}

func estimate(cmd *cobra.Command, f *studyFlags, name string) error {
	s, err := f.load(name)
	if err != nil {
		return err
	}
	planned, err := plan.New(cmd.Context(), s, plan.Scope{})
	if err != nil {
		return err
	}
	checked, err := estimation.New(planned)
	if err != nil {
		return err
	}
	folder, err := openFor(cmd, f.out, append(slices.Clone(report.EstimateFiles), record.EstimateFile)...)
	if err != nil {
		return err
	}
	defer folder.Close()
	display := bars.New(cmd.ErrOrStderr())
	result, stopped := checked.Execute(cmd.Context(), folder, display)
	display.Close()
	if err := cmp.Or(stopped, report.WriteEstimate(cmd.OutOrStdout(), folder, result)); err != nil {
		return err
	}
	say(cmd, "results are in %s", folder.Path)
	if slices.ContainsFunc(result.Rows, func(r record.Estimate) bool { return r.Status == record.Failed }) {
		return errors.New("a strategy failed")
	}
	return nil
}
