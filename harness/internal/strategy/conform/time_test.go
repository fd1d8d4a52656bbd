package conform

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared/ladder"
)

func trialOf(t *testing.T, c recipe) *trial {
	t.Helper()
	tr, err := c.trial(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return tr
}

func TestBothBoxesHaveTheSameTrajectories(t *testing.T) {
	for order := 1; order <= 2; order++ {
		unit := trialOf(t, recipe{box: unitBox, order: order, rung: ladder.Operators}).samples
		other := trialOf(t, recipe{box: otherBox, order: order, rung: ladder.Operators}).samples
		if !slices.EqualFunc(unit.Norms, other.Norms, func(a, b float64) bool { return near.Relative(a, b, 1e-9) }) {
			t.Errorf("of order %d, the norms are %g and %g", order, unit.Norms[:3], other.Norms[:3])
		}
	}
}

func TestATrialWithTimeOffersItsRungAndNoMore(t *testing.T) {
	for rung, want := range map[ladder.Rung]capability.Set{
		ladder.Operators: capability.Data | capability.Snapshots | capability.Equation,
		ladder.Snapshots: capability.Data | capability.Snapshots,
		ladder.Data:      capability.Data,
	} {
		if got := truth.Offers(trialOf(t, recipe{box: unitBox, order: 1, rung: rung}).truth); got != want|capability.Time {
			t.Errorf("the %v rung offers %b", rung, got)
		}
	}
}

func TestOnlyTheTrainingTimesMustBeAccurate(t *testing.T) {
	c := firstOrder
	c.forecast = true
	tr := trialOf(t, c)
	o := &outcome{overTime: make([]float64, 10)}
	o.overTime[7] = tr.samples.Size()
	if err := accurateInTime(o, tr); err != nil {
		t.Error(err)
	}
	for _, e := range []float64{0.6 * tr.samples.Size(), math.NaN()} {
		o.overTime[6] = e
		if err := accurateInTime(o, tr); !strings.Contains(fmt.Sprint(err), "at t = 0.7 ") {
			t.Errorf("with an error of %g: got %v", e, err)
		}
	}
}
