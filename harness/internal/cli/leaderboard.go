package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/cli/bars"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/results/leaderboard"
	"github.com/rombench/rombench/harness/internal/results/published"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/run"
	"github.com/rombench/rombench/harness/internal/study"
)

// checkoutResults is where the published runs are. The commands of entries start in the folder above it.
const checkoutResults published.Results = "results"

func leaderboardCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "leaderboard", Short: "Write results/" + leaderboard.File + " from the published runs of a checkout",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return writeLeaderboard(cmd) },
	}
	cmd.AddCommand(&cobra.Command{
		Use: "add DIR", Short: "Add a run that was made with --with to the published entries", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return addEntry(cmd, args[0]) },
	}, &cobra.Command{
		Use: "check [ENTRY...]", Short: "Run the commands of entries again, and compare their errors",
		Long: "Run the commands of entries again, and compare their errors. " +
			"ENTRY is a folder such as results/entries/NAME/suite; by default all are checked.\n\n" +
			"An entry's command runs with your rights, so read it and its code first.",
		RunE: checkEntries,
	})
	return cmd
}

func writeLeaderboard(cmd *cobra.Command) error {
	runs, err := checkoutResults.Read()
	if err != nil {
		return err
	}
	folder, err := output.Open(string(checkoutResults))
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := leaderboard.Write(folder, runs); err != nil {
		return err
	}
	say(cmd, "wrote %s and %s in %s", leaderboard.File, leaderboard.PictureFile, folder.Path)
	return nil
}

func addEntry(cmd *cobra.Command, from string) error {
	entry, dir, err := checkoutResults.Entry(from)
	if err != nil {
		return err
	}
	folder, err := openFor(cmd, dir, record.File)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := record.Save(folder, record.File, entry); err != nil {
		return err
	}
	say(cmd, "the entry is in %s", folder.Path)
	return writeLeaderboard(cmd)
}

func checkEntries(cmd *cobra.Command, folders []string) error {
	if _, err := checkoutResults.Runs(); err != nil {
		return err
	}
	if len(folders) == 0 {
		folders = checkoutResults.Entries()
	}
	wrong := 0
	for _, folder := range folders {
		discrepancies, err := checkEntry(cmd, folder)
		if err != nil {
			return err
		}
		if discrepancies == nil {
			discrepancies = []string{"every row is reproduced"}
		} else {
			wrong++
		}
		for _, line := range discrepancies {
			fmt.Fprintln(cmd.OutOrStdout(), table.OneLine(folder+": "+line))
		}
	}
	if wrong > 0 {
		return fmt.Errorf("%d of %d entries are not reproduced; run and add them again, "+
			"and seed every random draw from the task's seed", wrong, len(folders))
	}
	say(cmd, "entries checked: %d", len(folders))
	return nil
}

// checkEntry runs an entry's command on the published study. It takes nothing else from the entry, which may say anything.
func checkEntry(cmd *cobra.Command, dir string) (discrepancies []string, err error) {
	entry, err := record.Load(dir)
	if err != nil {
		return nil, err
	}
	stored, err := checkoutResults.StudyOf(dir, entry)
	if err != nil {
		return nil, err
	}
	s, _, err := study.Recall(stored)
	if err != nil {
		return nil, err
	}
	s.Repeats = 1
	planned, err := plan.New(cmd.Context(), s, plan.Scope{})
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "rombench-check")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	folder, err := output.Open(scratch)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	display := bars.New(cmd.ErrOrStderr())
	defer display.Close()
	again := planned.Blank()
	if err := run.Execute(cmd.Context(), planned, again, folder, display); err != nil {
		return nil, err
	}
	return published.Discrepancies(entry, again), nil
}
