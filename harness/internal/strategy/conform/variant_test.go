package conform

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/wire"
)

func TestBothBoxesHaveTheSameNonlinearSolutions(t *testing.T) {
	unit := trialOf(t, recipe{box: unitBox, rung: ladder.Operators, pointwise: true}).samples
	other := trialOf(t, recipe{box: otherBox, rung: ladder.Operators, pointwise: true}).samples
	if !slices.EqualFunc(unit.Norms, other.Norms, func(a, b float64) bool { return near.Relative(a, b, 1e-8) }) {
		t.Errorf("the norms are %g and %g", unit.Norms[:3], other.Norms[:3])
	}
}

// The difference of two norms is a lower bound on the error of a model that solves the linear part alone.
func TestAModelThatLeavesOutThePointwiseTermIsNotAccurate(t *testing.T) {
	for order := range 2 {
		nonlinear := trialOf(t, recipe{box: unitBox, order: order, rung: ladder.Operators, pointwise: true})
		linear := trialOf(t, recipe{box: unitBox, order: order, rung: ladder.Operators})
		least := linear.samples.Size() - nonlinear.samples.Size()
		if accurate(&outcome{errors: []float64{least}}, nonlinear) == nil {
			t.Errorf("of order %d, an error of %g passes where the norm is %g", order, least, nonlinear.samples.Size())
		}
	}
}

func TestAModelCannotHaveMorePointsThanItsProblem(t *testing.T) {
	tr := trialOf(t, recipe{box: unitBox, rung: ladder.Operators, pointwise: true})
	if err := honestPoints(&outcome{points: 90}, tr); err != nil {
		t.Error(err)
	}
	if err := honestPoints(&outcome{points: 91}, tr); !strings.Contains(fmt.Sprint(err), "reports 91 points") {
		t.Errorf("got %v", err)
	}
}

func TestAStrategyIsCheckedOnlyOnThePointwiseProblemsThatItKnowsOf(t *testing.T) {
	for want, described := range map[int]*wire.Description{0: {Time: true}, 4: {Pointwise: true}, 8: {Time: true, Pointwise: true}} {
		if got := len((&suite{described: described}).pointwiseChecks()); got != want {
			t.Errorf("%v has %d checks, want %d", described, got, want)
		}
	}
}
