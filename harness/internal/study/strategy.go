package study

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
)

// Strategy is a plugin with one choice of its options. Only the plugin can tell
// whether they are valid, so they keep their places in the file.
type Strategy struct {
	input.Place
	Name    string   // the user's label, or ""
	Plugin  string   // may be "" if there is a Command
	Command []string // nil for an installed plugin
	Options []*Value // in the order of their keys
	Swept   bool     // whether it is one of several from the same table
}

// Label names the strategy's rows. The plugin's own name is used if the study gives none.
func (s *Strategy) Label(described string) string {
	label := cmp.Or(s.Name, s.Plugin, described)
	if s.Name == "" || s.Swept {
		label += s.Settings()
	}
	return label
}

// Settings returns the options as they were given, each after a space.
func (s *Strategy) Settings() (text string) {
	for _, o := range s.Options {
		text += " " + o.Key + "=" + o.String()
	}
	return text
}

func (r *reader) strategies(t *Value) []Strategy {
	r.only(t, "plugin", "command", "name", "options")
	s := Strategy{Place: t.Place, Name: r.name(t, "name"), Plugin: r.name(t, "plugin")}
	if v := t.field("plugin"); v != nil {
		s.Place = v.Place
	}
	for _, v := range r.each(t, "command") {
		if r.is(v, Text) {
			s.Command, s.Place = append(s.Command, v.Text), t.field("command").Place
		}
	}
	if s.Plugin == "" && s.Command == nil {
		r.fail(t, `a strategy needs plugin = "NAME" or command = ["PROGRAM", ...]`)
	}

	var axes [][]*Value
	if options := r.get(t, "options", table); options != nil {
		for _, option := range options.items {
			values := r.each(options, option.Key)
			for _, v := range values {
				if v.Kind > Flag {
					r.fail(v, "option %s must be a number, a text, true or false, or a list of those to sweep", v.Key)
				}
			}
			axes = append(axes, values)
		}
	}
	if r.err != nil {
		return nil
	}
	sweep := product(r, t, axes)
	var strategies []Strategy
	for _, s.Options = range sweep {
		slices.SortFunc(s.Options, func(a, b *Value) int { return cmp.Compare(a.Key, b.Key) })
		s.Swept = len(sweep) > 1
		strategies = append(strategies, s)
	}
	return strategies
}
