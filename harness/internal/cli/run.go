package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/cli/bars"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/results/paper"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/report"
	"github.com/rombench/rombench/harness/internal/row"
	"github.com/rombench/rombench/harness/internal/run"
	"github.com/rombench/rombench/harness/internal/slurm"
	"github.com/rombench/rombench/harness/internal/study"
)

type runFlags struct {
	studyFlags
	with      []string
	repeats   int
	resume    bool
	shard     string
	slurm     bool
	submitted string
	only      []int
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run STUDY [--with COMMAND] [--slurm [-- SBATCH_OPTION...]]",
		Short: "Run every strategy of a study on every problem",
		Long: "Run every strategy of a study on every problem, and print the table.\n\n" +
			"STUDY is a TOML file or a built-in study: " + strings.Join(study.BuiltIn(), ", ") + ".",
		Args: func(cmd *cobra.Command, args []string) error {
			if f.slurm && cmd.ArgsLenAtDash() == 1 {
				return nil
			}
			return cobra.ExactArgs(1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], args[1:]) },
	}
	f.register(cmd)
	cmd.Flags().StringArrayVar(&f.with, "with", nil,
		"run only the strategy that this `command` starts, and rank it among the study's published rows; may be repeated")
	cmd.Flags().IntVar(&f.repeats, "repeats", 0, "times to measure each row (default: as the study says)")
	cmd.Flags().BoolVar(&f.resume, "resume", false, "keep the rows in the folder that still hold, and run only the others")
	cmd.Flags().StringVar(&f.shard, "shard", "",
		"run only share `I/N` of the problems, counted from 1; join the shares with merge")
	cmd.Flags().BoolVar(&f.slurm, "slurm", false,
		"run each problem as a task of a Slurm job array; what follows -- goes to sbatch")
	cmd.Flags().StringVar(&f.submitted, "submitted", "",
		"for a task of --slurm: run the study that is stored in the folder, with the rombench of this `hash`")
	cmd.Flags().IntSliceVar(&f.only, "only", nil, "for against: run only the strategies at these `positions` in the study")
	cmd.Flag("submitted").Hidden = true
	cmd.Flag("only").Hidden = true
	return cmd
}

// scope checks the flags that say where the study runs.
func (f *runFlags) scope(cmd *cobra.Command, sbatch []string) (scope plan.Scope, err error) {
	sharded := cmd.Flags().Changed("shard")
	switch {
	case sharded && f.slurm:
		err = input.Errorf("--slurm makes the shards itself; remove --shard")
	case sharded:
		scope.Shard, err = record.ParseShard(f.shard)
	case f.slurm:
		scope.Remote = true
		err = slurm.Check(sbatch)
	}
	scope.Ranked = !sharded
	return scope, err
}

// loadStudy reads the study, and applies the flags that change it.
func (f *runFlags) loadStudy(cmd *cobra.Command, name string) (s *study.Study, err error) {
	if f.submitted != "" {
		if f.stored, err = record.Load(f.out); err != nil {
			return nil, err
		}
	}
	if s, err = f.load(name); err != nil {
		return nil, err
	}
	with, dir := f.with, "."
	if f.stored != nil {
		with, dir = f.stored.Study.With, f.stored.Study.WithDir
	}
	if err := s.Enter(with, dir); err != nil {
		return nil, err
	}
	if cmd.Flags().Changed("repeats") {
		if err := checkRepeats(f.repeats); err != nil {
			return nil, err
		}
		s.Repeats = f.repeats
	}
	if f.only != nil {
		var chosen []study.Strategy
		for position, strategy := range s.Strategies {
			if slices.Contains(f.only, position) {
				chosen = append(chosen, strategy)
			}
		}
		s.Strategies = chosen
	}
	return s, nil
}

// run reads and checks the study, runs the rows that the folder lacks, and reports.
func (f *runFlags) run(cmd *cobra.Command, name string, sbatch []string) error {
	scope, err := f.scope(cmd, sbatch)
	if err != nil {
		return err
	}
	s, err := f.loadStudy(cmd, name)
	if err != nil {
		return err
	}
	if scope.Shard.Count > 0 && !cmd.Flags().Changed("out") {
		f.out = filepath.Join(f.out, fmt.Sprintf("shard-%d-of-%d", scope.Shard.Index, scope.Shard.Count))
	}
	planned, err := plan.New(cmd.Context(), s, scope)
	if err != nil {
		return err
	}
	if f.stored != nil {
		if err := slurm.AsSubmitted(planned, f.stored, f.submitted); err != nil {
			return err
		}
	}
	if err := f.checkPublished(cmd, planned); err != nil {
		return err
	}
	folder, err := output.Open(f.out)
	if err != nil {
		return err
	}
	defer folder.Close()
	old, err := f.makeRoom(cmd, planned, folder)
	if err != nil {
		return err
	}
	result, _ := planned.Resume(old) // Without --resume, old is empty.
	for _, line := range planned.Forecasts(result) {
		say(cmd, "%s", line)
	}
	if f.slurm {
		return f.onCluster(cmd, planned, folder, old, sbatch)
	}
	if len(result.Rows) < result.Planned {
		noteMixture(cmd, append(result.Machines(), result.Machine.String()))
	}
	display := bars.New(cmd.ErrOrStderr())
	err = run.Execute(cmd.Context(), planned, result, folder, display)
	display.Close()
	return concludeRun(cmd, planned, folder, result, err)
}

