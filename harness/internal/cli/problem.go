package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/problem/kinds"
	"github.com/rombench/rombench/harness/internal/problem/solver"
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
				cmd.PrintErrf("wrote solve.py and study.toml to %s; in that folder, try\n\n    rombench run study.toml\n", args[0])
			}
			return err
		},
	})
	return cmd
}

func listKinds(w io.Writer) {
	for _, kind := range kinds.All {
		hang(w, kind.Name, kind.Summary)
		for _, key := range kind.Keys {
			hang(w, "  "+key.Name, key.Help)
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, `Write kind = "NAME" under [[problem]]. Every kind also takes a name.`)
}

// hang writes a label, and beside it a text that is folded to fit a terminal.
func hang(w io.Writer, label, text string) {
	const indent, width = 14, 80
	line := fmt.Sprintf("%-*s", indent, label)
	for word := range strings.FieldsSeq(text) {
		if len([]rune(line+word)) >= width {
			fmt.Fprintln(w, line)
			line = strings.Repeat(" ", indent)
		}
		line += " " + word
	}
	fmt.Fprintln(w, line)
}
