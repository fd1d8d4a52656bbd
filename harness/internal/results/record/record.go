// Package record defines results.json, from which every report is rendered.
// docs/results.md describes the fields.
//
// Fields may be added. Changing the meaning of one needs a new Format and a
// migration in Load.
package record

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/signature"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
)

// Format is the version of results.json.
const Format = 1

// Run is the record of one study.
type Run struct {
	Format  int            `json:"format"`
	Version string         `json:"rombench"`
	Commit  machine.Commit `json:"commit,omitzero"`
	// Commands has the line for a shell that repeats the run. A run that joins several has the line of each.
	Commands []string        `json:"commands,omitempty"`
	Started  time.Time       `json:"started"`
	Study    Study           `json:"study"`
	Shard    Shard           `json:"shard,omitzero"`
	Excerpt  *Excerpt        `json:"part,omitempty"` // nil unless the rows were chosen from a larger run
	Machine  machine.Machine `json:"machine"`
	Plugins  []Plugin        `json:"plugins"`
	Problems []Problem       `json:"problems"`
	// Planned is the number of rows when none is missing.
	Planned int   `json:"planned_rows"`
	Rows    []Row `json:"rows"`
	// Sources has the runs that Join made this one of, unless they were just the shards of one study.
	// Notices says what was renamed or left out then.
	Sources []Source `json:"merged_from,omitempty"`
	Notices []string `json:"notices,omitempty"`
}

// Study is the study that was run.
type Study struct {
	Name    string `json:"name"`
	Version int    `json:"version,omitempty"`
	Source  string `json:"source"`
	// Path is where the study file was, or "" for a built-in one.
	Path string `json:"path,omitempty"`
	// With has the commands that took the place of the study's strategies, as they were given to --with.
	With []string `json:"with,omitempty"`
	// WithDir is the folder that they started in.
	WithDir string `json:"with_folder,omitempty"`
	// Published names the results that the run's rows are ranked among, if any.
	Published string `json:"published,omitempty"`
	// FreshSeed is that of the points which the harness draws for itself. It is a text, since many readers would round it.
	FreshSeed uint64 `json:"fresh_seed,string,omitzero"`
	// Tolerance is the study's smallest, or 0 if it has none. Each row has its own.
	Tolerance float64 `json:"tolerance"`
	// Relative says that each sample's error is divided by the norm of its solution.
	Relative     bool    `json:"relative_error,omitempty"`
	MaxDimension int     `json:"max_dimension"`
	Repeats      int     `json:"repeats"`
	Samples      Samples `json:"samples"`
	// Hash covers the keys of all the study's rows, in any order.
	Hash string `json:"hash"`
}

// Samples says where the test samples came from.
type Samples struct {
	Count     int    `json:"count"`
	Seed      uint32 `json:"seed"`
	Generator string `json:"generator,omitempty"`
	File      string `json:"file,omitempty"`
	Hash      string `json:"hash"`
}

func (s Samples) String() string {
	if s.File != "" {
		return fmt.Sprintf("%d samples (%s)", s.Count, s.File)
	}
	return fmt.Sprintf("%d samples (%s, seed %d)", s.Count, s.Generator, s.Seed)
}

// Plugin identifies a strategy's program.
type Plugin struct {
	Name    string `json:"name"`
	Version string `json:"version"`
	Hash    string `json:"hash"`
	// Script is the hash of all but the interpreter. It is empty for a program that is run without one.
	Script string `json:"script_hash,omitempty"`
}

// Same reports whether two plugins are one program, or one script under any interpreters.
func (p Plugin) Same(other Plugin) bool {
	return p.Hash == other.Hash || p.Script != "" && p.Script == other.Script
}

