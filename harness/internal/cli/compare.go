package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/results/compare"
	"github.com/rombench/rombench/harness/internal/results/record"
)

func compareCommand() *cobra.Command {
	var limits compare.Limits
	var threshold string
	cmd := &cobra.Command{
		Use: "compare OLD_DIR NEW_DIR", Short: "Judge one run against another, in Markdown; exit 1 on a regression", Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			// A bare 0.2 could mean a fifth or a five-hundredth.
			number, marked := strings.CutSuffix(threshold, "%")
			percent, err := strconv.ParseFloat(number, 64)
			if limits.Threshold = percent / 100; err != nil || !(percent >= 0) || !marked && percent > 0 && percent < 1 {
				return input.Errorf("--threshold %s is not clearly a percentage; write it as in 20%%", threshold)
			}
			if !(limits.Alpha > 0 && limits.Alpha <= 1) {
				return input.Errorf("--alpha must be above 0 and at most 1, such as 0.05")
			}
			parts, err := loadParts(args)
			if err != nil {
				return err
			}
			c := compare.Runs(parts[0].Run, parts[1].Run, limits)
			if err := c.Markdown(cmd.OutOrStdout()); err != nil || c.Regressions() == 0 {
				return err
			}
			return errors.New("the new run has regressed")
		},
	}
	cmd.Flags().StringVar(&threshold, "threshold", "15%", "the least slowdown, in `percent`, that is a regression")
	cmd.Flags().Float64Var(&limits.Alpha, "alpha", 0.01, "the p-value below which a change in time is significant")
	return cmd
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
