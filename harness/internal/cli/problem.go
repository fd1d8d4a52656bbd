package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/problem/kinds"
	"github.com/rombench/rombench/harness/internal/problem/solver"
	"github.com/rombench/rombench/harness/internal/results/terminal"
)

func problemCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "problem", Short: "List the kinds of problem, or start one of your own", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(&cobra.Command{
		Use: "list", Short: "List the kinds of problem and their keys", Args: cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) { listKinds(cmd.OutOrStdout()) },
	}, &cobra.Command{
		Use: "new NAME", Short: "Write a small solver, with a study that runs it, to the folder NAME", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := solver.Scaffold(args[0])
			if err == nil {
				say(cmd, "wrote solve.py and study.toml to %s; in that folder, try\n\n    rombench run study.toml", args[0])
			}
			return err
		},
	})
	return cmd
}

func listKinds(w io.Writer) {
	width := min(terminal.Width(w), 80)
	hang := func(label, text string) { fmt.Fprintln(w, terminal.Fold(fmt.Sprintf("%-13s  %s", label, text), width)) }
	for _, kind := range kinds.All {
		hang(kind.Name, kind.Summary)
		for _, key := range kind.Keys {
			hang("  "+key.Name, key.Help)
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, terminal.Fold(`Write kind = "NAME" under [[problem]]. Every kind also takes a name.`, width))
}