// Problem is what is known of a problem, whatever the strategy.
type Problem struct {
	Name       string   `json:"name"`
	Hash       string   `json:"hash"`
	Kind       string   `json:"kind,omitempty"`
	Rung       string   `json:"rung,omitempty"`
	Unknowns   int      `json:"unknowns"`
	Parameters int      `json:"parameters"`
	Names      []string `json:"parameter_names,omitempty"`
	// Times has the stored times of a problem with time. Strategies could learn from the first TrainingTimes of them.
	Times         []float64 `json:"times,omitempty"`
	TrainingTimes int       `json:"training_times,omitempty"`
	// Points counts the points of the equation's pointwise terms.
	Points int `json:"points,omitempty"`
	// Samples counts the test samples, which are the study's unless the problem is a data set.
	Samples int `json:"samples,omitempty"`
	// Drawn says where they came from, if a merged run's study does not.
	Drawn *Samples `json:"drawn,omitempty"`
	// Signature identifies the samples and the truth, whereas Hash identifies the keys and files that made them.
	// It is nil if the problem was not solved, and in older records. SignedBy marks the executable that solved it.
	Signature *signature.Signature `json:"signature,omitempty"`
	SignedBy  string               `json:"signed_by,omitempty"`
	// Folds has, for a data set that was cross-validated, the samples that each fold tested.
	Folds [][]int `json:"folds,omitempty"`
	// Failures tells of the points that a solver with on_failure = "skip" could not solve. Samples counts none of them.
	Failures *truth.Failures `json:"failed_points,omitempty"`
	// Unranked says why no published row joined those of the problem, in a run that is ranked among published ones.
	Unranked string `json:"unranked,omitempty"`
	// Notices say what was assumed or mended in reading the problem.
	Notices []string `json:"notices,omitempty"`
	// TruthSeconds has the time of a truth solve on one thread, once for each repeat.
	// A user's solver is timed only once.
	TruthSeconds []float64 `json:"truth_seconds"`
	// SolverStartup has the seconds that each call of a user's solver takes beside its solves. Nobody is charged for them.
	SolverStartup float64 `json:"solver_startup_seconds,omitempty"`
	MaxResidual   float64 `json:"max_residual"`
	MaxNorm       float64 `json:"max_norm"`
	// MeanError is the largest error, of the study's kind, of always answering with the mean solution.
	// It is missing where there are too few samples to take a mean of.
	MeanError number.Value `json:"mean_error"`
	// Discretisation estimates the distance of the truth from the solution of the PDE.
	Discretisation number.Value `json:"discretisation_error"`
	// Details has the keys that the problem's kind wants kept, under the name of the kind.
	// In the file each stands beside the fields above.
	Details map[string]json.RawMessage `json:",embed"`
}

// HasOwnSolver reports whether a user's program solves the problem. The rung alone does not
// tell, since an equation that the harness steps in time offers no more than snapshots either.
func (p *Problem) HasOwnSolver() bool {
	return p.Kind == "solver" || p.Kind == "" && p.Rung == ladder.Snapshots.String()
}

// Problem returns the problem of that name, or nil.
func (r *Run) Problem(name string) *Problem {
	if i := r.position(name); i >= 0 {
		return &r.Problems[i]
	}
	return nil
}

func (r *Run) position(problem string) int {
	return slices.IndexFunc(r.Problems, func(p Problem) bool { return p.Name == problem })
}

// Scale returns the size of a problem's solutions, in the unit of its errors.
func (r *Run) Scale(problem string) float64 {
	if r.Study.Relative {
		return 1
	}
	return r.Problem(problem).MaxNorm
}

// RowsOf returns the rows of one problem.
func (r *Run) RowsOf(problem string) []Row {
	return slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Problem != problem })
}

// Failures counts the failed rows.
func (r *Run) Failures() (n int) {
	for _, row := range r.Rows {
		if row.Status == Failed {
			n++
		}
	}
	return n
}

// Machines lists the machines that the rows were measured on.
func (r *Run) Machines() []string {
	var machines []string
	for _, row := range r.Rows {
		if !slices.Contains(machines, row.Machine.String()) {
			machines = append(machines, row.Machine.String())
		}
	}
	if machines == nil {
		return []string{r.Machine.String()}
	}
	return machines
}
