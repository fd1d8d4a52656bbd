package against

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
)

// furnish gives both sides the working tree's study, and the files of its problems.
func (p *Pair) furnish(ignored []string) error {
	if p.Study.BuiltIn {
		return nil
	}
	root, err := document.Parse(p.Study.File, p.Study.Source)
	if err != nil {
		return err
	}
	var data, named []string
	for _, part := range root.Items {
		for _, text := range mentions(texts(part)) {
			named = append(named, locate(text, p.studies()))
			if source, found := arrays.Locate(text, p.studies()); found {
				if named = append(named, source.Path); part.Key != "strategy" && within(source.Path, string(p.now.repository)) {
					data = append(data, source.Path)
				}
			}
		}
	}
	for _, s := range p.sides() {
		if err := s.write(p.file, p.Study.Source); err != nil {
			return err
		}
		for _, path := range named {
			s.lendIgnored(path, ignored)
		}
	}
	for _, path := range data {
		if err := p.base.share(path, p.now.tree); err != nil {
			return err
		}
	}
	return nil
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

// lendSDK gives the tree the link to the Python SDK that plugin new makes, and git ignores.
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

// identify finds which of the study's plugins are the sides' own.
func (p *Pair) identify() error {
	for i := range p.Study.Strategies {
		if err := p.identifyOne(i); err != nil {
			return err
		}
	}
	if p.own == nil && p.OneRombench() {
		return input.Place{File: p.Study.File}.Errorf("both sides would run the same installed plugins (%s), and so always pass; "+
			"build yours inside the repository with --build, as in --build 'go build', and name it in the study", input.List(p.shared))
	}
	return nil
}

func (p *Pair) identifyOne(position int) error {
	strategy := &p.Study.Strategies[position]
	name := strategy.Plugin
	if name == "" {
		name = strategy.Command[len(strategy.Command)-1]
	}
	now, err := p.now.find(strategy, p.studies())
	if err != nil {
		return input.Errorf("%v (against takes each side's plugins from what --build makes)", err)
	}
	base, err := p.base.find(strategy, p.studies())
	switch has, had := slices.ContainsFunc(files(now), p.now.owns), slices.ContainsFunc(files(base), p.base.owns); {
	case err != nil || has && !had:
		return strategy.Errorf("%s has no such plugin as %s; compare with a commit that has it, or leave it out of the study", p.base.name, name)
	case had && !has:
		return strategy.Errorf("the working tree has no such plugin as %s, which the base has; restore it, or leave it out of the study", name)
	case has:
		p.own = append(p.own, position)
		return nil
	}
	for _, file := range files(now) {
		if _, err := os.Stat(file); err == nil && strategy.Command != nil && within(resolved(file), string(p.now.repository)) {
			return strategy.Errorf("both sides would run the same %s, and so always pass; have --build make it, and give its path relative to the study", resolved(file))
		}
	}
	if !slices.Contains(p.shared, name) {
		p.shared = append(p.shared, name)
	}
	return nil
}
