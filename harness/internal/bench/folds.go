package bench

import (
	"context"

	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// A Fold is the bench of one model. Its truth trains on none of its samples, and has measures of its own.
type Fold struct {
	*Bench
	// Positions has those of its samples among all.
	Positions []int
}

// openFolds sets the bench's folds, once its samples are solved.
func (b *Bench) openFolds(ctx context.Context) error {
	if b.Problem.Folds == nil {
		b.Folds = []Fold{{b, b.Samples.All()}}
		return nil
	}
	for k, positions := range b.Problem.Folds {
		part, err := b.Truth.(truth.Divisible).Fold(k)
		if err != nil {
			return err
		}
		fold := Fold{&Bench{Study: b.Study, Problem: b.Problem, Truth: part, scratch: b.scratch}, positions}
		b.Folds = append(b.Folds, fold)
		var points [][]float64
		for _, i := range positions {
			points = append(points, b.Samples.Points[i])
		}
		if err := fold.solveAt(ctx, points, func(int) {}); err != nil {
			return err
		}
	}
	return nil
}
