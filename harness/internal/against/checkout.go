package against

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// A checkout writes the files of a commit, with those of its submodules, to a folder.
type checkout struct {
	folder  string
	scratch string
	// gitDirs has the git folder of the working tree and of each of its submodules, by its path
	// from the top. It has "" for a submodule that is not initialised.
	gitDirs map[string]string
}

// checkOut writes the files of a commit to the folder to.
func (r repository) checkOut(ctx context.Context, commit, to string) error {
	scratch, err := os.MkdirTemp(to, "index")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	c := checkout{folder: to, scratch: scratch, gitDirs: map[string]string{}}
	if err := c.survey(ctx, r, "."); err != nil {
		return err
	}
	return c.write(ctx, ".", c.gitDirs["."], commit)
}

// survey fills gitDirs for what is at a path of the working tree, and below it.
func (c checkout) survey(ctx context.Context, top repository, path string) (err error) {
	r := repository(top.path(path))
	if !r.exists() {
		c.gitDirs[path] = ""
		return nil
	}
	if c.gitDirs[path], err = r.git().run(ctx, "rev-parse", "--absolute-git-dir"); err != nil {
		return err
	}
	links, err := r.git().gitlinks(ctx)
	if err != nil {
		return err
	}
	for _, link := range links {
		if err := c.survey(ctx, top, filepath.Join(path, link.path)); err != nil {
			return err
		}
	}
	return nil
}

// git reads from gitDir, and has a path of the checkout as its working tree. The user's index is left alone.
func (c checkout) git(path, gitDir string) git {
	dir := filepath.Join(c.folder, path)
	return git{dir, []string{"GIT_DIR=" + gitDir, "GIT_WORK_TREE=" + dir, "GIT_INDEX_FILE=" + filepath.Join(c.scratch, "index")}}
}

// write puts a commit from gitDir at a path of the checkout.
func (c checkout) write(ctx context.Context, path, gitDir, commit string) error {
	g := c.git(path, gitDir)
	settings := []string{
		"-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false", "-c", "core.fsmonitor=", "-c",
		"submodule.recurse=false",
	}
	for _, step := range [][]string{{"read-tree", commit}, {"checkout-index", "--all"}} {
		if _, err := g.run(ctx, slices.Concat(settings, step)...); err != nil {
			return err
		}
	}
	links, err := g.gitlinks(ctx)
	if err != nil {
		return err
	}
	for _, link := range links {
		inner := filepath.Join(path, link.path)
		if dir, known := c.gitDirs[inner]; known && dir == "" {
			continue // It is empty in the working tree too.
		}
		candidates := append(retained(ctx, g, gitDir), slices.Sorted(maps.Values(c.gitDirs))...)
		found := slices.IndexFunc(candidates, func(dir string) bool { return c.has(ctx, dir, link.commit) })
		if found < 0 {
			return input.Errorf("the base has the submodule %s at commit %.12s, which this clone lacks; "+
				"fetch it in that submodule, or check out the base once and run git submodule update --init --recursive",
				inner, link.commit)
		}
		if err := c.write(ctx, inner, candidates[found], link.commit); err != nil {
			return err
		}
	}
	return nil
}

// retained lists the folders in which git keeps the submodules of g's working tree, even after they are moved or removed.
func retained(ctx context.Context, g git, gitDir string) (dirs []string) {
	// This fails if the commit names no submodules, and then none is kept by name.
	keys, _ := g.entries(ctx, "config", "--file", ".gitmodules", "--name-only", "--get-regexp", `^submodule\..*\.path$`)
	for _, key := range keys {
		name := strings.TrimSuffix(strings.TrimPrefix(key, "submodule."), ".path")
		dirs = append(dirs, filepath.Join(gitDir, "modules", name))
	}
	return dirs
}

func (c checkout) has(ctx context.Context, gitDir, commit string) bool {
	if gitDir == "" {
		return false
	}
	_, err := c.git(".", gitDir).run(ctx, "cat-file", "-e", commit+"^{commit}")
	return err == nil
}
