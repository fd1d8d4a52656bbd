package against

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/rombench/rombench/harness/internal/input"
)

// A repository is the top folder of a working tree of git's. Its methods write nothing in it, and nothing in its .git.
type repository string

// findRepository returns the repository that a folder is in.
func findRepository(ctx context.Context, dir string) (repository, error) {
	if _, err := exec.LookPath("git"); err != nil {
		return "", input.Errorf("against needs git, which is not on PATH; install it, or judge two stored runs with compare")
	}
	top, err := repository(dir).git().run(ctx, "rev-parse", "--show-toplevel")
	if err != nil {
		return "", input.Errorf("%s is in no working tree of git's (%v); commit the plugin to a repository, "+
			"and run against there", dir, err)
	}
	return repository(top), nil
}

func (r repository) git() git { return git{dir: string(r)} }

func (r repository) path(name string) string { return filepath.Join(string(r), name) }

// exists reports whether the folder is the top of a repository, which that of a submodule is only once it is initialised.
func (r repository) exists() bool {
	_, err := os.Stat(r.path(".git"))
	return err == nil
}

// commit returns the hash of the commit that ref names.
func (r repository) commit(ctx context.Context, ref string) (string, error) {
	if strings.HasPrefix(ref, "-") {
		return "", input.Errorf("%q is no commit; name one such as main or HEAD~1", ref)
	}
	hash, err := r.git().run(ctx, "rev-parse", "--verify", "--quiet", ref+"^{commit}")
	if err == nil {
		return hash, nil
	}
	cure := "name one such as main or HEAD~1"
	if shallow, _ := r.git().run(ctx, "rev-parse", "--is-shallow-repository"); shallow == "true" {
		cure = "this clone is shallow, so fetch more of its history first"
	}
	return "", input.Errorf("%q is no commit of the repository in %s; %s", ref, r, cure)
}

// copyTo copies the working tree as it is, but for what git ignores, to the folder to.
func (r repository) copyTo(ctx context.Context, to string) error {
	names, err := r.git().entries(ctx, "ls-files", "--cached", "--others", "--exclude-standard")
	if err != nil {
		return err
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) { // A file in conflict is listed once for each version.
		path := r.path(name)
		if within(to, path) {
			continue // TMPDIR is in the working tree.
		}
		info, err := os.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR):
			continue // It was deleted.
		case err != nil:
			return err
		case info.IsDir() && repository(path).exists():
			err = repository(path).copyTo(ctx, filepath.Join(to, name))
		default:
			err = copyFile(path, filepath.Join(to, name), info.Mode())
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
	names, err := r.git().entries(ctx, "ls-files", "--others", "--ignored", "--exclude-standard", "--directory")
	for i, name := range names {
		names[i] = r.path(name)
	}
	return names, err
}
