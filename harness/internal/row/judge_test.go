package row

import (
	"math"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/study"
)

func TestJudge(t *testing.T) {
	job := func(nested bool, tolerance float64, fixed int) *Job {
		goal := record.Goal{Tolerance: tolerance, FixedDimension: fixed}
		return &Job{Nested: nested, Variant: study.Variant{Goal: goal, Cap: 50}}
	}
	found := func(worst float64, built int) *score.Found {
		return &score.Found{Point: score.Point{Dimension: 5, MaxError: worst}, Built: built}
	}
	none := math.Inf(1)
	samples := &score.Samples{Points: [][]float64{{1, 2}, {3, 4}}, Norms: []float64{1, 1}}
	for name, c := range map[string]struct {
		job    *Job
		found  *score.Found
		errors []float64
		status record.Status
		words  string
	}{
		"met":            {job(true, 0.1, 0), found(0.1, 8), []float64{0.1, 0}, record.OK, ""},
		"no tolerance":   {job(true, 0, 5), nil, []float64{9, 9}, record.OK, ""},
		"stopped":        {job(false, 0.1, 0), nil, []float64{0.2, 0}, record.NotReached, "chose the size"},
		"fixed":          {job(true, 0.1, 5), nil, []float64{0.2, 0}, record.NotReached, "dimension was given"},
		"short of fixed": {job(true, 0, 9), nil, []float64{0.2, 0}, record.OK, "no more than 5"},
		"capped":         {job(true, 0.1, 0), found(0.2, 50), []float64{0.2, 0}, record.NotReached, "max_dimension = 50"},
		"exhausted":      {job(true, 0.1, 0), found(0.2, 7), []float64{0.2, 0}, record.NotReached, "up to the 7 vectors"},
		"on the brink":   {job(true, 0.1, 0), found(0.1, 8), []float64{0.1001, 0}, record.NotReached, "just within"},
		"diverged":       {job(false, 0.1, 0), nil, []float64{0, none}, record.NotReached, "sample 1, y = (3, 4)"},
		"nowhere":        {job(false, 0.1, 0), nil, []float64{none, none}, record.Failed, "none of the 2 samples"},
		"not nested":     {job(true, 0.1, 0), found(0.05, 8), []float64{0.09, 0}, record.Failed, "not nested"},
	} {
		scores := score.Scores{Errors: c.errors, Summary: score.Summarise(c.errors)}
		ruling, err := Judge(c.job, c.found, &model.Outline{Sizes: []int{5}}, scores, samples)
		if err != nil {
			ruling = Ruling{record.Failed, err.Error()}
		}
		if ruling.Status != c.status || !strings.Contains(ruling.Message, c.words) || (c.words == "") != (ruling.Message == "") {
			t.Errorf("%s: got %+v", name, ruling)
		}
	}
}

func TestAMissHasACauseAndANoteSaysWhichModelItIsOf(t *testing.T) {
	samples := &score.Samples{Points: [][]float64{{1}, {2}, {3}}, Norms: []float64{1, 1, 1}}
	errors := []float64{0.2, 0.1, 0.3}
	scores := score.Scores{Errors: errors, Summary: score.Summarise(errors)}
	outline := &model.Outline{Sizes: []int{25}, Note: "of this model"}
	found := func(built int) *score.Found {
		return &score.Found{Point: score.Point{Dimension: 25, MaxError: 0.3}, Built: built, Note: "of the last build"}
	}
	for end, found := range map[string]*score.Found{
		"itself. The strategy says: of this model":                                    nil,
		"most accurate. The strategy says: of the last build":                         found(25),
		"Of its largest model, with 77 vectors, the strategy says: of the last build": found(77),
	} {
		job := &Job{Nested: found != nil, Variant: study.Variant{Goal: record.Goal{Tolerance: 0.1}, Cap: 100}}
		ruling, err := Judge(job, found, outline, scores, samples)
		const cause = "the error is above the tolerance at 2 of 3 samples. "
		if err != nil || !strings.HasPrefix(ruling.Message, cause) || !strings.HasSuffix(ruling.Message, end) {
			t.Errorf("got %q and %v, want the end %q", ruling.Message, err, end)
		}
	}
}

func TestTheNoteOfOneFoldNamesIt(t *testing.T) {
	fold := func(dimension int) *trial {
		return &trial{scored: scored{Row: record.Row{Dimension: dimension}, outline: &model.Outline{Sizes: []int{dimension}}}}
	}
	job := &Job{Nested: true, Variant: study.Variant{Goal: record.Goal{FixedDimension: 9}}}
	got := noteOn(job, notedOutline(job, []*trial{fold(9), fold(7), fold(8)}))
	if got != "in fold 2 of 3, it could build no more than 7 vectors" {
		t.Errorf("got %q", got)
	}
}
