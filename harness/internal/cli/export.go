package cli

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/run"
)

func exportCommand() *cobra.Command {
	var f studyFlags
	cmd := &cobra.Command{
		Use: "export STUDY", Short: "Write a study's problems as Matrix Market files, with a study that reads them back",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return export(cmd, &f, args[0]) },
	}
	f.register(cmd)
	return cmd
}

func export(cmd *cobra.Command, f *studyFlags, name string) error {
	s, err := f.load(name)
	if err != nil {
		return err
	}
	instances, err := run.Instances(s)
	if err != nil {
		return err
	}
	var sensors [][]float64
	if _, probes := instances[0].Definition.(problem.Prober); s.Estimate.Functionals != nil ||
		s.Estimate.Given && len(instances) == 1 && probes {
		if sensors, err = instances[0].Sensors(s.Estimate.Sensors); err != nil {
			return err
		}
	}
	folder, err := openFor(cmd, f.out, run.ExportStudy, run.ExportDir)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := run.Export(s, instances, sensors, folder); err != nil {
		return err
	}
	say(cmd, "wrote %s and the files that it reads", filepath.Join(folder.Path, run.ExportStudy))
	return nil
}
