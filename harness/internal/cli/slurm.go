package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/cli/bars"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/slurm"
)

// onCluster runs a plan on a Slurm cluster, and merges and reports what comes back.
func (f *runFlags) onCluster(
	cmd *cobra.Command, planned *plan.Plan, folder *output.Folder, old *record.Run, options []string,
) error {
	if cmd.Flags().Changed("threads") {
		options = slices.Insert(options, 0, fmt.Sprint("--cpus-per-task=", f.threads))
	}
	display := bars.New(cmd.ErrOrStderr())
	s := &slurm.Array{Plan: planned, Folder: folder, Options: options, Display: display}
	parts, stopped := s.Execute(cmd.Context(), old)
	display.Close()
	if parts == nil {
		return stopped
	}
	joined, err := record.Join(parts)
	if err == nil {
		files := openRowFiles(joined)
		defer files.close()
		err = store(folder, joined, files)
	}
	if err != nil {
		return errors.Join(stopped, err)
	}
	if kept, _ := planned.Resume(old); len(kept.Rows) > 0 && len(kept.Rows) < len(joined.Rows) {
		noteMixture(cmd, joined.Machines())
	}
	return concludeRun(cmd, planned, folder, joined, stopped)
}
