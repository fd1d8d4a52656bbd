// Package host runs plugins: it finds them, starts and watches their processes,
// serves them the truth solver, and checks all that they answer.
package host

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/program"
	"github.com/rombench/rombench/harness/internal/machine/process"
)

const prefix = "rombench-"

// Command starts a plugin.
type Command = program.Command

// searchPath lists where plugins are looked for, in order.
func searchPath() []string {
	dirs := filepath.SplitList(os.Getenv("ROMBENCH_PLUGINS"))
	if self, err := os.Executable(); err == nil {
		dirs = append(dirs, filepath.Dir(self))
	}
	dirs = append(dirs, filepath.SplitList(os.Getenv("PATH"))...)
	return slices.DeleteFunc(dirs, func(dir string) bool { return dir == "" })
}

// Installed returns the names of the plugins that Find can find, sorted.
func Installed() []string {
	var names []string
	for _, dir := range searchPath() {
		entries, _ := os.ReadDir(dir) // a folder on PATH need not exist
		for _, entry := range entries {
			if name, ok := strings.CutPrefix(entry.Name(), prefix); ok &&
				process.Executable(filepath.Join(dir, entry.Name())) != "" {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Find returns the command of an installed plugin, to be run in dir. Its faults are reported at place.
func Find(name, dir string, place input.Place) (Command, error) {
	for _, folder := range searchPath() {
		if path := process.Executable(filepath.Join(folder, prefix+name)); path != "" && filepath.Base(name) == name {
			return Command{Path: path, Dir: dir}, nil
		}
	}
	cure := `none is installed; run "go install ./..." in the rombench checkout`
	if installed := Installed(); len(installed) > 0 {
		cure = input.Suggest(name, installed)
	}
	return Command{}, place.Errorf("unknown strategy %q: there is no %s%[1]s in ROMBENCH_PLUGINS, "+
		"beside rombench or on PATH; %[3]s", name, prefix, cure)
}

// Resolve returns the command for the words of a command line whose paths are relative to dir.
func Resolve(words []string, dir string, place input.Place) (Command, error) {
	path, err := process.Locate(words[0], dir)
	if err != nil {
		return Command{}, place.Errorf("%v", err)
	}
	return Command{Path: path, Args: words[1:], Dir: dir}, nil
}

var pluginName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,63}$`)

// ValidName reports whether name suits a plugin: its executable, its folder and its rows.
func ValidName(name string) bool { return pluginName.MatchString(name) }
