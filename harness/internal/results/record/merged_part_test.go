package record

import (
	"slices"
	"strings"
	"testing"
)

// secondProblem returns the part of a merged run that has only the second of its two problems.
func secondProblem(t *testing.T) *Run {
	t.Helper()
	run := personsRun("anne")
	run.Problems = append(run.Problems, Problem{Name: "q", Hash: "q", TruthSeconds: []float64{7}})
	run.Rows = append(run.Rows, run.Rows[0])
	run.Rows[1].Problem = "q"
	joined, err := Join([]Part{run, personsRun("bob")})
	if err != nil {
		t.Fatal(err)
	}
	part, err := joined.Select(nil, []string{"q"})
	if err != nil {
		t.Fatal(err)
	}
	return part
}

func TestAProblemKeepsItsSolveUnderTheNameOfOneThatWasLeftOut(t *testing.T) {
	printed, err := secondProblem(t).Renamed(Names{"q": "p"})
	if err != nil {
		t.Fatal(err)
	}
	if got, all := printed.TruthOf(&printed.Rows[0]), printed.TruthTimes(); !slices.Equal(got, []float64{7}) || len(all) != 1 {
		t.Errorf("the row has the solve %v, and the run %v", got, all)
	}
}

func TestAMergedRunSaysThatItHasOnlyAPartOfAnother(t *testing.T) {
	joined, err := Join([]Part{personsRun("cy"), {"chosen", secondProblem(t)}})
	if err != nil {
		t.Fatal(err)
	}
	if notices := strings.Join(joined.Notices, "\n"); !strings.Contains(notices, "chosen is a part of a run") {
		t.Errorf("the notices are %q", notices)
	}
}
