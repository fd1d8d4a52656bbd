package plan

import (
	"context"
	"fmt"
	"slices"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/problem/signature"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Describe enters in the record of a bench's problem what identifies it. It needs no survey and no strategy.
func Describe(ctx context.Context, b *bench.Bench, p *record.Problem) error {
	signed, err := signature.Of(ctx, b.Truth, b.Samples.Points, b.Samples.Solutions, b.Samples.Norms)
	if err != nil {
		return fmt.Errorf("%s: %w", b.Problem.Name, err)
	}
	p.Signature = signed
	p.SignedBy = machine.Executable()
	p.Unknowns = b.Problem.Unknowns
	p.Samples = b.Problem.Count()
	p.MaxResidual = b.Samples.MaxResidual
	p.MaxNorm = slices.Max(b.Samples.Norms)
	if solved, ok := b.Truth.(truth.Solved); ok {
		p.Points = solved.Equation().Points()
	}
	return nil
}
