package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/results/terminal"
	"github.com/rombench/rombench/harness/internal/strategy/conform"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/strategy/scaffold"
	"github.com/rombench/rombench/shared/wire"
)

func pluginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "plugin", Short: "List, write and check strategies", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(&cobra.Command{
		Use: "list", Short: "List the installed strategies and their options", Args: cobra.NoArgs, RunE: listPlugins,
	}, newPluginCommand(), checkPluginCommand())
	return cmd
}

func newPluginCommand() *cobra.Command {
	var kind scaffold.Kind
	var checkout string
	cmd := &cobra.Command{
		Use: "new NAME", Short: "Write a working strategy, with a test, a study and a GitHub workflow, to the folder NAME",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			steps, err := scaffold.New(args[0], kind, checkout)
			if err == nil {
				say(cmd, "wrote %s; try it with\n\n    %s", args[0], strings.Join(steps, "\n    "))
			}
			return err
		},
	}
	cmd.Flags().StringVar(&kind.Language, "lang", "go", "go or python")
	cmd.Flags().BoolVar(&kind.Time, "time", false, "write a strategy for problems with time")
	cmd.Flags().StringVar(&checkout, "sdk", "", "the rombench `checkout` to take the SDK from (default: look for one)")
	return cmd
}

func checkPluginCommand() *cobra.Command {
	var words []string
	cmd := &cobra.Command{
		Use: "check COMMAND...", Short: "Test that a plugin, given by its command or its name, keeps the protocol",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var options []*document.Value
			for _, word := range words {
				option, err := document.ParseOption(word)
				if err != nil {
					return err
				}
				options = append(options, option)
			}
			command, err := host.Find(strings.TrimPrefix(args[0], "rombench-"), ".", input.Place{})
			if err != nil || len(args) > 1 {
				command, err = host.Resolve(args, ".", input.Place{})
			}
			if err != nil {
				return err
			}
			return conform.Run(cmd.Context(), terminal.Folding(cmd.OutOrStdout()), command, options)
		},
	}
	cmd.Flags().StringArrayVar(&words, "option", nil, "`NAME=VALUE` to check the plugin with; goes before the command")
	cmd.Flags().SetInterspersed(false) // later flags are the plugin's
	return cmd
}

func listPlugins(cmd *cobra.Command, _ []string) error {
	w := terminal.Folding(cmd.OutOrStdout())
	names := host.Installed()
	if len(names) == 0 {
		say(cmd, `no plugin is installed; run "go install ./..." in the rombench checkout`)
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
		fmt.Fprintf(w, "  needs: %v\n", host.Needs(d).Rung())
		if d.GetTime() {
			fmt.Fprintln(w, "  knows of time")
		}
		for _, o := range d.GetOptions() {
			choices := ""
			if len(o.GetChoices()) > 0 {
				choices = " (" + strings.Join(o.GetChoices(), ", ") + ")"
			}
			fmt.Fprintf(w, "    %-21s  %s\n", host.Printable(o.GetName()+" = "+host.Default(o).String()),
				o.GetHelp()+host.Printable(choices))
		}
		fmt.Fprintln(w)
	}
	return context.Cause(cmd.Context())
}

func describe(ctx context.Context, command host.Command) (*wire.Description, error) {
	ctx, cancel := process.WithTimeout(ctx, 10*time.Second, errors.New("no answer in 10 s"))
	defer cancel()
	plugin, err := host.Start(ctx, command, machine.Memory(), &host.Log{})
	if err != nil {
		return nil, err
	}
	defer plugin.Close()
	return plugin.Description(), nil
}
