package cli

import (
	"cmp"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/against"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/compare"
	"github.com/rombench/rombench/harness/internal/results/paper"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/report"
	"github.com/rombench/rombench/harness/internal/study"
)

type againstFlags struct {
	against.Options
	limitFlags
	out              string
	repeats, threads int
}

func againstCommand() *cobra.Command {
	var f againstFlags
	cmd := &cobra.Command{
		Use: "against REF [STUDY]", Short: "Judge the working tree of a git repository against a commit; exit 1 on a regression",
		Args: cobra.RangeArgs(1, 2),
		Long: "Judge the working tree of a git repository against a commit, in Markdown.\n" +
			"Each side is built in a copy, and runs the study with its own plugins.\n\n" +
			"STUDY is study.toml by default, or the built-in pr if there is no such file.",
		RunE: judging(f.run),
	}
	cmd.Flags().StringVar(&f.Build, "build", "", "shell `command` that builds the plugins, such as 'go build'")
	cmd.Flags().StringVar(&f.Dir, "in", ".", "`folder` of the repository to build in")
	cmd.Flags().StringVar(&f.out, "out", filepath.Join("results", "against"), "`folder` for the runs old and new")
	cmd.Flags().IntVar(&f.repeats, "repeats", 12, "times to run the study on each side")
	cmd.Flags().IntVar(&f.threads, "threads", 1, "threads for the harness and for each plugin")
	f.register(cmd)
	return cmd
}

func (f *againstFlags) studyName(args []string) string {
	if len(args) > 1 {
		return args[1]
	}
	name := filepath.Join(f.Dir, "study.toml")
	if _, err := os.Stat(name); err != nil {
		return "pr"
	}
	return name
}

func (f *againstFlags) run(cmd *cobra.Command, args []string) error {
	limits, err := f.limits()
	if err = cmp.Or(err, checkRepeats(f.repeats), checkThreads(f.threads)); err != nil {
		return err
	}
	f.Ref = args[0]
	f.Progress = cmd.ErrOrStderr()
	if f.Study, err = study.Load(f.studyName(args)); err != nil {
		return err
	}
	pair, err := against.Prepare(cmd.Context(), f.Options)
	if err != nil {
		return err
	}
	defer pair.Close()
	folder, err := output.Open(f.out) // now, so that no measurement is lost for want of it
	if err != nil {
		return err
	}
	defer folder.Close()
	runs, err := pair.Measure(cmd.Context(), f.repeats, f.threads)
	if err != nil {
		return err
	}
	oldDir := filepath.Join(f.out, "old")
	newDir := filepath.Join(f.out, "new")
	before, err := storePooled(cmd, oldDir, runs[0])
	after, other := storePooled(cmd, newDir, runs[1])
	if err = cmp.Or(err, other); err != nil {
		return err
	}
	say(cmd, "results are in %s and %s", oldDir, newDir)
	if pair.OneRombench() { // a change in the time of its truth solver is noise
		for i := range after.Problems {
			after.Problems[i].TruthSeconds = nil
		}
	}
	if err := compare.Comparable(before, after); err != nil {
		return err
	}
	verdict := compare.Runs(before, after, limits)
	if remark := pair.Remark(); remark != "" {
		verdict.Note(remark)
	}
	return pronounce(cmd, verdict)
}

func storePooled(cmd *cobra.Command, out string, parts []record.Part) (*record.Run, error) {
	pooled, err := record.Pool(parts)
	if err != nil {
		return nil, err
	}
	folder, err := storeAnew(cmd, out, pooled)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	return pooled, report.Write(folder, pooled, paper.Table1{})
}
