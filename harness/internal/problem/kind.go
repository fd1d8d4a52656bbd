// Package problem is what the harness knows of a problem, whatever its kind.
// Each kind is a package below this one, and a line in package kinds.
package problem

import (
	"context"
	"io"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem/raster"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/shared/ladder"
)

// Kind is one value of the key "kind".
type Kind struct {
	Name, Summary string
	Keys          []Key  // beside kind and name; any other is refused
	ImpliedBy     string // a key that stands for the kind where none is given
	// Read returns the problems of one table, which may be a sweep. It opens no file.
	Read func(r *document.Reader, table *document.Value) []Spec
}

// Key is a key of a kind, with one line on what it does.
type Key struct {
	Name, Help string
}

// Spec is one problem of a study. Read sets its Name and Definition.
type Spec struct {
	input.Place
	Name, Kind string
	Definition Definition
	Seed       uint32 // of the study's samples, for a kind that draws its own
}

// Definition is the problem itself. It is also an Assembler or a Supplier, and may be more: see below.
type Definition interface {
	// Hash identifies the problem: by what its files hold, not by where they are.
	Hash() (string, error)
	// Check finds every fault that can be found before any work, and comes before all other calls but Hash.
	Check(spec Spec) (Outline, error)
}

// Outline is what is known of a problem before it is solved.
type Outline struct {
	Rung     ladder.Rung
	Domain   fem.Domain
	Names    []string // of the parameters; nil if they have none
	Unknowns int      // 0 if only a solve can tell
	truth.Form
	// TestPoints, if not nil, take the place of the study's samples.
	TestPoints [][]float64
	// Notices say what was assumed or mended.
	Notices []string
}

// An Assembler has a system, which the harness's solver solves.
type Assembler interface {
	Assemble() (*fem.Problem, error)
}

// A Deriver is an Assembler whose Check had to set up a solver.
type Deriver interface {
	// TakeSolver hands over that solver and forgets it. After that it returns nil.
	TakeSolver() *fem.Solver
}

// A Screener can find a fault at a sample without solving there.
type Screener interface {
	Screen(in *Instance) error
}

// A Supplier has no system, and gets its solutions elsewhere.
type Supplier interface {
	Open(ctx context.Context, work Workplace) (*truth.Truth, error)
}

// Workplace is where a problem is opened.
type Workplace struct {
	Folder string      // of the results
	Points [][]float64 // the test samples, which will be asked for first
	Timed  bool        // whether the time of a solve may be wanted
	Logf   func(format string, args ...any)
}

// A Painter has a geometry, and can show fields on it.
type Painter interface {
	// Paint pictures the solution u at y, and a model's error there.
	Paint(y, u, difference []float64) *raster.Fields
	WriteVTK(w io.Writer, points, solutions [][]float64)
}

// A Refiner can estimate how far its truth is from the solution of the PDE.
type Refiner interface {
	Discretisation(ctx context.Context, points [][]float64, solutions *truth.Store, norms []float64) (float64, error)
}

// A Prober can place sensors.
type Prober interface {
	// Sensor returns the functional of the Gaussian exp(-λ|· - (x, y)|²) on the unit square.
	Sensor(x, y, lambda float64) []float64
}

// An Annotator has keys that the record keeps.
type Annotator interface {
	Annotate(*record.Problem)
}

// Label names one problem of a sweep of so many. The user's name may be "", and the settings tell the problems apart.
func Label(kind, name, settings string, swept int) string {
	switch {
	case name == "":
		return kind + " " + settings
	case swept > 1:
		return name + " " + settings
	}
	return name
}
