package reducedbasis

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
	"github.com/rombench/rombench/shared/subspace"
)

// usualSnapshots returns how many a single space learns from, unless the study says otherwise.
func usualSnapshots(task *shared.Task) int {
	switch {
	case task.Times != nil && task.HasPointwise:
		return 50
	case task.Times != nil:
		return 100
	case task.HasPointwise:
		return 300
	}
	return 1000
}

// A measure says how the errors of one trajectory count.
type measure struct {
	// norm is the root mean square of the norms of its stored states.
	norm float64
	// weight puts them in the task's measure: it is 1, or 1 over the trajectory's norm.
	weight float64
	// resolution is the norm of what a basis may ignore of each state: a hundredth of what the tolerance allows.
	resolution float64
}

// measureOf returns the measure of a trajectory, given its initial state and every step.
func measureOf(task *shared.Task, states [][]float64) measure {
	var stored [][]float64
	for k := range task.TrainingTimes {
		stored = append(stored, states[(k+1)*task.Equation.Time.Every])
	}
	return measureOfStored(task, stored)
}

// measureOfStored returns the measure of a trajectory, given its states at the training times.
func measureOfStored(task *shared.Task, stored [][]float64) measure {
	norm := rms(task.Problem.Inner.Norms(stored))
	allowed := task.Tolerance
	if task.RelativeTolerance > 0 {
		allowed = task.RelativeTolerance * norm
	}
	return measure{norm: norm, weight: weights(task, []float64{norm})[0], resolution: min(allowed/100, norm/1000)}
}

func rms(x []float64) float64 { return floats.Norm(x, 2) / math.Sqrt(float64(len(x))) }

// A Trajectory is held by its coordinates in the span of an Archive. Those that it lacks at the end are zero.
type Trajectory struct {
	Point []float64
	// Norm is the root mean square of the norms of its stored states.
	Norm float64
	// Weight puts its errors in the task's measure.
	Weight float64
	// States has the initial state and every step, or if it comes from Collect, the states at the training times.
	States [][]float64
	// Lost has, for each state, the norm of what lay in modes that had to be dropped.
	Lost []float64
	// rates has u' at each training time. It is nil for an equation of first order.
	rates [][]float64
}

// An Archive solves for each trajectory once, and keeps it in a basis that resolves them all.
// Its size then depends little on the mesh. Only Solve may not run beside other calls.
type Archive struct {
	task         *shared.Task
	reduce       reducer
	span         subspace.Basis
	trajectories []*Trajectory
	numbers      int // that the trajectories hold
	// The span resolves the trajectories more finely than the tolerance asks, until it has twice the fewest vectors.
	// If it passes three times the most, all but twice as many are dropped. Either limit may be 0 for none.
	fewest, most int
}

// NewArchive returns the empty archive.
func NewArchive(task *shared.Task) *Archive {
	return &Archive{task: task, reduce: newReducer(task), span: subspace.Basis{Inner: task.Problem.Inner}}
}

// Bytes returns the memory that the archive takes.
func (a *Archive) Bytes() int { return 8 * (a.numbers + len(a.span.Vectors)*a.task.Problem.Unknowns()) }

// At returns the trajectory at y, or nil if it has not been solved for.
func (a *Archive) At(y []float64) *Trajectory {
	for _, t := range a.trajectories {
		if slices.Equal(t.Point, y) {
			return t
		}
	}
	return nil
}

// Solve takes in the trajectories at those of the points that are new.
func (a *Archive) Solve(ctx context.Context, points [][]float64) error {
	var fresh [][]float64
	for _, y := range points {
		if a.At(y) == nil && !Contains(fresh, y) {
			fresh = append(fresh, y)
		}
	}
	return a.task.Dynamics.Steps(ctx, fresh, func(i int, states [][]float64) error {
		t, err := a.add(fresh[i], states, measureOf(a.task, states))
		if err != nil {
			return err
		}
		t.rates = a.span.Coordinates(storedRates(a.task.Equation, t.Point, states))
		a.numbers += (len(t.States) + len(t.rates)) * len(a.span.Vectors)
		return nil
	})
}

// add appends a trajectory, and enlarges the span until it resolves the states.
func (a *Archive) add(y []float64, states [][]float64, m measure) (*Trajectory, error) {
	t := &Trajectory{Point: y, Norm: m.norm, Weight: m.weight, Lost: make([]float64, len(states))}
	a.trajectories = append(a.trajectories, t)
	for block := range slices.Chunk(states, cmp.Or(a.most, len(states))) {
		distance := m.resolution
		coordinates := a.span.Absorb(block, distance)
		for len(a.span.Vectors) < 2*a.fewest && distance > subspace.Dependent*m.norm {
			distance /= 1000
			coordinates = a.span.Absorb(block, distance)
		}
		t.States = append(t.States, coordinates...)
		if a.most > 0 && len(a.span.Vectors) > 3*a.most {
			if err := a.rotate(2 * a.most); err != nil {
				return nil, err
			}
		}
	}
	return t, nil
}

// Contains reports whether y is one of the points.
func Contains(points [][]float64, y []float64) bool {
	return slices.ContainsFunc(points, func(point []float64) bool { return slices.Equal(point, y) })
}

// A Period is a run of stored times, from the index First up to End. It has the steps that lead to each of them.
type Period struct{ First, End int }

