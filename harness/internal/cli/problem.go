package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/input"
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
	}, newProblemCommand())
	return cmd
}

func newProblemCommand() *cobra.Command {
	var from string
	cmd := &cobra.Command{
		Use: "new NAME", Short: "Write a small solver with its study, or a built-in problem, to the folder NAME", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := args[0]
			var err error
			written := "solve.py and study.toml"
			if cmd.Flags().Changed("from") {
				written, err = writeBuiltin(dir, from)
			} else {
				err = writeSolver(dir)
			}
			if err == nil {
				say(cmd, "wrote %s to %s; in that folder, try\n\n    rombench run study.toml", written, dir)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&from, "from", "", "write the study file of the built-in problem `KIND`, to be changed")
	return cmd
}

// writeBuiltin writes the study of a built-in problem, and says what it wrote.
func writeBuiltin(dir, kind string) (written string, err error) {
	files, err := kinds.Files(kind)
	if err != nil {
		return "", err
	}
	written = "study.toml"
	if len(files) > 1 {
		written += " and the files that it reads"
	}
	return written, fillNewFolder(dir, func() error {
		for name, contents := range files {
			if err := os.WriteFile(filepath.Join(dir, name), contents, 0o666); err != nil {
				return err
			}
		}
		return nil
	})
}

func writeSolver(dir string) error {
	files, err := solver.Scaffold()
	if err != nil {
		return err
	}
	return fillNewFolder(dir, func() error { return os.CopyFS(dir, files) })
}

// fillNewFolder makes the folder dir, and removes it again if fill fails.
func fillNewFolder(dir string, fill func() error) error {
	if strings.TrimSpace(dir) == "" {
		return input.Errorf("the folder needs a name, such as my-problem")
	}
	if err := os.Mkdir(dir, 0o755); errors.Is(err, fs.ErrExist) {
		return input.Errorf("%s already exists; choose another name, or move it away", dir)
	} else if err != nil {
		return input.Errorf("cannot make the folder %s (%v); choose another name", dir, errors.Unwrap(err))
	}
	if err := fill(); err != nil {
		return errors.Join(err, os.RemoveAll(dir))
	}
	return nil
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
