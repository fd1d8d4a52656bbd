// Package builtin makes a kind of problem of each study file beside it.
//
// KIND.toml begins with a table [builtin], which ends at the first blank line. The rest is a study
// that runs as it stands, with one problem of kind "pde" on a box. docs/architecture.md lists the table's keys.
package builtin

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/pde"
)

//go:embed *.toml
var files embed.FS

var all = mustLoad(files)

// A builtin is one of the files.
type builtin struct {
	header
	name  string
	study string
	// table is the study's problem.
	table *document.Value
	// mesh is the default: the study's number of cells along the last axis. The other axes keep in proportion to it.
	mesh float64
}

// header is the table [builtin].
type header struct {
	Position int
	Summary  string
	Mesh     struct {
		Help        string
		Least, Most float64
		MultipleOf  float64 `toml:"multiple_of"`
	}
	// Keys are those of kind "pde" that a user may set too.
	Keys []string
}

// Kinds returns the built-in problems, in the order of their positions.
func Kinds() []problem.Kind {
	var kinds []problem.Kind
	for _, b := range all {
		kinds = append(kinds, b.kind())
	}
	return kinds
}

// Study returns the study file of a built-in problem, for a user to change.
func Study(kind string) (study string, found bool) {
	for _, b := range all {
		if b.name == kind {
			return "# Run it with: rombench run study.toml\n#\n" + b.study, true
		}
	}
	return "", false
}

// mustLoad panics on a faulty file, which is a fault of the program, and one that every test meets.
func mustLoad(folder fs.FS) []*builtin {
	names, _ := fs.Glob(folder, "*.toml") // fails only if the pattern is malformed
	var loaded []*builtin
	for _, name := range names {
		b, err := load(folder, name)
		if err != nil {
			panic(fmt.Sprintf("the built-in problem %s: %v", name, err))
		}
		loaded = append(loaded, b)
	}
	slices.SortStableFunc(loaded, func(a, b *builtin) int { return a.Position - b.Position })
	return loaded
}

func load(folder fs.FS, file string) (*builtin, error) {
	text, err := fs.ReadFile(folder, file)
	if err != nil {
		return nil, err
	}
	head, study, _ := strings.Cut(string(text), "\n\n")
	var top struct{ Builtin header }
	if err := toml.NewDecoder(strings.NewReader(head)).DisallowUnknownFields().Decode(&top); err != nil {
		return nil, err
	}
	root, err := document.Parse(file, study)
	if err != nil {
		return nil, err
	}

	r := &document.Reader{}
	problems := r.Tables(root, "problem")
	if len(problems) != 1 {
		return nil, fmt.Errorf("the study has %d problems, and must have one", len(problems))
	}
	cells := r.Sweep(r.Get(problems[0], "mesh", document.Table), "cells", document.Positive("64"))
	if len(cells) == 0 {
		return nil, cmp.Or(r.Err, input.Errorf("the mesh must be a box"))
	}
	b := &builtin{header: top.Builtin, name: strings.TrimSuffix(file, ".toml"), study: study, table: problems[0]}
	b.mesh = cells[len(cells)-1]
	return b, r.Err
}

func (b *builtin) kind() problem.Kind {
	help := cmp.Or(b.Mesh.Help, "elements along a unit length")
	if b.Mesh.MultipleOf > 1 {
		help += fmt.Sprint(", a multiple of ", b.Mesh.MultipleOf)
	}
	keys := []problem.Key{{Name: "mesh", Help: fmt.Sprintf("%s (%g)", help, b.mesh)}}
	for _, key := range pde.Kind.Keys {
		if slices.Contains(b.Keys, key.Name) {
			keys = append(keys, key)
		}
	}
	return problem.Kind{Name: b.name, Summary: b.Summary, Keys: keys, Read: b.read}
}

func (b *builtin) meshRule() document.Rule {
	if b.Mesh.MultipleOf > 1 {
		return problem.Mesh(b.Mesh.MultipleOf, b.Mesh.Most)
	}
	return document.Whole(max(b.Mesh.Least, 1), b.Mesh.Most)
}

// read returns a problem for each mesh of the user's table.
func (b *builtin) read(r *document.Reader, t *document.Value) []problem.Spec {
	meshes := r.Sweep(t, "mesh", b.meshRule(), b.mesh)
	var specs []problem.Spec
	for _, mesh := range meshes {
		// The user has never seen the file, so a fault, such as a mesh too large for the machine, is put at the user's table.
		table := copyTo(t.Place, b.table)
		for _, count := range r.Each(table.Field("mesh"), "cells") {
			count.Number = count.Number * mesh / b.mesh
		}
		d := definition{kind: b.name, mesh: document.FormatNumber(mesh)}
		for _, key := range b.Keys {
			if given := t.Field(key); given != nil {
				table.Items = slices.DeleteFunc(table.Items, func(v *document.Value) bool { return v.Key == key })
				table.Items = append(table.Items, given)
				d.changed = true
			}
		}
		typed := pde.Kind.Read(r, table)
		if r.Err != nil {
			return nil
		}
		d.Definition = typed[0].Definition
		name := problem.Label(b.name, r.Name(t, "name"), "mesh="+d.mesh, len(meshes))
		specs = append(specs, problem.Spec{Name: name, Definition: d, Quiet: true})
	}
	return specs
}

// copyTo returns a copy of a value, all of which seems to be written at one place.
func copyTo(place input.Place, v *document.Value) *document.Value {
	moved := *v
	moved.Place = place
	moved.Items = nil
	for _, item := range v.Items {
		moved.Items = append(moved.Items, copyTo(place, item))
	}
	return &moved
}

// definition is a built-in problem on one mesh.
type definition struct {
	problem.Definition
	kind, mesh string
	// changed says that the user has set a key other than the mesh.
	changed bool
}

// Hash knows the problem by its name, so that stored results stay valid if its file is only reworded.
func (d definition) Hash() (string, error) {
	if d.changed {
		return d.Definition.Hash()
	}
	return digest.Of(d.kind, d.mesh), nil
}
