package record

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// Names has, for some strategies and problems, the names to print in place of theirs.
type Names map[string]string

// ParseNames reads texts of the form OLD=NEW. Either side may hold "=", so OLD is the longest start that names something in the run.
func (r *Run) ParseNames(texts []string) (Names, error) {
	known := append(r.methods(), r.problemNames()...)
	names := Names{}
	for _, text := range texts {
		old, printed, err := splitName(text, known)
		if err != nil {
			return nil, err
		}
		if earlier, ok := names[old]; ok && earlier != printed {
			return nil, input.Errorf("--name gives %q two names, %q and %q; keep one", old, earlier, printed)
		}
		names[old] = printed
	}
	return names, nil
}

func splitName(text string, known []string) (old, printed string, err error) {
	last := strings.LastIndex(text, "=")
	if last < 0 {
		return "", "", input.Errorf("--name %q is not OLD=NEW, as in --name pod=POD", input.Shorten(text))
	}
	// Without this, the name "piecewise cells=3" alone would be refused with a puzzling reason, or be taken for a renaming.
	if slices.Contains(known, text) {
		return "", "", input.Errorf("--name %q has no new name; add = and the name to print", input.Shorten(text))
	}
	for at := last; at >= 0; at = strings.LastIndex(text[:at], "=") {
		found := matches(strings.TrimSpace(text[:at]), known)
		printed = strings.TrimSpace(text[at+1:])
		switch {
		case found == nil:
			continue
		case len(found) > 1:
			return "", "", input.Errorf("--name %q fits several names; write one in full: %s", input.Shorten(text), input.List(found))
		case printed == "":
			return "", "", input.Errorf("--name %q has no new name; add the name to print after the =", input.Shorten(text))
		}
		return found[0], printed, nil
	}
	return "", "", input.Errorf("--name: the run has no strategy or problem %q; %s",
		input.Shorten(text[:last]), input.Suggest(text[:last], known))
}

func (n Names) of(name string) string { return cmp.Or(n[name], name) }

// Renamed returns the run under the names to print. It refuses names that would make two strategies or two problems one.
func (r *Run) Renamed(names Names) (*Run, error) {
	for _, all := range [][]string{r.methods(), r.problemNames()} {
		owners := map[string]string{}
		for _, name := range all {
			if other, taken := owners[names.of(name)]; taken {
				return nil, input.Errorf("--name: %q and %q would both be printed as %q; give each a name of its own",
					other, name, names.of(name))
			}
			owners[names.of(name)] = name
		}
	}
	renamed := *r
	renamed.Problems = slices.Clone(r.Problems)
	for i, p := range r.Problems {
		renamed.Problems[i].Name = names.of(p.Name)
	}
	renamed.Sources = slices.Clone(r.Sources)
	for i, source := range r.Sources {
		problems := map[string]string{}
		for _, t := range source.Truths {
			problems[t.Problem] = names.of(t.Problem)
		}
		renamed.Sources[i] = source.renamed(problems)
	}
	renamed.Rows = slices.Clone(r.Rows)
	for i, row := range r.Rows {
		renamed.Rows[i].Problem = names.of(row.Problem)
		renamed.Rows[i].Method = names.of(row.Method)
		renamed.Rows[i].Strategy = names.of(row.Method) + strings.TrimPrefix(row.Strategy, row.Method)
	}
	return &renamed, nil
}
