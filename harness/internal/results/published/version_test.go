package published

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/signature"
	"github.com/rombench/rombench/harness/internal/study"
)

const versionsFile = "testdata/versions.json"

// An edition is what one version of a study asks, and of which problems.
type edition struct {
	Terms    string
	Problems []signed
}

// signed is a problem with its truth at the last test sample, which stands for all. That sample depends on all draws before it.
type signed struct {
	Name      string
	Points    string // a hash of the sample, the ranges and the stored times
	Signature *signature.Signature
}

func editionOf(t *testing.T, s *study.Study) edition {
	t.Helper()
	e := edition{Terms: fmt.Sprintf("relative %t, max_dimension %d, %d samples", s.Relative, s.MaxDimension, s.Samples.Count)}
	for _, g := range s.Goals {
		e.Terms += fmt.Sprint(", goal ", g.Tolerance, g.FixedDimension, g.MaxSnapshots, g.TrainingSeed)
	}
	for _, spec := range s.Problems {
		in := must(problem.New(spec, s.Samples, true))
		truth := must(in.Open(t.Context(), problem.Workplace{}))
		last := must(score.Solve(t.Context(), truth, in.Points()[in.Count()-1:], "", func(int) {}))
		points := [][]float64{last.Points[0], in.Domain.Lo, in.Domain.Hi, in.Times.Stored}
		p := signed{
			Name:      in.Name,
			Points:    digest.Of(fmt.Sprintf("%.9g %d", points, in.Times.Training)),
			Signature: must(signature.Of(t.Context(), truth, last.Points, last.Solutions, last.Norms)),
		}
		// The hash stands for these, which are long where there are many parameters.
		p.Signature.Points = nil
		p.Signature.Ranges = nil
		p.Signature.Log = nil
		e.Problems = append(e.Problems, p)
		last.Close()
	}
	return e
}

// difference says what has changed since an edition was recorded, or returns "".
func (e edition) difference(now edition) string {
	switch {
	case e.Terms != now.Terms:
		return fmt.Sprintf("its terms were %q, and are %q", e.Terms, now.Terms)
	case !slices.EqualFunc(e.Problems, now.Problems, func(a, b signed) bool { return a.Name == b.Name && a.Points == b.Points }):
		return "its problems, samples or times differ"
	}
	for i, p := range e.Problems {
		if what := p.Signature.Difference(now.Problems[i].Signature); what != "" {
			return fmt.Sprintf("the %s of %s differ", what, p.Name)
		}
	}
	return ""
}

// With -update this records a version that is new. It never changes one that is recorded.
func TestAStudyChangesOnlyWithItsVersion(t *testing.T) {
	slow(t)
	editions := map[string]edition{}
	must(0, json.Unmarshal([]byte(read(versionsFile)), &editions))
	for _, name := range study.BuiltIn() {
		s := must(study.Load(name))
		if s.Version == 0 {
			continue
		}
		now := editionOf(t, s)
		key := fmt.Sprint(name, " ", s.Version)
		recorded, ok := editions[key]
		switch {
		case !ok && *update:
			editions[key] = now
			write(t, versionsFile, append(must(json.MarshalIndent(editions, "", " ")), '\n'))
		case !ok:
			t.Errorf("version %d of %s is new; run results/renew %[2]s", s.Version, name)
		case recorded.difference(now) != "":
			t.Errorf("%s has changed: %s; undo that, or raise its version and run results/renew %[1]s", name, recorded.difference(now))
		}
	}
}

func TestAnEditionTellsAChangeOfTheSamplesOrOfTheTruth(t *testing.T) {
	of := func(samples, keys string) edition {
		return editionOf(t, must(study.Parse("s.toml", "samples = {"+samples+"}\n[[problem]]\nname = 'p'\nmesh = 8\n"+keys)))
	}
	first := of("count = 5", "s = 2")
	for want, changed := range map[string]edition{
		"":                                      of("count = 5", "s = 2"),
		"its problems, samples or times differ": of("count = 5, seed = 1", "s = 2"),
		"the solutions of p differ":             of("count = 5", "s = 2.001"),
	} {
		if got := first.difference(changed); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
