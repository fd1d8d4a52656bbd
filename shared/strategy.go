package shared

import (
	"cmp"
	"context"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/wire"
)

// Strategy is a method of model reduction.
type Strategy interface {
	Describe() Description
	// Build is the offline stage. The same task must give the same library,
	// whatever the number of threads.
	Build(ctx context.Context, task *Task) (Library, error)
}

// Description is what a strategy says of itself.
type Description struct {
	Name    string // lower-case letters, digits and hyphens
	Version string
	Summary string // one line
	Options []Option
	// Nested says that the model of dimension m is the first m vectors of each
	// cell of any larger model. The harness then finds the smallest dimension
	// that meets the tolerance. Otherwise the strategy sizes itself, and is
	// scored as it is. A Planner decides this for each setting.
	Nested bool
	// Needs is the lowest rung on which the strategy can work. On a problem that
	// offers less, its row is not applicable. The default is ladder.Elliptic.
	Needs ladder.Rung
	// Time says that the strategy knows of time: where a problem has it, the strategy gets whole trajectories
	// from Task.Dynamics, and ladder.Operators in Needs asks for Task.Equation. Any other
	// strategy sees such a problem on the data rung, with t as its last parameter.
	Time bool
	// Pointwise says that the strategy knows of pointwise terms: where a problem has them, ladder.Operators
	// in Needs asks for Task.Equation. Any other strategy sees such a problem on the snapshots rung.
	Pointwise bool
}

// Setting is what is known of a row before any work.
type Setting struct {
	Options Options
	Domain  fem.Domain
	// Tolerance is on the absolute error. Where the study's is relative, Build has
	// it times the norm of u at the centre, and Plan has it as it is.
	Tolerance float64
	// RelativeTolerance, if not 0, says that each error is divided by the norm of its solution, and held to this.
	RelativeTolerance float64
	// Rung is what the problem offers.
	Rung ladder.Rung
	// MaxSnapshots, if not 0, is the most points at which u(y) may be asked for.
	// Solving with A(y) for the load is asking for it.
	MaxSnapshots int
	// FixedDimension, if not 0, is the dimension at which the study wants the model scored.
	FixedDimension int
	// Times has the times at which a trajectory's states are stored and scored. It is nil for a steady problem.
	// The strategy can learn from the first TrainingTimes of them, and must forecast the rest.
	Times         []float64
	TrainingTimes int
	// HasEquation says that Task.Equation will be set. The rung is then ladder.Snapshots.
	HasEquation bool
	// HasPointwise says that the equation has pointwise terms: it is nonlinear, or not affine in the parameters.
	HasPointwise bool
}

// Budget returns how many of the wanted snapshots the strategy may take.
func (s Setting) Budget(wanted int) int { return min(wanted, cmp.Or(s.MaxSnapshots, wanted)) }

// Planner is a Strategy that can tell something from its setting alone.
type Planner interface {
	// Plan must be quick. It returns an *OptionError to refuse the user's
	// options, which stops the study before it starts, and a NotApplicableError
	// if with these options it needs more than this problem offers.
	Plan(Setting) (Plan, error)
}

// NotApplicableError says why a strategy does not apply to a problem.
type NotApplicableError string

func (e NotApplicableError) Error() string { return string(e) }

// Plan is the outline of a library.
type Plan struct {
	Nested bool // overrides Description.Nested
	Cells  int  // 0 if only building can tell
}

// Task is everything that Build gets.
type Task struct {
	Setting
	Problem *fem.Problem
	Truth   Truth
	// Dynamics takes the place of Truth.Snapshots on a problem with time, and is otherwise nil.
	Dynamics Dynamics
	// Equation is set where the harness solves an equation that Problem cannot hold.
	Equation *equation.Equation
	// Dimension is the most vectors that a cell may have. A nested strategy
	// builds that many unless it runs out.
	Dimension int
	// Seed seeds all random draws; see sampling.Training.
	Seed uint64

	training sampling.Stream
	data     *[][]float64 // the training points that are left, on the data rung
}

// Draw returns the next count training points. They are distributed like the
// test samples, and independent of them. Draw is not safe for concurrent use.
// On the data rung they are those of the data set, shuffled by the seed, and may run out.
func (t *Task) Draw(count int) [][]float64 {
	if t.data != nil {
		left := *t.data
		count = min(count, len(left))
		t.data = new(left[count:])
		return dense.Clone(left[:count])
	}
	if t.training == nil {
		t.training = sampling.Training(t.Seed, 0)
	}
	return t.training.Draw(count, t.Problem.Box, t.Problem.Log)
}

// Truth is the harness's solver. Every vector that goes through it counts as
// one truth solve. Batches are much cheaper by the vector than single solves.
// It is safe for concurrent use.
type Truth interface {
	// Snapshots returns u(y) for each point y.
	Snapshots(ctx context.Context, points [][]float64) ([][]float64, error)
	// Solve overwrites each vector b with A(y)⁻¹b. The factor is kept for the next call.
	Solve(ctx context.Context, y []float64, vectors [][]float64) error
	// Riesz overwrites each functional with its representer in the problem's inner product.
	Riesz(ctx context.Context, functionals [][]float64) error
	// DualNorms returns the norms of the functionals' representers.
	DualNorms(ctx context.Context, functionals [][]float64) ([]float64, error)
}

// MaxCells is the most cells that a library may have.
const MaxCells = wire.MaxCells

// Cell is one linear space of a library, and the parameters that it serves.
type Cell struct {
	// Box may be left empty, in all cells, if the cells are not boxes or there is only one.
	Box fem.Box
	// Basis holds one vector a row. It need not be orthonormal or even independent.
	Basis [][]float64
}

// Library is a reduced model. Its methods are never called concurrently.
type Library interface {
	Cells() []Cell
	// Evaluate is the online stage. It returns the cell of y and sets the
	// coefficients, which arrive zeroed, of the approximation to u(y) in that
	// cell's basis. It uses the first len(coefficients) vectors of the basis,
	// or all if there are fewer.
	Evaluate(y, coefficients []float64) (cell int, err error)
}

// Grower is a nested Library that can be extended, which spares the search for
// the dimension from building again and again.
type Grower interface {
	// Grow makes the library what Build would have made for a larger dimension.
	Grow(ctx context.Context, dimension int) error
}

// Bounder is a Library that may certify its error.
type Bounder interface {
	// Bounded reports whether this library has a bound.
	Bounded() bool
	// Bound returns an upper bound on the error of Evaluate with the given
	// dimension at each point, in the problem's norm; +Inf where there is none.
	Bound(ctx context.Context, points [][]float64, dimension int) ([]float64, error)
}

// Batcher is a Library or a Decoder that is quicker by the point on many at once.
// That time is shown beside the single query's.
type Batcher interface {
	// EvaluateBatch does for each point what Evaluate does for one. A Decoder leaves the cells alone.
	EvaluateBatch(points, coefficients [][]float64, cells []int) error
}

// HyperReduced is a Library or a Decoder whose queries evaluate the pointwise terms of the equation.
type HyperReduced interface {
	// Points returns the most points at which the model of one cell evaluates them. It appears with the row.
	Points() int
}

// Noter is a Library that can say why its build stopped. The note appears with its row.
type Noter interface {
	Note() string
}
