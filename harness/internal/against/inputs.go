package against

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
)

// inputs are the absolute paths that the tables of a study may stand for. Not all of them exist.
type inputs struct {
	files   []string // as they may be named anywhere
	depends []string // files and folders that count with all that they hold
}

// read adds the paths in a value of a study in the folder dir. The value stands under the given key.
func (in *inputs) read(key string, v *document.Value, dir string) {
	switch {
	case key == "name" || key == "kind":
		// A label is no path, though a file may have its name.
	case key == "depends":
		for _, text := range texts(v) {
			in.depends = append(in.depends, source(text, dir))
		}
	case key == "command":
		for _, text := range mentions(texts(v)) {
			in.files = append(in.files, source(text, dir))
		}
	case v.Kind == document.Text:
		in.files = append(in.files, source(v.Text, dir))
		for _, s := range arrays.Expand(v.Text, dir) {
			in.files = append(in.files, s.Path)
			in.files = append(in.files, arrays.Companions(s.Path)...)
		}
	default:
		for _, item := range v.Items {
			in.read(item.Key, item, dir)
		}
	}
}

// source returns the path in a text, which may go on to name a part of the file.
func source(text, dir string) string {
	if s, found := arrays.Locate(text, dir); found {
		return filepath.Clean(s.Path)
	}
	return filepath.Clean(locate(text, dir))
}

func texts(v *document.Value) (all []string) {
	if v.Kind == document.Text {
		return []string{v.Text}
	}
	for _, item := range v.Items {
		all = append(all, texts(item)...)
	}
	return all
}

// moduleFlag matches Python's -m with the name of a module, or of the package that the module is in.
var moduleFlag = regexp.MustCompile(`\s-[BEIOSbdqsuv]*m\s*(\w+)`)

// modules lists where Python may find what the commands under v run with -m. A package counts whole, as it does for the cache.
func modules(v *document.Value, dir string) (paths []string) {
	if v.Key != "command" {
		for _, item := range v.Items {
			paths = append(paths, modules(item, dir)...)
		}
		return paths
	}
	folders := append([]string{"."}, filepath.SplitList(os.Getenv("PYTHONPATH"))...)
	for _, match := range moduleFlag.FindAllStringSubmatch(strings.Join(texts(v), " "), -1) {
		for _, folder := range folders {
			module := filepath.Join(resolved(locate(folder, dir)), match[1])
			paths = append(paths, module, module+".py")
		}
	}
	return paths
}

// furnish gives both sides the working tree's study, and the files of its problems. Each keeps its own strategies.
func (p *Pair) furnish(ignored []string) error {
	if p.Study.BuiltIn {
		return nil
	}
	root, err := document.Parse(p.Study.File, p.Study.Source)
	if err != nil {
		return err
	}
	var problems, strategies inputs
	for _, part := range root.Items {
		if part.Key == "strategy" {
			strategies.read(part.Key, part, p.studies())
			continue
		}
		problems.read(part.Key, part, p.studies())
		problems.depends = append(problems.depends, modules(part, p.studies())...)
	}
	for _, s := range p.sides() {
		if err := s.write(p.file, p.Study.Source); err != nil {
			return err
		}
		s.lendInputs(problems, ignored)
		s.lendInputs(strategies, ignored)
	}
	for _, path := range slices.Concat(problems.depends, problems.files) {
		info, err := os.Stat(p.now.at(path))
		if err != nil || !within(path, string(p.now.repository)) || info.IsDir() && !slices.Contains(problems.depends, path) {
			continue
		}
		if err := p.share(path, strategies); err != nil {
			return err
		}
	}
	for _, path := range strategies.depends {
		// The base's strategy may be older than what the study says it depends on. An empty folder satisfies the study.
		if _, err := os.Lstat(p.base.at(path)); err != nil {
			if err := p.base.root.MkdirAll("."+path, 0o755); err != nil {
				return err
			}
		}
	}
	return nil
}

// share gives the base the working tree's version of a problem's file or folder, unless that would hide a change of a strategy.
func (p *Pair) share(path string, strategies inputs) error {
	overlaps := func(other string) bool { return within(other, path) || within(path, other) }
	inside := func(file string) bool { return file != path && within(file, path) && p.now.owns(p.now.at(file)) }
	if !slices.ContainsFunc(strategies.depends, overlaps) && !slices.ContainsFunc(strategies.files, inside) {
		return p.base.share(path, p.now.tree)
	}
	if alike(p.base.at(path), p.now.at(path)) {
		return nil
	}
	return input.Place{File: p.Study.File}.Errorf("%s has changed, and both a problem and a strategy depend on it; "+
		"the base needs the new one for the problem and the old one for the strategy, "+
		"so give each its own files", path)
}

// alike reports whether two files, or two folders, have the same contents.
func alike(a, b string) bool {
	if resolved(a) == resolved(b) {
		return true
	}
	first, err := os.ReadDir(a)
	second, other := os.ReadDir(b)
	if err == nil && other == nil {
		return slices.EqualFunc(first, second, func(x, y os.DirEntry) bool {
			return x.Name() == y.Name() && alike(filepath.Join(a, x.Name()), filepath.Join(b, y.Name()))
		})
	}
	var digests problem.Digests
	return digests.File(a) == digests.File(b) && digests.Err == nil
}

// lendInputs gives the tree those of the inputs that git ignores, and what it ignores within their folders.
func (t *tree) lendInputs(in inputs, ignored []string) {
	for _, path := range slices.Concat(in.files, in.depends) {
		t.lendIgnored(path, ignored)
	}
	for _, path := range ignored {
		wanted := slices.ContainsFunc(in.depends, func(folder string) bool { return within(path, folder) })
		if wanted && !strings.Contains(path, "/__pycache__") { // Bytecode belongs to one version of the source.
			t.lend(path)
		}
	}
}

// lendSDK gives the tree the link to the Python SDK that a project may have, if git ignores it.
func (t *tree) lendSDK(ignored []string) {
	for _, path := range ignored {
		if _, err := os.Stat(filepath.Join(path, "__init__.py")); err == nil && filepath.Base(path) == "rombench" {
			t.lend(path)
		}
	}
}

// lendIgnored gives the tree a path that git ignores, such as data or a virtual environment, unless it has built its own.
func (t *tree) lendIgnored(path string, ignored []string) {
	way := lineage(path)
	first := slices.IndexFunc(way, func(step string) bool { return slices.Contains(ignored, step) })
	if _, err := os.Stat(path); err != nil || first < 0 {
		return
	}
	for _, step := range way[first:] {
		if t.lend(step) {
			return
		}
	}
}
