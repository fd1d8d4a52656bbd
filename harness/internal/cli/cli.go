// Package cli is the rombench command: its flags, its output and its exit status.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/terminal"
	"github.com/rombench/rombench/harness/internal/study"
)

// The exit statuses.
const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

var errInterrupted = errors.New("interrupted")

// Main runs the command with the given arguments and returns its exit status.
func Main(args []string, stdout, stderr io.Writer) int {
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer signal.Stop(signals)
	go func() {
		select {
		case <-signals:
			signal.Stop(signals) // a second one ends the process at once
			cancel(errInterrupted)
		case <-ctx.Done():
		}
	}()

	// Whatever goes wrong before a command starts is a matter of usage.
	started := false
	root := &cobra.Command{
		Use:               "rombench",
		Short:             "Compare methods of model reduction on equal terms",
		Version:           machine.Version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{HiddenDefaultCmd: true},
		PersistentPreRun:  func(*cobra.Command, []string) { started = true },
	}
	root.AddCommand(runCommand(), truthCommand(), estimateCommand(), exportCommand(), reportCommand(), evalCommand(),
		compareCommand(), againstCommand(), mergeCommand(), leaderboardCommand(), pluginCommand(), problemCommand())
	root.SetArgs(args)
	output := &checkedWriter{w: stdout}
	if !terminal.Is(stdout) { // A terminal must stay recognisable, and has no disk to fill.
		stdout = output
	}
	root.SetOut(stdout)
	root.SetErr(stderr)
	help := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		cmd.SetOut(terminal.Folding(stdout))
		help(cmd, args)
	})
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil && output.err != nil {
		err = fmt.Errorf("the output is incomplete: %w", output.err)
	}
	if err == nil {
		return 0
	}
	say(cmd, "rombench: %v", err)
	_, isInput := errors.AsType[*input.Error](err)
	// A matrix may pass the checks at the corners and fail at a sample. That is a fault of the input too.
	_, indefinite := errors.AsType[*fem.IndefiniteError](err)
	_, singular := errors.AsType[*fem.SingularError](err)
	switch {
	case !started:
		say(cmd, "Usage: %s\nSee %q.", cmd.UseLine(), cmd.CommandPath()+" --help")
		return exitUsage
	case ctx.Err() != nil:
		return exitInterrupted
	case isInput || indefinite || singular:
		return exitUsage
	}
	return exitFailed
}

// A checkedWriter remembers its first failure, so that no command succeeds with a part of its output lost.
type checkedWriter struct {
	w   io.Writer
	err error
}

func (c *checkedWriter) Write(data []byte) (n int, err error) {
	if c.err == nil {
		n, c.err = c.w.Write(data)
	}
	return n, c.err
}

// say tells the user something that is no result, within the width of the terminal.
func say(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintf(terminal.Folding(cmd.ErrOrStderr()), format+"\n", args...)
}

// studyFlags are shared by the commands that work on a study.
type studyFlags struct {
	out     string
	threads int
	stored  *record.Run // if set, it has the text of the study
}

func (f *studyFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.out, "out", "", "`folder` for the results (default results/STUDY)")
	cmd.Flags().IntVar(&f.threads, "threads", runtime.GOMAXPROCS(0), "threads for the harness and for each plugin")
}

// load fixes the thread count, reads the study and settles on the folder.
func (f *studyFlags) load(name string) (*study.Study, error) {
	if err := checkThreads(f.threads); err != nil {
		return nil, err
	}
	runtime.GOMAXPROCS(f.threads)
	if f.stored != nil {
		return study.Parse(name, f.stored.Study.Source)
	}
	s, err := study.Load(name)
	if err == nil && f.out == "" {
		f.out = filepath.Join("results", s.Name)
	}
	return s, err
}

func checkThreads(threads int) error {
	const most = 1024
	if threads < 1 || threads > most {
		return input.Errorf("--threads must be from 1 to %d; this machine has %d cores", most, runtime.NumCPU())
	}
	return nil
}

func checkRepeats(repeats int) error {
	if repeats < 1 || repeats > study.MaxRepeats {
		return input.Errorf("--repeats must be from 1 to %d", study.MaxRepeats)
	}
	return nil
}

// openFor opens a folder in order to write the named files, and sets aside any that it has.
func openFor(cmd *cobra.Command, dir string, names ...string) (*output.Folder, error) {
	folder, err := output.Open(dir)
	if err != nil {
		return nil, err
	}
	if err := setAside(cmd, folder, names...); err != nil {
		folder.Close()
		return nil, err
	}
	return folder, nil
}

// folderOf returns the folder of a stored run, which may be named by its record.
func folderOf(stored string) string {
	if info, err := os.Stat(stored); err == nil && !info.IsDir() {
		return filepath.Dir(stored)
	}
	return stored
}

// setAside keeps the named files from being overwritten, and says where they went.
func setAside(cmd *cobra.Command, folder *output.Folder, names ...string) error {
	aside, err := folder.SetAside(names...)
	if aside != "" {
		say(cmd, "moved the earlier results in %s to %s", folder.Path, aside)
	}
	return err
}
