package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/host"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/shared/wire"
)

func pluginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "plugin", Short: "List, write and check strategies", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(&cobra.Command{
		Use: "list", Short: "List the installed strategies and their options", Args: cobra.NoArgs, RunE: listPlugins,
	})
	return cmd
}

func listPlugins(cmd *cobra.Command, _ []string) error {
	w, names := cmd.OutOrStdout(), host.Installed()
	if len(names) == 0 {
		cmd.PrintErrln(`no plugin is installed; run "go install ./..." in the rombench checkout`)
	}
	for _, name := range names {
		command, err := host.Find(name, ".", input.Place{})
		if err != nil {
			return err
		}
		d, err := describe(cmd.Context(), command)
		if err != nil {
			fmt.Fprintf(w, "%s (%s)\n  broken: %v\n\n", host.Printable(name), host.Printable(command.Path), err)
			continue
		}
		fmt.Fprintf(w, "%s %s (%s)\n  %s\n", host.Printable(name), d.GetVersion(), host.Printable(command.Path), d.GetSummary())
		for _, o := range d.GetOptions() {
			choices := ""
			if len(o.GetChoices()) > 0 {
				choices = " (" + strings.Join(o.GetChoices(), ", ") + ")"
			}
			fmt.Fprintf(w, "    %-22s %s\n", host.Printable(o.GetName()+" = "+host.Default(o).String()), o.GetHelp()+host.Printable(choices))
		}
		fmt.Fprintln(w)
	}
	return context.Cause(cmd.Context())
}

func describe(ctx context.Context, command host.Command) (*wire.Description, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, 10*time.Second, errors.New("no answer in 10 s"))
	defer cancel()
	process, err := host.Start(ctx, command, machine.Memory(), &host.Log{})
	if err != nil {
		return nil, err
	}
	defer process.Close()
	return process.Describe()
}
