// Package kinds lists the kinds of problem.
package kinds

import (
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/builtin"
	"github.com/rombench/rombench/harness/internal/problem/burgers"
	"github.com/rombench/rombench/harness/internal/problem/checkerboard"
	"github.com/rombench/rombench/harness/internal/problem/matrices"
	"github.com/rombench/rombench/harness/internal/problem/pde"
	"github.com/rombench/rombench/harness/internal/problem/snapshots"
	"github.com/rombench/rombench/harness/internal/problem/solver"
)

// All has every kind. The first is the default.
var All = slices.Concat(
	[]problem.Kind{checkerboard.Kind},
	builtin.Kinds(),
	[]problem.Kind{burgers.Kind, pde.Kind, matrices.Kind, solver.Kind, snapshots.Kind},
)

// Files returns a built-in problem as a study with the files that it reads, for a user to change. The keys are their names.
func Files(kind string) (map[string][]byte, error) {
	if kind == burgers.Kind.Name {
		return burgers.Files(), nil
	}
	if study, found := builtin.Study(kind); found {
		return map[string][]byte{"study.toml": []byte(study)}, nil
	}
	var names []string
	for _, k := range append(builtin.Kinds(), burgers.Kind) {
		names = append(names, k.Name)
	}
	return nil, input.Errorf("no study file comes with the kind %q; %s", input.Shorten(kind), input.Suggest(kind, names))
}

// Read returns the problems of one [[problem]] table.
func Read(r *document.Reader, t *document.Value) []problem.Spec {
	var names []string
	for _, kind := range All {
		names = append(names, kind.Name)
	}
	chosen := slices.Index(names, r.Choice(t, "kind", names...))
	if t.Field("kind") == nil {
		chosen = max(0, slices.IndexFunc(All, func(k problem.Kind) bool {
			return k.ImpliedBy != "" && t.Field(k.ImpliedBy) != nil
		}))
	}
	if r.Err != nil {
		return nil
	}
	kind := All[chosen]
	keys := []string{"kind", "name"}
	for _, key := range kind.Keys {
		keys = append(keys, key.Name)
	}
	r.Only(t, keys...)
	specs := kind.Read(r, t)
	for i := range specs {
		specs[i].Place = t.Place
		specs[i].Kind = kind.Name
	}
	return specs
}
