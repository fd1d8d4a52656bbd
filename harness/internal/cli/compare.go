package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/results/compare"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/terminal"
)

// limitFlags are shared by the commands that give a verdict.
type limitFlags struct {
	threshold string
	alpha     float64
}

func (f *limitFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.threshold, "threshold", "15%", "the least slowdown, in `percent`, that is a regression")
	cmd.Flags().Float64Var(&f.alpha, "alpha", 0.01, "the p-value below which a change in time is significant")
}

func (f *limitFlags) limits() (compare.Limits, error) {
	// A bare 0.2 could mean a fifth or a five-hundredth.
	number, marked := strings.CutSuffix(f.threshold, "%")
	percent, err := strconv.ParseFloat(number, 64)
	switch {
	case err != nil || !(percent >= 0) || !marked && percent > 0 && percent < 1:
		err = input.Errorf("--threshold %s is not clearly a percentage; write it as in 20%%", f.threshold)
	case !(f.alpha > 0 && f.alpha <= 1):
		err = input.Errorf("--alpha must be above 0 and at most 1, such as 0.05")
	}
	return compare.Limits{Threshold: percent / 100, Alpha: f.alpha}, err
}

func compareCommand() *cobra.Command {
	var f limitFlags
	cmd := &cobra.Command{
		Use: "compare OLD_DIR NEW_DIR", Short: "Judge one run against another; exit 1 on a regression", Args: cobra.ExactArgs(2),
		RunE: judging(func(cmd *cobra.Command, args []string) error {
			limits, err := f.limits()
			if err != nil {
				return err
			}
			parts, err := loadParts(args)
			if err != nil {
				return err
			}
			leavePublishedOut(parts)
			if err := compare.Comparable(parts[0].Run, parts[1].Run); err != nil {
				return err
			}
			return pronounce(cmd, compare.Runs(parts[0].Run, parts[1].Run, limits))
		}),
	}
	f.register(cmd)
	return cmd
}

var errRegressed = errors.New("the new run has regressed")

// judging keeps status 1 for a regression, by which scripts know one. Any other failure of the command gets status 2.
func judging(run func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := run(cmd, args)
		if err == nil || errors.Is(err, errRegressed) {
			return err
		}
		return &input.Error{Message: err.Error(), Cause: err}
	}
}

// pronounce prints a verdict, and returns what the exit status depends on.
func pronounce(cmd *cobra.Command, c *compare.Comparison) error {
	write := c.Markdown
	if terminal.Is(cmd.OutOrStdout()) {
		write = c.Text
	}
	if err := write(cmd.OutOrStdout()); err != nil || c.Regressions() == 0 {
		return err
	}
	return errRegressed
}

func loadParts(dirs []string) ([]record.Part, error) {
	var parts []record.Part
	for _, dir := range dirs {
		run, err := record.Load(dir)
		if err != nil {
			return nil, err
		}
		parts = append(parts, record.Part{Dir: dir, Run: run})
	}
	return parts, nil
}

// leavePublishedOut keeps only the rows that each part has measured.
func leavePublishedOut(parts []record.Part) {
	for i, part := range parts {
		parts[i].Run = part.Own()
	}
}
