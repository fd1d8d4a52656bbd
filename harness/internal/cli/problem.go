package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/problem/kinds"
)

func problemCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "problem", Short: "List the kinds of problem, or start one of your own", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(&cobra.Command{
		Use: "list", Short: "List the kinds of problem and their keys", Args: cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) { listKinds(cmd.OutOrStdout()) },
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
