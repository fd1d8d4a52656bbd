package capability

import (
	"strings"
	"testing"

	"github.com/rombench/rombench/shared/ladder"
)

func TestTheSetsOfTheRungsServeEachOtherAsTheLadderSays(t *testing.T) {
	all := []ladder.Rung{ladder.Elliptic, ladder.Operators, ladder.Snapshots, ladder.Data}
	words := map[ladder.Rung]string{
		ladder.Elliptic:  "an elliptic problem",
		ladder.Operators: "the matrices",
		ladder.Snapshots: "solutions at parameters that the strategy chooses",
	}
	for _, offered := range all {
		if got := OfRung(offered).Rung(); got != offered {
			t.Errorf("the set of %v is known as %v", offered, got)
		}
		for _, needed := range all {
			reason := Mismatch(OfRung(needed), OfRung(offered))
			if (reason == "") != offered.Serves(needed) {
				t.Errorf("needing %v where %v is offered: %q", needed, offered, reason)
			}
			if reason != "" && (!strings.Contains(reason, "needs "+words[needed]) || strings.Contains(reason, "rung")) {
				t.Errorf("the reason %q does not say plainly what %v means", reason, needed)
			}
		}
	}
}

func TestAnEquationWithoutOperatorsIsOnTheSnapshotsRung(t *testing.T) {
	offered := Data | Snapshots | Equation
	if offered.Rung() != ladder.Snapshots || Mismatch(OfRung(ladder.Operators), offered) == "" {
		t.Errorf("it is on the %v rung", offered.Rung())
	}
}

func TestAProblemWithTimeIsDataToAStrategyThatDoesNotKnowOfIt(t *testing.T) {
	stepped := Data | Snapshots | Equation | Time
	for _, c := range []struct {
		rung           ladder.Rung
		knows, offered Set
		reason         string
	}{
		{ladder.Data, 0, stepped, ""},
		{ladder.Snapshots, 0, stepped, "written for steady problems"},
		{ladder.Operators, Time, stepped, ""},
		{ladder.Elliptic, Time, stepped, "an elliptic problem"},
		{ladder.Operators, Time, Data | Snapshots | Time, "needs the discrete equation"},
		{ladder.Operators, Time, OfRung(ladder.Operators), ""},
	} {
		got := Explain(c.rung, c.knows, c.offered)
		if !strings.Contains(got, c.reason) || (got == "") != (c.reason == "") {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
