package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/run"
)

// sweep runs a plan on a Slurm cluster, and merges and reports what comes back.
func (f *runFlags) sweep(cmd *cobra.Command, plan *run.Plan, folder *output.Folder, old *record.Run, options []string) error {
	if cmd.Flags().Changed("threads") {
		options = slices.Insert(options, 0, fmt.Sprint("--cpus-per-task=", f.threads))
	}
	s := &run.Sweep{Plan: plan, Folder: folder, Options: options, Display: progress.New(cmd.ErrOrStderr())}
	parts, stopped := s.Execute(cmd.Context(), old)
	s.Display.Close()
	if parts == nil {
		return stopped
	}
	joined, err := record.Join(parts)
	if err == nil {
		err = store(folder, joined, readLogs(parts))
	}
	if err != nil {
		return errors.Join(stopped, err)
	}
	if kept, _ := plan.Resume(old); len(kept.Rows) > 0 && len(kept.Rows) < len(joined.Rows) {
		noteMixture(cmd, joined.Machines())
	}
	return conclude(cmd, folder, joined, stopped)
}
