package evaluate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/row"
)

// A storedModel is the model of a row of a run.
type storedModel struct {
	row    record.Row
	setup  row.Setup
	runDir string
	// unchanged says that the plugin and its settings are those of the run.
	unchanged bool
	display   progress.Display
}

// lend calls use with the model, once that has shown the recorded errors on the test samples.
// The model is loaded if it can be, and is otherwise built again.
func (m storedModel) lend(ctx context.Context, use func(row.Built) error) error {
	// Training can depend on the number of threads, so the plugin gets as many as it had in the run.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(m.row.Machine.Threads))
	if len(m.setup.Bench.Folds) > 1 {
		return refit(ctx, m.setup, m.row, use)
	}
	if m.row.Saved != nil {
		loaded, err := m.lendSaved(ctx, use)
		if loaded || ctx.Err() != nil {
			return err
		}
		m.display.Printf("%s, %s: the model is built again, and not loaded: %v", m.row.Problem, m.row.Strategy, err)
	}
	return row.Build(ctx, m.setup, row.Recalled(m.row.Dimension), func(built row.Built) error {
		if err := m.recognise(built); err != nil {
			return fmt.Errorf("%w; restore what has changed, or run the study again", err)
		}
		return use(built)
	})
}

// lendSaved is lend for the saved model alone. If that is not loaded, the error says why.
func (m storedModel) lendSaved(ctx context.Context, use func(row.Built) error) (loaded bool, err error) {
	if !m.unchanged {
		return false, errors.New("the plugin or its settings have changed since the run")
	}
	err = row.Restore(ctx, m.setup, m.runDir, m.row, func(built row.Built) error {
		if err := m.recognise(built); err != nil {
			return err
		}
		loaded = true
		m.display.Printf("%s, %s: the model is loaded from %s", m.row.Problem, m.row.Strategy, m.row.Saved.Path(m.runDir))
		return use(built)
	})
	return loaded, err
}

// recognise returns an error unless a model has the sizes and the errors of the row.
func (m storedModel) recognise(built row.Built) error {
	samples := m.setup.Bench.Samples
	scores, _, err := built.Score(samples)
	if err != nil {
		return err
	}
	stored := m.row
	same := func(x float64, was number.Value) bool { return sameError(x, float64(was), samples) }
	sameSize := built.Dimension() == stored.Dimension && len(built.Sizes) == stored.Cells
	if sameSize && same(scores.Max, stored.MaxError) && same(scores.RMS, stored.RMSError) {
		return nil
	}
	const figures = "dimension %d, %d cells, largest error %.4g and RMS error %.4g"
	return fmt.Errorf("this is not the model that was scored: it has "+figures+", and the row has "+figures,
		built.Dimension(), len(built.Sizes), scores.Max, scores.RMS,
		stored.Dimension, stored.Cells, stored.MaxError, stored.RMSError)
}

// answer fills in the outputs at the user's points, and writes the states if the result names a file for them.
func answer(built row.Built, space *truth.Space, points [][]float64, result *record.Evaluation, folder *output.Folder) error {
	result.Complex = space.Complex
	result.Times = space.Times.Stored
	if result.States == "" {
		return eachBlock(built, space, points, result, func([][]float64) error { return nil })
	}
	return folder.Write(result.States, func(w io.Writer) error {
		if err := arrays.StartNPY(w, space.Shape(len(points))...); err != nil {
			return err
		}
		return eachBlock(built, space, points, result, func(states [][]float64) error { return arrays.WriteRows(w, states) })
	})
}

// eachBlock adds the outputs of a block of points at a time to the result, and hands their states to use.
func eachBlock(
	built row.Built, space *truth.Space, points [][]float64, result *record.Evaluation, use func(states [][]float64) error,
) error {
	const mostNumbers = 1 << 21
	frames := space.Times.Frames()
	for block := range slices.Chunk(points, max(1, fem.BlockSize/frames, mostNumbers/space.Length())) {
		answers, err := built.Answer(block)
		if err != nil {
			return err
		}
		states, err := built.Model.States(answers)
		if err != nil {
			return err
		}
		for solution := range slices.Chunk(states, frames) {
			if slices.ContainsFunc(solution, func(state []float64) bool { return !dense.Finite(state) }) {
				result.Diverged++
			}
		}
		for outputs := range slices.Chunk(space.Outputs.At(space.Times.Points(block), states), frames) {
			result.Outputs = append(result.Outputs, slices.Concat(outputs...))
		}
		if err := use(space.Own(states)); err != nil {
			return err
		}
	}
	return nil
}
