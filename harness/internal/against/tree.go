package against

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/machine/process"
)

// A tree is a private likeness of the file system, in which one version of the repository has
// the place of the working tree. So a relative path means in it what it means to the user, even
// one that leaves the repository. Its methods take the absolute paths that the user has.
type tree struct {
	root *os.Root // no write through it follows a link to the user's files
	repository
}

// newTree makes a tree in the new folder dir, with an empty repository. The folders on the way to
// that, and to the folder studies, are its own. All else that they hold is linked to the user's.
func newTree(dir string, r repository, studies string) (*tree, error) {
	if err := errors.Join(os.MkdirAll(filepath.Join(dir, string(r)), 0o755), os.MkdirAll(filepath.Join(dir, studies),
		0o755)); err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	t := &tree{root, r}
	for _, folder := range slices.Concat(lineage(string(r)), lineage(studies)) {
		if within(folder, string(r)) {
			continue
		}
		entries, _ := os.ReadDir(folder) // others' folders may be closed to the user
		for _, entry := range entries {
			if entry.Name() != ".git" {
				t.lend(filepath.Join(folder, entry.Name()))
			}
		}
	}
	return t, nil
}

// lineage lists the folders above an absolute path, from the top, and then the path.
func lineage(path string) []string {
	if parent := filepath.Dir(path); parent != path {
		return append(lineage(parent), path)
	}
	return []string{path}
}

func within(path, dir string) bool { return slices.Contains(lineage(path), dir) }

// resolved returns a path without its links, or as it is if it leads nowhere.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// at returns the tree's counterpart of a path.
func (t *tree) at(path string) string { return filepath.Join(t.root.Name(), path) }

// top returns the folder of the tree's version of the repository.
func (t *tree) top() string { return t.at(string(t.repository)) }

// owns reports whether a file on disk, links followed, is of the tree's version of the repository.
func (t *tree) owns(file string) bool {
	target, err := filepath.EvalSymlinks(file)
	return err == nil && within(target, t.top())
}

// lend links a file or a folder of the user's into the tree, and reports whether its place was free.
func (t *tree) lend(path string) bool {
	return t.root.MkdirAll("."+filepath.Dir(path), 0o755) == nil && t.root.Symlink(path, "."+path) == nil
}

// clear makes room for a file.
func (t *tree) clear(path string) error {
	return errors.Join(t.root.MkdirAll("."+filepath.Dir(path), 0o755), t.root.RemoveAll("."+path))
}

// write puts a text in the place of whatever is at path.
func (t *tree) write(path, text string) error {
	if err := t.clear(path); err != nil {
		return err
	}
	return t.root.WriteFile("."+path, []byte(text), 0o644)
}

// share makes a file or a folder the same as in another tree.
func (t *tree) share(path string, other *tree) error {
	if resolved(t.at(path)) == resolved(other.at(path)) {
		return nil
	}
	if err := t.clear(path); err != nil {
		return err
	}
	return t.root.Symlink(other.at(path), "."+path)
}

// programs finds rombench and its plugins in the repository, by name. Of two the one nearer to the folder near wins.
func (t *tree) programs(near string) map[string]string {
	found := map[string]string{}
	distance := func(path string) int {
		way, _ := filepath.Rel(t.at(near), path) // both are absolute
		return strings.Count(way, "/")
	}
	_ = filepath.WalkDir(t.top(), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !strings.HasPrefix(entry.Name()+"-", "rombench-") || process.Executable(path) == "" {
			return nil
		}
		if rival := found[entry.Name()]; rival == "" || distance(path) < distance(rival) {
			found[entry.Name()] = path
		}
		return nil
	})
	return found
}
