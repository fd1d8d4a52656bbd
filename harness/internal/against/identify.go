package against

import (
	"os"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
)

// identify finds which of the study's plugins are the sides' own.
func (p *Pair) identify() error {
	for i := range p.Study.Strategies {
		if err := p.identifyOne(i); err != nil {
			return err
		}
	}
	if p.own == nil && p.OneRombench() {
		return input.Place{File: p.Study.File}.Errorf("both sides would run the same installed plugins (%s), "+
			"and so always pass; build yours inside the repository with --build, "+
			"as in --build 'go build', and name it in the study", input.List(p.shared))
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
	has := slices.ContainsFunc(files(now), p.now.owns)
	had := slices.ContainsFunc(files(base), p.base.owns)
	switch {
	case err != nil || has && !had:
		return strategy.Errorf("%s has no such plugin as %s; compare with a commit that has it, or leave it out of the study",
			p.base.name, name)
	case had && !has:
		return strategy.Errorf("the working tree has no such plugin as %s, which the base has; "+
			"restore it, or leave it out of the study", name)
	case has:
		p.own = append(p.own, position)
		return nil
	}
	for _, file := range files(now) {
		if _, err := os.Stat(file); err == nil && strategy.Command != nil && within(resolved(file), string(p.now.repository)) {
			return strategy.Errorf("both sides would run the same %s, and so always pass; have --build make it, "+
				"and give its path relative to the study", resolved(file))
		}
	}
	if !slices.Contains(p.shared, name) {
		p.shared = append(p.shared, name)
	}
	return nil
}
