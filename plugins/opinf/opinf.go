// Package opinf is the strategy opinf: operator inference, after Peherstorfer and Willcox (2016). It fits
// the map from one stored state to the next in POD coordinates, and needs nothing but data. The
// regularisation is chosen by integrating, after McQuarrie, Huang and Willcox (2021).
package opinf

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/radial"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
)

const (
	// maxDimension is the largest dimension that the search tries. A study may fix a larger one.
	maxDimension = 200
	maxOrder     = 4
	maxDegree    = 4
	// leastTimes is the number of training times that gives one step to fit and one to test.
	leastTimes = 3
)

// Strategy implements shared.Strategy and shared.Planner.
type Strategy struct{}

// Describe implements shared.Strategy.
func (Strategy) Describe() shared.Description {
	return shared.Description{
		Name: "opinf", Version: "1.0.0", Needs: ladder.Data, Time: true,
		Summary: "operator inference: a linear or quadratic map from state to state, fitted to trajectories in POD modes",
		Options: []shared.Option{
			shared.IntOption("snapshots", 100, 1, 10_000, "number of random trajectories, if there are so many"),
			shared.StringOption("model", "auto", []string{"auto", "linear", "quadratic"},
				"the terms of the map; auto chooses by validation"),
			shared.IntOption("order", 0, 0, maxOrder, "the number of earlier states that a step reads; 0 chooses by validation"),
			shared.IntOption("degree", -1, -1, maxDegree,
				"of the operators as polynomials in the parameters; -1 chooses by validation"),
			shared.StringOption("forcing", "auto", []string{"auto", "constant", "fitted"},
				"one constant term, or a term fitted for each time, which cannot forecast; auto chooses by validation"),
			shared.FloatOption("ridge", 0, 0, 1e6,
				"regularisation, relative to the mean square of the states; 0 chooses by validation"),
			shared.FloatOption("safety", 0.5, 0.01, 1,
				"without a dimension: the share of the tolerance that the validation errors may take"),
		},
	}
}

// Plan implements shared.Planner.
func (Strategy) Plan(s shared.Setting) (shared.Plan, error) {
	if s.Times == nil {
		return shared.Plan{}, shared.NotApplicableError("it learns how a state moves in time, and this problem is steady")
	}
	if s.TrainingTimes < len(s.Times) && s.Options.String("forcing") == "fitted" {
		return shared.Plan{}, shared.NotApplicableError(
			`with forcing = "fitted" it has a term for each training time, so it cannot forecast the times after train_until`)
	}
	needed := leastTimes + max(s.Options.Int("order")-1, 0)
	if s.TrainingTimes < needed {
		return shared.Plan{}, shared.NotApplicableError(
			fmt.Sprintf("it needs %d stored times to learn from, and the problem has %d", needed, s.TrainingTimes))
	}
	if newGrid(s.Times, s.TrainingTimes).training < needed {
		return shared.Plan{}, shared.NotApplicableError(
			fmt.Sprintf("it takes equal steps in time, and the training times span too little of the whole for %d of them", needed))
	}
	return shared.Plan{Cells: 1}, nil
}

// Build implements shared.Strategy.
func (s Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	if _, err := s.Plan(task.Setting); err != nil {
		return nil, err
	}
	wanted := task.Options.Int("snapshots")
	points, sites := radial.Distinct(&task.Problem.Domain, task.Draw(task.Budget(wanted)))
	set, err := reducedbasis.Collect(ctx, task, points, maxDimension)
	if err != nil {
		return nil, err
	}
	l := &library{task: task, grid: newGrid(task.Times, task.TrainingTimes), site: make([]float64, task.Problem.Dim())}
	if set.Rank() == 0 {
		l.note = "every training state is zero"
		return l, nil
	}
	search := newSearch(task, newData(set, sites, l.grid))
	best, err := search.run(ctx)
	if err != nil {
		return nil, err
	}
	l.model, err = search.refit(best)
	if err != nil {
		return nil, err
	}
	l.basis = set.Basis(best.dimension)
	l.work = l.model.newWorkspace(l.grid.steps)
	l.note = fmt.Sprintf("it fitted %v, to %s; %s", l.model, set.Note(wanted), search.verdict(best))
	return l, nil
}

// A library is a model in its modes, at the stored times. It is not nested, since every coefficient drives the others.
type library struct {
	shared.Unsteady
	task  *shared.Task
	grid  *grid
	basis [][]float64
	model *model // nil if all the data are zero
	note  string
	// The memory for Evolve.
	site []float64
	work *workspace
}

func (l *library) Cells() []shared.Cell { return reducedbasis.Cells(l.task, l.basis) }

func (l *library) Note() string { return l.note }

func (l *library) Evolve(y []float64, _ []int, coefficients [][]float64) error {
	if l.model == nil {
		return nil
	}
	site := partition.Position(l.site, &l.task.Problem.Domain, y)
	l.model.start.At(site, l.work.first)
	l.model.integrate(site, l.work)
	for k, c := range coefficients {
		c = c[:min(len(c), len(l.basis))]
		l.grid.toStored[k].add(c, l.work.states)
		dense.Scale(c, l.model.unit)
	}
	return nil
}
