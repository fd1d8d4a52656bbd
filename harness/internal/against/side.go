package against

import (
	"cmp"
	"context"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/study"
)

// A side is one of the two versions.
type side struct {
	*tree
	name     string            // as messages call it
	programs map[string]string // the paths of those that it built or holds, by name
	cache    string            // the folder in which the user's solvers keep their solutions
}

// execute runs a program to its end, and leaves nothing of it running. It returns the end of its output.
func execute(ctx context.Context, name string, cmd *exec.Cmd) (tail string, err error) {
	group, err := process.NewGroup(name, "")
	if err != nil {
		return "", err
	}
	defer group.Close()
	var log process.Log
	cmd.Stdout, cmd.Stderr = &log, &log
	if err := group.Start(cmd); err != nil {
		return "", err
	}
	select { // to watch its memory would disturb its times
	case <-ctx.Done():
		return "", context.Cause(ctx)
	case <-group.Exited():
	}
	if !cmd.ProcessState.Success() {
		err = group.Ending()
	}
	return log.Tail(), err
}

// build runs a command line in the side's counterpart of the folder dir.
func (s *side) build(ctx context.Context, line, dir string) error {
	cmd := exec.Command("/bin/sh", "-c", line)
	cmd.Dir = s.at(dir)
	cmd.Env = environ()
	if !s.owns(cmd.Dir) {
		return input.Errorf("%s has no folder %s to build in; run against in a folder that both sides have", s.name, dir)
	}
	if tail, err := execute(ctx, "--build", cmd); err != nil {
		return cmp.Or(context.Cause(ctx), input.Errorf("%s does not build: %v; it is built in a copy, "+
			"without the files that git ignores\n%s", s.name, err, tail))
	}
	return nil
}

// rombench returns the side's own, if it has one.
func (s *side) rombench() string {
	if path := s.programs["rombench"]; s.owns(path) {
		return path
	}
	return ""
}

// find returns the command that the side has for a strategy of a study in the folder dir.
func (s *side) find(strategy *study.Strategy, dir string) (host.Command, error) {
	if strategy.Command != nil {
		return host.Resolve(strategy.Command, s.at(dir), strategy.Place)
	}
	if path := s.programs["rombench-"+strategy.Plugin]; path != "" {
		return host.Command{Path: path, Dir: s.at(dir)}, nil
	}
	return host.Find(strategy.Plugin, s.at(dir), strategy.Place)
}

// files lists what a command may run: its program, and the scripts and modules that it names.
func files(c host.Command) []string {
	paths := []string{c.Path}
	for _, name := range mentions(c.Args) {
		paths = append(paths, locate(name, c.Dir))
	}
	return paths
}

func locate(name, dir string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

// mentions lists the paths that the words of a command may stand for, as in python3 -m a.b or sh -c 'exec ./a'.
func mentions(words []string) (paths []string) {
	for _, word := range slices.Concat(words, strings.Fields(strings.Join(words, " "))) {
		paths = append(paths, word)
		if !strings.Contains(word, "/") && !strings.HasPrefix(word, ".") {
			module := strings.ReplaceAll(word, ".", "/")
			paths = append(paths, module, module+".py")
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}

// environment makes the side find its own plugins and Python modules first, and the plugins in the folder bundled at last.
func (s *side) environment(bundled string) []string {
	var plugins []string
	for _, name := range slices.Sorted(maps.Keys(s.programs)) {
		plugins = append(plugins, filepath.Dir(s.programs[name]))
	}
	plugins = append(slices.Compact(plugins), os.Getenv("ROMBENCH_PLUGINS"), bundled)
	modules := filepath.SplitList(os.Getenv("PYTHONPATH"))
	for i, folder := range modules {
		if own := s.at(resolved(folder)); filepath.IsAbs(folder) && s.owns(own) {
			modules[i] = own
		}
	}
	return append(environ(),
		"ROMBENCH_PLUGINS="+strings.Join(plugins, ":"),
		"PYTHONPATH="+strings.Join(modules, ":"),
		"ROMBENCH_CACHE="+s.cache)
}

// run measures a study once, into the folder out.
func (s *side) run(ctx context.Context, study, out string, flags []string) (*record.Run, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(cmp.Or(s.rombench(), self), slices.Concat([]string{"run", "--repeats", "1", "--out",
		out}, flags, []string{"--", study})...)
	cmd.Env = s.environment(filepath.Dir(self))
	tail, failure := execute(ctx, "rombench", cmd)
	// A row that failed is a result, for the comparison to show.
	run, err := record.Load(out)
	if err == nil && len(run.Rows) == run.Planned {
		return run.Own(), nil
	}
	tail = strings.ReplaceAll(tail, s.root.Name(), "")
	return nil, cmp.Or(context.Cause(ctx), input.Errorf("%s cannot run the study: %v\n%s", s.name, cmp.Or(failure, err), tail))
}
