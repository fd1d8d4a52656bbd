package against

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// A repository is the top folder of a working tree of git's. Nothing in it is ever written, and nothing in its .git.
type repository string

// findRepository returns the repository that a folder is in.
func findRepository(ctx context.Context, dir string) (repository, error) {
	if _, err := exec.LookPath("git"); err != nil {
		return "", input.Errorf("against needs git, which is not on PATH; install it, or judge two stored runs with compare")
	}
	top, err := repository(dir).git(ctx, nil, "rev-parse", "--show-toplevel")
	if err != nil {
		return "", input.Errorf("%s is in no working tree of git's (%v); commit the plugin to a repository, and run against there", dir, err)
	}
	return repository(top), nil
}

func (r repository) git(ctx context.Context, env []string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir, cmd.Stderr = string(r), &stderr
	cmd.Env = append(cmd.Environ(), env...)
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("git: %s", cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
	}
	return strings.TrimSuffix(string(output), "\n"), nil
}

// list returns the entries that git ls-files prints.
func (r repository) list(ctx context.Context, env []string, flags ...string) ([]string, error) {
	output, err := r.git(ctx, env, append([]string{"ls-files", "-z"}, flags...)...)
	return strings.FieldsFunc(output, func(c rune) bool { return c == 0 }), err
}

func (r repository) path(name string) string { return filepath.Join(string(r), name) }

// exists reports whether the folder is the top of a repository, which that of a submodule is only once it is initialised.
func (r repository) exists() bool {
	_, err := os.Stat(r.path(".git"))
	return err == nil
}

// commit returns the hash of the commit that ref names.
func (r repository) commit(ctx context.Context, ref string) (string, error) {
	hash, err := r.git(ctx, nil, "rev-parse", "--verify", "--quiet", "--end-of-options", ref+"^{commit}")
	if err == nil {
		return hash, nil
	}
	cure := "name one such as main or HEAD~1"
	if shallow, _ := r.git(ctx, nil, "rev-parse", "--is-shallow-repository"); shallow == "true" {
		cure = "this clone is shallow, so fetch more of its history first"
	}
	return "", input.Errorf("%q is no commit of the repository in %s; %s", ref, r, cure)
}

// checkOut writes the files of a commit, with those of its submodules, to the folder to.
func (r repository) checkOut(ctx context.Context, commit, to string) error {
	scratch, err := os.MkdirTemp(to, "index")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	env := []string{"GIT_INDEX_FILE=" + filepath.Join(scratch, "index")}
	for _, step := range [][]string{{"read-tree", commit}, {"checkout-index", "--all", "--prefix=" + to + "/"}} {
		if _, err := r.git(ctx, env, append([]string{"-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false"}, step...)...); err != nil {
			return err
		}
	}
	entries, err := r.list(ctx, env, "--stage")
	for _, entry := range entries {
		stage, name, _ := strings.Cut(entry, "\t")
		const submodule = "160000"
		if fields, inner := strings.Fields(stage), repository(r.path(name)); fields[0] == submodule && inner.exists() {
			err = errors.Join(err, inner.checkOut(ctx, fields[1], filepath.Join(to, name)))
		}
	}
	return err
}

// copyTo copies the working tree as it is, but for what git ignores, to the folder to.
func (r repository) copyTo(ctx context.Context, to string) error {
	names, err := r.list(ctx, nil, "--cached", "--others", "--exclude-standard", "--deduplicate")
	if err != nil {
		return err
	}
	for _, name := range names {
		if inner := repository(r.path(name)); strings.HasPrefix(to, string(inner)+"/") {
			continue // TMPDIR is in the working tree
		} else if info, failure := os.Lstat(string(inner)); failure != nil {
			continue // it was deleted
		} else if info.IsDir() && inner.exists() {
			err = inner.copyTo(ctx, filepath.Join(to, name))
		} else {
			err = copyFile(string(inner), filepath.Join(to, name), info.Mode())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func copyFile(from, to string, mode fs.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o755); err != nil {
		return err
	}
	if target, err := os.Readlink(from); err == nil {
		return os.Symlink(target, to)
	} else if !mode.IsRegular() {
		return nil
	}
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	file, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode.Perm())
	if err != nil {
		return err
	}
	_, err = io.Copy(file, source)
	return errors.Join(err, file.Close())
}

// ignored returns the paths of the files and the whole folders that git ignores.
func (r repository) ignored(ctx context.Context) ([]string, error) {
	names, err := r.list(ctx, nil, "--others", "--ignored", "--exclude-standard", "--directory")
	for i, name := range names {
		names[i] = r.path(name)
	}
	return names, err
}
