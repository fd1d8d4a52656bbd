package taylor

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/subspace"
)

// OnlineOption chooses between the two online solvers of the paper's section 5.3.
var OnlineOption = shared.StringOption("online", "polynomial", []string{"polynomial", "galerkin"},
	"evaluate the Taylor polynomial, or project onto the span of its coefficients")

// Model is a nested library of one cell.
type Model interface {
	shared.Library
	shared.Grower
}

// NewModel returns the empty model on box that the task's OnlineOption asks for.
func NewModel(task *shared.Task, box fem.Box, rule Rule) Model {
	if task.Options.String("online") == "galerkin" {
		return &projection{Galerkin: subspace.NewGalerkin(task), expansion: New(task, box, rule)}
	}
	return New(task, box, rule)
}

// patience is how many dependent terms in a row end a projection's growth.
const patience = 1000

// A projection is Galerkin projection onto the span of a Taylor expansion. The
// coefficients are nearly dependent, and those that add nothing to the span are
// dropped, so its dimension may be far below its number of terms.
type projection struct {
	*subspace.Galerkin
	expansion *Expansion
	used      int // terms that have been offered to the space
	idle      int // of them, since one was last taken
}

func (p *projection) exhausted() bool {
	noTermsLeft := p.expansion.exhausted && p.used == len(p.expansion.basis)
	return noTermsLeft || p.idle >= patience
}

func (p *projection) Grow(ctx context.Context, dimension int) error {
	for p.Dimension() < dimension && !p.exhausted() {
		if err := p.expansion.Grow(ctx, p.used+dimension-p.Dimension()); err != nil {
			return err
		}
		// The terms are offered one at a time, so that the space does not depend on the steps in which it was grown.
		for ; p.used < len(p.expansion.basis) && !p.exhausted(); p.used++ {
			p.idle++
			if p.Extend(p.expansion.basis[p.used]) > 0 {
				p.idle = 0
			}
		}
	}
	return nil
}

func (p *projection) Note() string {
	if !p.exhausted() {
		return ""
	}
	return fmt.Sprintf("the first %d Taylor terms span only %d dimensions", p.used, p.Dimension())
}
