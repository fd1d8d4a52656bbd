package estimate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// A choice is the best recovery of a sample so far.
type choice struct {
	answer   model.Answer
	point    []float64
	residual float64
}

// Estimate recovers every sample with the first dimension vectors of each cell.
// The library's own answers say which cell a sample is really in, and how well
// the model does there; the choice of a cell sees only the measurements.
func (o *Observer) Estimate(
	ctx context.Context, bases model.Library, dimension int, answers []model.Answer,
) (record.Estimate, error) {
	all := o.samples.All()
	missing := func() []number.Value { return slices.Repeat([]number.Value{number.Missing()}, len(bases)) }
	row := record.Estimate{
		Status: record.OK, Dimension: dimension, Cells: len(bases), Sensors: o.Sensors(),
		Mu: missing(), Epsilon: missing(), Bound: missing(), TrueCellError: missing(), FirstError: missing(),
	}
	modes := make(model.Library, len(bases))
	inTrueCell := make([]model.Answer, len(all))
	choices := make([]choice, len(all))
	for k, basis := range bases {
		r, err := o.recover(basis[:min(dimension, len(basis))])
		if err != nil {
			return row, err
		}
		points, residuals, err := o.residuals(ctx, r)
		if err != nil {
			return row, err
		}
		for i, z := range r.coefficients {
			answer := model.Answer{Cell: k, Coefficients: z}
			if answers[i].Cell == k {
				inTrueCell[i] = answer
			}
			if k == 0 || residuals[i] < choices[i].residual {
				choices[i] = choice{answer, points[i], residuals[i]}
			}
		}
		modes[k] = r.modes
		row.Mu[k] = number.Value(r.mu)
		first, err := o.samples.Errors(modes, []model.Answer{{Cell: k, Coefficients: r.coefficients[0]}}, all[:1])
		if err != nil {
			return row, err
		}
		row.FirstError[k] = number.Value(first[0])
	}

	own, err := o.samples.Errors(bases, answers, all)
	if err != nil {
		return row, err
	}
	recovered, err := o.samples.Errors(modes, inTrueCell, all)
	if err != nil {
		return row, err
	}
	for i, a := range answers {
		row.Epsilon[a.Cell].Raise(own[i])
		row.TrueCellError[a.Cell].Raise(recovered[i])
	}
	for k, mu := range row.Mu {
		row.Bound[k] = mu * row.Epsilon[k]
	}
	if slices.ContainsFunc(row.Mu, func(mu number.Value) bool { return !mu.Known() }) {
		row.Message = fmt.Sprintf("mu is infinite: a cell has more vectors than the %d sensors, or one that they cannot see, "+
			"so there is no bound, and the recovery of least norm is scored", o.Sensors())
	}
	err = o.scoreChoices(&row, modes, choices, answers)
	return row, err
}

func (o *Observer) scoreChoices(row *record.Estimate, modes model.Library, choices []choice, truth []model.Answer) error {
	chosen := make([]model.Answer, len(choices))
	right := 0
	row.ParameterError = make([]float64, len(choices[0].point))
	for i, c := range choices {
		chosen[i] = c.answer
		if c.answer.Cell == truth[i].Cell {
			right++
		}
		for j, v := range c.point {
			row.ParameterError[j] = math.Hypot(row.ParameterError[j], (v-o.samples.Points[i][j])/math.Sqrt(float64(len(choices))))
		}
	}
	errors, err := o.samples.Errors(modes, chosen, o.samples.All())
	if err != nil {
		return err
	}
	row.MaxError = number.Value(slices.Max(errors))
	row.RMSError = number.Value(score.Summarise(errors).RMS)
	row.RightCell = float64(right) / float64(len(choices))
	row.First = &record.FirstSample{
		TrueCell: truth[0].Cell, ChosenCell: chosen[0].Cell, Error: number.Value(errors[0]),
		Residual:   number.Value(choices[0].residual),
		Parameters: o.samples.Points[0], Estimate: choices[0].point,
	}
	return nil
}
