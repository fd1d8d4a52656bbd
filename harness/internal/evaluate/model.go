package evaluate

import (
	"context"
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
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/row"
)

// rebuild lends the model of a stored row to use, if on the test samples it has the errors that were recorded.
func rebuild(ctx context.Context, setup row.Setup, stored record.Row, use func(row.Built) error) error {
	// Training can depend on the number of threads, so the plugin gets as many as it had in the run.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(stored.Machine.Threads))
	if len(setup.Bench.Folds) > 1 {
		return refit(ctx, setup, stored, use)
	}
	samples := setup.Bench.Samples
	same := func(x float64, was number.Value) bool { return sameError(x, float64(was), samples) }
	return row.Build(ctx, setup, row.Recalled(stored.Dimension), func(built row.Built) error {
		scores, _, err := built.Score(samples)
		if err != nil {
			return err
		}
		sameSize := built.Dimension() == stored.Dimension && len(built.Sizes) == stored.Cells
		if sameSize && same(scores.Max, stored.MaxError) && same(scores.RMS, stored.RMSError) {
			return use(built)
		}
		const figures = "dimension %d, %d cells, largest error %.4g and RMS error %.4g"
		return fmt.Errorf("this is not the model that was scored: it has "+figures+", and the row has "+figures+
			"; restore what has changed, or run the study again",
			built.Dimension(), len(built.Sizes), scores.Max, scores.RMS,
			stored.Dimension, stored.Cells, stored.MaxError, stored.RMSError)
	})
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
