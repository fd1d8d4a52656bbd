package cli

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/export"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/solve"
)

func exportCommand() *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use: "export STUDY", Short: "Write a study's problems as Matrix Market files, with a study that reads them back",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return runExport(cmd, &f, args[0]) },
	}
	f.register(cmd)
	return cmd
}

func runExport(cmd *cobra.Command, f *studyFlags, name string) error {
	s, err := f.load(name)
	if err != nil {
		return err
	}
	instances, err := solve.Instances(s, false)
	if err != nil {
		return err
	}
	var sensors [][]float64
	if _, probes := instances[0].Prepared.(problem.Prober); s.Estimate.Functionals != nil ||
		s.Estimate.Given && len(instances) == 1 && probes {
		if sensors, err = instances[0].Sensors(s.Estimate.Sensors); err != nil {
			return err
		}
	}
	folder, err := openFor(cmd, f.out, export.StudyFile, export.Dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	logf := func(format string, args ...any) { say(cmd, format, args...) }
	if err := export.Write(s, instances, sensors, folder, logf); err != nil {
		return err
	}
	say(cmd, "wrote %s and the files that it reads", filepath.Join(folder.Path, export.StudyFile))
	return nil
}
