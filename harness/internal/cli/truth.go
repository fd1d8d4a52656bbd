package cli

import (
	"io"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/cli/bars"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/report"
	"github.com/rombench/rombench/harness/internal/solve"
)

const (
	truthFile  = "truth.csv"
	seriesFile = "series.csv"
	fieldDir   = "fields"
)

type truthFlags struct {
	studyFlags
	fields bool
}

func truthCommand() *cobra.Command {
	var f truthFlags
	cmd := &cobra.Command{
		Use: "truth STUDY", Short: "Solve a study's problems at its samples, and write " + truthFile, Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	cmd.Flags().BoolVar(&f.fields, "fields", false, "also write the samples, times and solutions as .npy, "+
		"and a built-in problem's as VTK, to "+fieldDir+"/N for problem N")
	return cmd
}

func (f *truthFlags) run(cmd *cobra.Command, name string) error {
	s, err := f.load(name)
	if err != nil {
		return err
	}
	instances, err := solve.Instances(s, true)
	if err != nil {
		return err
	}
	folder, err := openFor(cmd, f.out, truthFile, seriesFile, fieldDir)
	if err != nil {
		return err
	}
	defer folder.Close()

	display := bars.New(cmd.ErrOrStderr())
	defer display.Close()
	var solved []*record.Truth
	for i, in := range instances {
		var fields string
		if f.fields {
			fields = filepath.Join(fieldDir, strconv.Itoa(i+1))
		}
		truth, err := solve.Truth(cmd.Context(), in, folder, fields, display)
		if err != nil {
			return err
		}
		solved = append(solved, truth)
		if err := folder.Write(truthFile, func(w io.Writer) error { return report.TruthCSV(w, solved) }); err != nil {
			return err
		}
		if in.Times.Steady() {
			continue
		}
		if err := folder.Write(seriesFile, func(w io.Writer) error { return report.TruthSeriesCSV(w, solved) }); err != nil {
			return err
		}
	}
	display.Close()
	say(cmd, "results are in %s", folder.Path)
	return report.TruthText(cmd.OutOrStdout(), solved)
}
