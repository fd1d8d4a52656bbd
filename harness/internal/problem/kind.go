// Package problem is what the harness knows of a problem, whatever its kind.
// Each kind is a package below this one, and a line in package kinds.
package problem

import (
	"context"
	"encoding/json"
	"io"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/raster"
	"github.com/rombench/rombench/harness/internal/problem/truth"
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
	// Quiet drops the notices of a problem that is built in, about which its user can do nothing.
	Quiet bool
}

// Definition is a problem as the study states it.
type Definition interface {
	// Hash identifies the problem: by what its files hold, not by where they are.
	Hash() (string, error)
	// Prepare reads the problem's files, and finds every fault that can be found before any work.
	Prepare(Request) (Prepared, error)
}

// Request is what Prepare is told.
type Request struct {
	Spec
	// Seed is that of the study's samples, for a kind that draws its own.
	Seed uint32
	// Next says that the problem is the next to be opened, so that it may keep a solver which it had to set up.
	// Any other lets go of that, since a study may have many large problems.
	Next bool
	// SolutionsOnly says that no strategy will see the problem, so that its bounds need not be proved.
	SolutionsOnly bool
}

// Prepared is a problem that has been checked. It may also be any of the interfaces below.
type Prepared interface {
	Outline() Outline
	// Open makes the problem ready to be solved.
	Open(ctx context.Context, work Workplace) (truth.Truth, error)
}

// Outline is what is known of a problem before it is solved.
type Outline struct {
	Offers   capability.Set
	Domain   fem.Domain
	Times    truth.Times // the zero value for a steady problem; otherwise Offers has capability.Time
	Names    []string    // of the parameters; nil if they have none
	Unknowns int         // 0 if only a solve can tell
	// PointwiseBytes is the memory that the pointwise terms take in a run, which the number of unknowns does not tell.
	PointwiseBytes uint64
	truth.Form
	// TestPoints, if not nil, take the place of the study's samples.
	TestPoints [][]float64
	// Folds has, for a data set that is cross-validated, the positions among TestPoints that each fold tests.
	// Its truth will then be a truth.Divisible.
	Folds [][]int
	// Fallible says that its truth will be a truth.Fallible.
	Fallible bool
	// MeanSolves is the number of solves that opening it takes to find a mean, beside those at the test samples.
	MeanSolves int
	// Notices say what was assumed or mended.
	Notices []string
}

// Workplace is where a problem is opened.
type Workplace struct {
	Folder string      // of the results
	Points [][]float64 // the test samples, which will be asked for first
	Timed  bool        // whether the time of a solve may be wanted
	Logf   func(format string, args ...any)
}

// An Assembler has matrices, which can be exported.
type Assembler interface {
	Assemble() (*fem.Problem, error)
}

// OpenSystem opens a problem that assembles its matrices anew.
func OpenSystem(a Assembler, form truth.Form) (truth.Truth, error) {
	p, err := a.Assemble()
	if err != nil {
		return nil, err
	}
	return truth.NewSystem(p, nil, form)
}

// A Screener can find a fault at a sample without solving there.
type Screener interface {
	Screen(in *Instance) error
}

// A Pictured problem may have a geometry, on which a report can show fields.
type Pictured interface {
	// Paint pictures the state u at y, and a model's error there, or returns nil. On a problem with time, y ends with t.
	Paint(y, u, difference []float64) *raster.Fields
}

// A Painter has a geometry, and can also write whole fields on it.
type Painter interface {
	Pictured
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

// Detailed is a problem with keys that the record keeps, as a JSON object under the name of its kind.
type Detailed interface {
	Details() (kind string, keys json.RawMessage)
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
