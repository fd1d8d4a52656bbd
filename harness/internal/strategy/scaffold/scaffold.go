// Package scaffold writes the starting point of a new plugin.
package scaffold

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

//go:embed templates
var templates embed.FS

// A project is a plugin's folder, before it is written.
type project struct {
	Kind
	Name    string
	Command string // as a TOML array
	// Entering is the line for a shell that ranks the plugin among the published rows.
	Entering string
	files    map[string][]byte
	links    map[string]string
	steps    []string // for the user to type
}

// Carried and CopyCommand are for the templates.
func (*project) Carried() string     { return carried }
func (*project) CopyCommand() string { return copyCommand() }

// A Kind is a starting point.
type Kind struct {
	Language string
	Time     bool // whether the strategy is for problems with time
}

// folder returns that of the kind's own templates.
func (k Kind) folder() string {
	if k.Time {
		return "templates/time"
	}
	return "templates"
}

// Benchmark names the published study that the kind's strategy applies to.
func (k Kind) Benchmark() string {
	if k.Time {
		return "transient"
	}
	return "suite"
}

// rivals returns the bundled strategies of the kind's study.
func (k Kind) rivals() []string {
	if k.Time {
		return []string{"pod", "pod-rbf", "opinf"}
	}
	return []string{"taylor-apriori", "taylor-adaptive", "greedy", "piecewise"}
}

// New writes a plugin of the given kind to the new folder name, and returns
// the commands to try it. If checkout is "", it looks for one.
func New(name string, kind Kind, checkout string) (steps []string, err error) {
	if !host.ValidName(name) {
		return nil, input.Errorf("%q cannot name a plugin; use lower-case letters, digits and hyphens, as in my-method", name)
	}
	if slices.Contains(kind.rivals(), name) {
		return nil, input.Errorf("%q is a bundled strategy that the new study compares with; try my-%[1]s", name)
	}
	if checkout, err = findCheckout(checkout); err != nil {
		return nil, err
	}
	p := &project{
		Name:  name,
		Kind:  kind,
		files: map[string][]byte{},
		links: map[string]string{},
		steps: []string{"cd " + name},
	}
	if checkout == "" {
		p.steps = append(p.steps, copyCommand())
	} else if err := p.carry(checkout); err != nil {
		return nil, input.Errorf("cannot copy rombench from %s: %v; name a whole checkout with --sdk", checkout, err)
	}
	var command []string
	switch p.Language {
	case "go":
		command = p.goModule()
	case "python":
		command = p.python()
	default:
		err = input.Errorf("unknown --lang %q; %s", p.Language, input.Suggest(p.Language, []string{"go", "python"}))
	}
	if err == nil {
		err = p.render(command)
	}
	if err != nil {
		return nil, err
	}
	return append(p.steps, "rombench plugin check "+strings.Join(command, " "), "rombench run study.toml", p.Entering), p.write()
}

func (p *project) render(command []string) error {
	array, err := json.Marshal(command) // a JSON array of strings is TOML too
	if err != nil {
		return err
	}
	p.Command = strings.ReplaceAll(string(array), `","`, `", "`)
	p.Entering = fmt.Sprintf("rombench run %s --with %q", p.Benchmark(), strings.Join(command, " "))
	return errors.Join(
		p.expand(".", template.New(""), "templates/common/*"),
		p.expand(".", template.New(""), path.Join(p.folder(), "*.tmpl"), path.Join(p.folder(), p.Language, "*.tmpl")),
		p.expand(path.Dir(carried), template.New(""), "templates/third_party/*"),
		p.expand(".github/workflows", template.New("").Delims("<%", "%>"), "templates/workflows/*"), // GitHub has a use for {{
	)
}

// expand adds the templates that match the patterns to a folder of the project.
func (p *project) expand(folder string, set *template.Template, patterns ...string) error {
	set, err := set.ParseFS(templates, patterns...)
	if err != nil {
		return err
	}
	for _, t := range set.Templates() {
		var text bytes.Buffer
		if err := t.Execute(&text, p); err != nil {
			return err
		}
		p.files[path.Join(folder, strings.TrimSuffix(t.Name(), ".tmpl"))] = text.Bytes()
	}
	return nil
}

func (p *project) write() error {
	if err := os.Mkdir(p.Name, 0o755); errors.Is(err, fs.ErrExist) {
		return input.Errorf("%s already exists; choose another name, or move it away", p.Name)
	} else if err != nil {
		return err
	}
	var errs []error
	for name, data := range p.files {
		file := filepath.Join(p.Name, name)
		errs = append(errs, os.MkdirAll(filepath.Dir(file), 0o755), os.WriteFile(file, data, 0o644))
	}
	for name, target := range p.links {
		errs = append(errs, os.Symlink(target, filepath.Join(p.Name, name)))
	}
	if err := errors.Join(errs...); err != nil {
		return errors.Join(fmt.Errorf("writing %s: %w", p.Name, err), os.RemoveAll(p.Name))
	}
	return nil
}
