package study

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/kballard/go-shellquote"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
)

// Published names the results that a study's strategies are to be ranked among. It is zero if there are none.
type Published struct {
	input.Place
	// Name is as the study has it: that of a built-in study, or a path.
	Name string
	// Folder is "" for a built-in study, whose results rombench carries.
	Folder string
}

func readPublished(r *document.Reader, root *document.Value) Published {
	v := r.Get(root, "published", document.Text)
	switch {
	case v == nil:
		return Published{}
	case v.Text == "":
		r.Fail(v, "published is empty; name a folder of results, or a built-in study")
		return Published{}
	case slices.Contains(BuiltIn(), v.Text):
		return Published{Place: v.Place, Name: v.Text}
	case filepath.IsAbs(v.Text):
		return Published{Place: v.Place, Name: v.Text, Folder: v.Text}
	}
	return Published{Place: v.Place, Name: v.Text, Folder: filepath.Join(r.Dir, v.Text)}
}

// Enter puts a strategy for each command in the place of the study's own. All else stays, so that they are set
// the same task. The commands are split into words as a shell would, and start in dir, or here if that is gone.
// Without commands it does nothing.
func (s *Study) Enter(commands []string, dir string) (err error) {
	if len(commands) == 0 {
		return nil
	}
	if _, err := os.Stat(dir); err != nil {
		dir = "."
	}
	if s.WithDir, err = filepath.Abs(dir); err != nil {
		return err
	}
	s.With = commands
	s.Strategies = nil
	for _, command := range commands {
		place := input.Place{File: "--with " + shellquote.Join(input.Shorten(command))}
		words, err := shellquote.Split(command)
		switch {
		case err != nil:
			return place.Errorf("a quotation mark is not closed, or a backslash ends the command; quote it as in a shell")
		case len(words) == 0 || words[0] == "":
			return place.Errorf(`the command is empty; give the one that starts your plugin, as in --with "python3 mine.py"`)
		}
		s.Strategies = append(s.Strategies, Strategy{Place: place, Command: words})
	}
	// Only a study that has a version has been published.
	if s.BuiltIn && s.Version > 0 {
		s.Published = Published{Name: s.Name}
	}
	return nil
}