// checkPublished keeps a run from replacing the results that it is ranked among, and says if it will not be ranked.
func (f *runFlags) checkPublished(cmd *cobra.Command, planned *plan.Plan) error {
	s := planned.Study
	switch {
	case sameFolder(folderOf(s.Published.Folder), f.out):
		return s.Published.Errorf("the run would replace the published results in %s; name another folder with --out", f.out)
	case s.Published.Name == "" && f.with != nil:
		say(cmd, "%s has no published rows to rank the strategy among; a study names some with the key published", s.Name)
	case s.Published.Name != "" && planned.Published == nil && f.stored == nil:
		say(cmd, "a shard is not ranked among the published rows; merge the shards, and run the study there with --resume")
	}
	return nil
}

// concludeRun has the published rows, if there are any, join the record of a run before it is reported.
func concludeRun(cmd *cobra.Command, planned *plan.Plan, folder *output.Folder, result *record.Run, stopped error) error {
	if planned.Published == nil {
		return conclude(cmd, folder, result, stopped)
	}
	ranked, err := planned.Rank(result, folder.Path)
	if err == nil {
		err = record.Save(folder, record.File, ranked)
	}
	if err != nil {
		return cmp.Or(stopped, err)
	}
	return conclude(cmd, folder, ranked, stopped)
}

// makeRoom sets aside whatever the run would overwrite, and returns the rows that it may keep.
func (f *runFlags) makeRoom(cmd *cobra.Command, planned *plan.Plan, folder *output.Folder) (*record.Run, error) {
	if err := slurm.CheckIdle(folder); err != nil {
		return nil, err
	}
	if !f.resume {
		return &record.Run{}, setAside(cmd, folder, append(report.Files(), record.File, row.LogDir, record.ModelDir, slurm.ShardDir)...)
	}
	old, err := slurm.Stored(folder)
	if err != nil {
		return nil, err
	}
	display := bars.New(cmd.ErrOrStderr())
	err = planned.Recognise(cmd.Context(), old, folder.Path, display)
	display.Close()
	if err != nil {
		return nil, err
	}
	kept, unused := planned.Resume(old)
	say(cmd, "resuming: %d of %d rows are kept", len(kept.Rows), kept.Planned)
	switch {
	case unused > 0:
		err = setAside(cmd, folder, record.File, slurm.ShardDir)
	case !f.slurm:
		err = setAside(cmd, folder, slurm.ShardDir)
	}
	return old, err
}

// noteMixture says so if a resumed run has times from several machines or thread counts.
func noteMixture(cmd *cobra.Command, machines []string) {
	machines = slices.Compact(slices.Sorted(slices.Values(machines)))
	if len(machines) > 1 {
		say(cmd, "warning: --resume mixes times from different machines or thread counts, which do not compare: %s; "+
			"run without it to measure all rows alike", strings.Join(machines, "; "))
	}
}

// conclude reports a run, even one that stopped early, and returns what its exit status depends on.
// The files come first, since a reader who closes the pipe after the answer ends the process.
func conclude(cmd *cobra.Command, folder *output.Folder, result *record.Run, stopped error) error {
	writeErr := report.Write(folder, result, paper.Table1{})
	if writeErr == nil && result.Study.Published != "" {
		say(cmd, "results are in %s", folder.Path) // The places are the last thing that the user reads.
	}
	printErr := report.Text(cmd.OutOrStdout(), result, paper.Table1{})
	if err := cmp.Or(writeErr, printErr); err != nil {
		return cmp.Or(stopped, err)
	}
	if result.Study.Published == "" {
		say(cmd, "results are in %s", folder.Path)
	}
	result = result.Own()
	failures := result.Failures()
	switch {
	case errors.Is(stopped, errInterrupted):
		return fmt.Errorf("%w after %d of %d rows; go on with --resume", stopped, len(result.Rows), result.Planned)
	case stopped == nil && failures > 0:
		return fmt.Errorf("%d of %d rows failed", failures, len(result.Rows))
	}
	return stopped
}
