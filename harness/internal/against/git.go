package against

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// repositoryVariables tie git to one repository, whatever folder it runs in. Git sets them for its hooks.
var repositoryVariables = []string{
	"GIT_DIR", "GIT_WORK_TREE", "GIT_IMPLICIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_PREFIX",
	"GIT_OBJECT_DIRECTORY", "GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_SHALLOW_FILE", "GIT_GRAFT_FILE",
}

// environ returns the environment without repositoryVariables. With them,
// git would take a submodule, or a side's copy, for the user's repository.
func environ() []string {
	return slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(repositoryVariables, name)
	})
}

// A git is the program, as it runs in a folder.
type git struct {
	dir string
	env []string // beside environ
}

func (g git) run(ctx context.Context, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir = g.dir
	cmd.Env = append(environ(), g.env...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("git: %s", cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
	}
	return strings.TrimSuffix(string(output), "\n"), nil
}

// entries returns what a command prints with -z.
func (g git) entries(ctx context.Context, command string, flags ...string) ([]string, error) {
	output, err := g.run(ctx, append([]string{command, "-z"}, flags...)...)
	return strings.FieldsFunc(output, func(c rune) bool { return c == 0 }), err
}

// A gitlink is the entry of a submodule in an index.
type gitlink struct{ path, commit string }

func (g git) gitlinks(ctx context.Context) ([]gitlink, error) {
	const submoduleMode = "160000"
	entries, err := g.entries(ctx, "ls-files", "--stage")
	var links []gitlink
	for _, entry := range entries {
		stage, path, _ := strings.Cut(entry, "\t")
		if fields := strings.Fields(stage); fields[0] == submoduleMode {
			links = append(links, gitlink{path, fields[1]})
		}
	}
	return links, err
}
