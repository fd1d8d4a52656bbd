package cli

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/paper"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/report"
	"github.com/rombench/rombench/harness/internal/results/table"
)

type reportFlags struct {
	strategies, problems, names []string
	out                         string
}

func reportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Render a stored run again, or a part of it",
		Example: "  rombench report results/suite --strategy pod --strategy greedy --problem advection \\\n" +
			"    --name pod=POD --name 'advection mesh=64=Advection' --out for-paper",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringArrayVar(&f.strategies, "strategy", nil, "keep the strategy of this `name`; may be repeated (default: all)")
	cmd.Flags().StringArrayVar(&f.problems, "problem", nil, "keep the problem of this `name`; may be repeated (default: all)")
	cmd.Flags().StringArrayVar(&f.names, "name", nil, "print a strategy or a problem under another name, given as `OLD=NEW`; may be repeated")
	cmd.Flags().StringVar(&f.out, "out", "", "`folder` for the report (default DIR); the other flags need one apart from DIR")
	return cmd
}

func (f *reportFlags) run(cmd *cobra.Command, dir string) error {
	stored, err := record.Load(dir)
	if err != nil {
		return err
	}
	part, err := stored.Select(f.strategies, f.problems)
	if err != nil {
		return err
	}
	names, err := stored.ParseNames(f.names)
	if err != nil {
		return err
	}
	printed, err := part.Renamed(names)
	if err != nil {
		return err
	}
	var folder *output.Folder
	dir = folderOf(dir)
	switch {
	case f.out != "" && !sameFolder(f.out, dir):
		for i := range part.Rows {
			part.Rows[i].Folder = dir
		}
		folder, err = storeAnew(cmd, f.out, part)
	case len(f.strategies)+len(f.problems)+len(f.names) > 0:
		return input.Errorf("this would replace the report of the whole run in %s; name another folder with --out", dir)
	default:
		folder, err = output.Open(dir)
	}
	publication := underStudyNames{run: part}
	if err == nil {
		defer folder.Close()
		err = report.Write(folder, printed, publication)
	}
	return cmp.Or(err, report.Text(cmd.OutOrStdout(), printed, publication))
}

func sameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// underStudyNames compares a run with the paper under the names of its study, by which the paper's rows are found.
type underStudyNames struct {
	paper.Table1
	run *record.Run
}

func (u underStudyNames) Compare(*record.Run) (title, caption string, t *table.Table) {
	return u.Table1.Compare(u.run)
}
