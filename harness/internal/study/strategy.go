package study

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/program"
)

// Strategy is a plugin with one choice of its options. Only the plugin can tell
// whether they are valid, so they keep their places in the file.
type Strategy struct {
	input.Place
	Name    string            // the user's label, or ""
	Plugin  string            // may be "" if there is a Command
	Command []string          // nil for an installed plugin
	Depends []string          // files and folders, as written: absolute or relative to the study
	Options []*document.Value // in the order of their keys
	Swept   bool              // whether it is one of several from the same table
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

func strategies(r *document.Reader, t *document.Value) []Strategy {
	r.Only(t, "plugin", "command", "depends", "name", "options")
	s := Strategy{Place: t.Place, Name: r.Name(t, "name"), Plugin: r.Name(t, "plugin")}
	if v := t.Field("plugin"); v != nil {
		s.Place = v.Place
	}
	for _, v := range r.Each(t, "command") {
		if r.Is(v, document.Text) {
			s.Command = append(s.Command, v.Text)
			s.Place = t.Field("command").Place
		}
	}
	if s.Plugin == "" && s.Command == nil {
		r.Fail(t, `a strategy needs plugin = "NAME" or command = ["PROGRAM", ...]`)
	}
	s.Depends = program.ReadDepends(r, t)

	var axes [][]*document.Value
	if options := r.Get(t, "options", document.Table); options != nil {
		for _, option := range options.Items {
			values := r.Each(options, option.Key)
			for _, v := range values {
				if v.Kind > document.Flag {
					r.Fail(v, "option %s must be a number, a text, true or false, or a list of those to sweep", v.Key)
				}
			}
			axes = append(axes, values)
		}
	}
	if r.Err != nil {
		return nil
	}
	sweep := document.Product(r, t, axes)
	var strategies []Strategy
	for _, s.Options = range sweep {
		slices.SortFunc(s.Options, func(a, b *document.Value) int { return cmp.Compare(a.Key, b.Key) })
		s.Swept = len(sweep) > 1
		strategies = append(strategies, s)
	}
	return strategies
}