// overlap is the number of steps, on either side of its period, from which a space also learns.
// It then holds the state that it takes over, and the one that it hands on, as well as any other.
const overlap = 3

// A Piece is the model of one period, on a space that lies in the span of an Archive.
type Piece struct {
	// Stepper is nil until Archive.Complete has set it.
	Stepper
	Period
	directions [][]float64 // the coordinates of its basis
}

// Fit returns a space of at most the given dimension for a period of the trajectories at some
// points. Its basis is the POD of their states, or if greedy is set, that of the strong POD-greedy algorithm.
func (a *Archive) Fit(points [][]float64, period Period, dimension int, greedy bool) (*Piece, error) {
	var segments pool
	for _, example := range a.examples(points, period) {
		segment := widened(example.States, len(a.span.Vectors))
		for _, row := range segment {
			dense.Scale(row, example.Weight)
		}
		segments = append(segments, segment)
	}
	choose := segments.leading
	if greedy {
		choose = segments.takeWorst
	}
	directions, err := choose(dimension)
	return &Piece{Period: period, directions: directions}, err
}

// Complete projects the equation onto the space of a piece. Pointwise terms are fitted to the trajectories at some points.
func (a *Archive) Complete(ctx context.Context, piece *Piece, points [][]float64) (err error) {
	basis := dense.Mul(widened(piece.directions, len(a.span.Vectors)), a.span.Vectors)
	piece.Stepper, err = a.reduce(ctx, basis, along(a.task, piece.directions, a.examples(points, piece.Period)))
	return err
}

// examples returns the steps from which the model of a period learns, in the coordinates of the span.
func (a *Archive) examples(points [][]float64, period Period) (examples []hyper.Example) {
	every := a.task.Equation.Time.Every
	for _, y := range points {
		t := a.At(y)
		first := max(0, period.First*every-overlap)
		end := min(len(t.States), period.End*every+overlap+1)
		examples = append(examples, hyper.Example{Point: y, Weight: t.Weight, States: t.States[first:end], First: first})
	}
	return examples
}

// along returns the examples with their coefficients along some directions, given those in the basis of the directions.
// It returns none for an equation without pointwise terms, which has no use for them.
func along(task *shared.Task, directions [][]float64, examples []hyper.Example) (projected []hyper.Example) {
	if !task.HasPointwise || len(directions) == 0 {
		return nil
	}
	for _, example := range examples {
		example.States = dense.MulTrans(widened(example.States, len(directions[0])), directions)
		projected = append(projected, example)
	}
	return projected
}

// Errors returns a piece's own error at y, at each training time of its period. It starts from the true state.
func (a *Archive) Errors(piece *Piece, y []float64) []float64 {
	t := a.At(y)
	state := NewState(len(piece.directions))
	if piece.First > 0 {
		piece.project(state.U, t.States[piece.First*a.task.Equation.Time.Every])
		if len(t.rates) > 0 {
			piece.project(state.V, t.rates[piece.First-1])
		}
	}
	coefficients := dense.New(min(piece.End, a.task.TrainingTimes)-piece.First, len(piece.directions))
	piece.Advance(y, state, piece.First, coefficients)
	errors := make([]float64, len(coefficients))
	for k, c := range coefficients {
		errors[k] = a.Error(t, piece.First+k, piece, c)
	}
	return errors
}

// BestErrors is Errors for the best approximations in the piece's space. The piece need not be complete.
func (a *Archive) BestErrors(piece *Piece, y []float64) (errors []float64) {
	t := a.At(y)
	coefficients := make([]float64, len(piece.directions))
	for k := piece.First; k < min(piece.End, a.task.TrainingTimes); k++ {
		piece.project(coefficients, t.States[(k+1)*a.task.Equation.Time.Every])
		errors = append(errors, a.Error(t, k, piece, coefficients))
	}
	return errors
}

// Error returns the error of a piece's coefficients at the training time with the index k. It is infinite if they are not finite.
func (a *Archive) Error(t *Trajectory, k int, piece *Piece, coefficients []float64) float64 {
	difference := make([]float64, len(a.span.Vectors))
	copy(difference, t.States[(k+1)*a.task.Equation.Time.Every])
	for i, direction := range piece.directions {
		dense.AddScaled(difference[:len(direction)], -coefficients[i], direction)
	}
	if !dense.Finite(difference) {
		return math.Inf(1)
	}
	return t.Weight * math.Sqrt(dense.Dot(difference, difference))
}

// project sets c to the coefficients of the orthogonal projection of the vector with the given coordinates.
func (p *Piece) project(c, coordinates []float64) {
	for i, direction := range p.directions {
		c[i] = dense.Dot(direction[:min(len(direction), len(coordinates))], coordinates)
	}
}

// Transfer returns the matrix whose row i has the coefficients, in this piece, of basis vector i of an earlier one.
func (p *Piece) Transfer(earlier *Piece) [][]float64 {
	transfer := dense.New(len(earlier.directions), len(p.directions))
	for i, direction := range earlier.directions {
		p.project(transfer[i], direction)
	}
	return transfer
}

// widened returns a copy of the coordinates with zeros for the vectors that their basis has gained since.
func widened(coordinates [][]float64, width int) [][]float64 {
	wide := dense.New(len(coordinates), width)
	for i, row := range coordinates {
		copy(wide[i], row)
	}
	return wide
}
