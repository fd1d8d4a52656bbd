package record

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/problem/signature"
)

// personsRun returns a run of one strategy on the problem p, from files and programs that are the person's own.
func personsRun(person string) Part {
	times := []float64{float64(len(person))}
	return Part{Dir: person, Run: &Run{
		Study:   Study{Hash: person, Tolerance: 0.1, Repeats: 1},
		Planned: 1,
		Plugins: []Plugin{{Name: "pod", Hash: person}},
		Problems: []Problem{{
			Name: "p", Hash: person, MaxNorm: 2, TruthSeconds: times, Signature: &signature.Signature{Solutions: signature.Sketch{2, 1}},
		}},
		Rows: []Row{{
			Problem: "p", Strategy: "pod", Method: "pod", Plugin: "pod", Status: OK, Dimension: 3, MaxError: 0.05,
			Goal: Goal{Tolerance: 0.1}, Costs: Costs{OfflineSeconds: times, OnlineSeconds: times},
		}},
	}}
}

func TestJoinKeepsWhatDiffersAndNothingTwice(t *testing.T) {
	unsigned := func(a, b *Run) {
		b.Problems[0].Signature = nil
		b.Problems[0].Hash = a.Problems[0].Hash
	}
	for name, c := range map[string]struct {
		change       func(a, b *Run)
		want, notice string
	}{
		"another build": {func(_, _ *Run) {}, "p: pod", "kept once"},
		"rounding": {func(_, b *Run) {
			b.Problems[0].Signature.Solutions[1] += 1e-10
			b.Rows[0].MaxError += 1e-10
		}, "p: pod", "kept once"},
		"another name": {func(_, b *Run) {
			b.Problems[0].Name = "q"
			b.Rows[0].Problem = "q"
		}, "p: pod", "q of bob is the same problem as p"},
		"another error":   {func(_, b *Run) { b.Rows[0].MaxError = 0.06 }, "p: pod; p: pod (bob)", "Two strategies"},
		"other options":   {func(_, b *Run) { b.Rows[0].Options = []byte(`{"x":1}`) }, "p: pod; p: pod (bob)", "Two strategies"},
		"another version": {func(_, b *Run) { b.Plugins[0].Version = "2" }, "p: pod; p: pod (bob)", "Two strategies"},
		"another truth": {func(a, b *Run) {
			b.Problems[0].Signature.Solutions[1] = -1
			b.Problems[0].Hash = a.Problems[0].Hash
			b.Plugins = a.Plugins
		}, "p: pod; p (bob): pod", "their solutions differ"},
		"another tolerance": {func(a, b *Run) {
			b.Rows[0].Tolerance = 0.2
			b.Plugins = a.Plugins
		}, "p: pod tolerance=0.1; p: pod tolerance=0.2", ""},
		"no signature, and the same files": {unsigned, "p: pod", "kept once"},
		"no signature, and other files": {
			func(_, b *Run) { b.Problems[0].Signature = nil }, "p: pod; p (bob): pod (bob)", "keys or files differ",
		},
		"no signature, and another norm": {func(a, b *Run) {
			unsigned(a, b)
			b.Problems[0].MaxNorm = 2.001
		}, "p: pod; p (bob): pod (bob)", "largest norms"},
		"no signature, and other samples": {func(a, b *Run) {
			unsigned(a, b)
			b.Study.Samples.Hash = "other"
		}, "p: pod; p (bob): pod (bob)", "samples differ"},
	} {
		a, b := personsRun("anne"), personsRun("bob")
		c.change(a.Run, b.Run)
		joined, err := Join([]Part{a, b})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		again, err := Join([]Part{{"both", joined}, b, a})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for _, run := range []*Run{joined, again} {
			got := strings.Join(run.names(func(r *Row) string { return r.Problem + ": " + r.Strategy }), "; ")
			if got != c.want || run.Planned != len(run.Rows) || !strings.Contains(fmt.Sprint(run.Notices), c.notice) {
				t.Errorf("%s: got %q with %q, want %q with %q", name, got, run.Notices, c.want, c.notice)
			}
			if !slices.Equal(run.TruthOf(&run.Rows[0]), []float64{4}) {
				t.Errorf("%s: the first row has the truth of %+v", name, run.Sources[run.Rows[0].Source-1])
			}
		}
	}
}

func TestAFailedRowGivesWayToItsRepeat(t *testing.T) {
	a, b := personsRun("anne"), personsRun("bob")
	a.Rows[0].Status = Failed
	a.Plugins = b.Plugins
	if joined, err := Join([]Part{a, b}); err != nil || len(joined.Rows) != 1 || joined.Rows[0].Status != OK {
		t.Errorf("got %+v, %v", joined, err)
	}
}

func TestJoinRefusesErrorsOrStatusesOfAnotherMeaning(t *testing.T) {
	for want, change := range map[string]func(*Study){
		"relative errors":   func(s *Study) { s.Relative = true },
		"tolerance to meet": func(s *Study) { s.Tolerance = 0 },
	} {
		b := personsRun("bob")
		change(&b.Study)
		if _, err := Join([]Part{personsRun("anne"), b}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRepeatsOnAnotherTruthAreNotPooled(t *testing.T) {
	a, b := personsRun("anne"), personsRun("bob")
	b.Study.Hash = a.Study.Hash
	b.Problems[0].Signature.Solutions[1] = -1
	if _, err := Pool([]Part{a, b}); !strings.Contains(fmt.Sprint(err), "their solutions differ") {
		t.Errorf("got %v", err)
	}
}

func TestRepricingChargesEverySnapshotAnew(t *testing.T) {
	row := Row{Status: OK, TruthSolves: 10, Costs: Costs{OfflineSeconds: []float64{41}, OnlineSeconds: []float64{0.5}}}
	row.SetSpeedUp([]float64{4})
	row.Reprice([]float64{1})
	if row.OfflineSeconds[0] != 11 || row.SpeedUp != 2 {
		t.Errorf("got %v and a speed-up of %v", row.OfflineSeconds, row.SpeedUp)
	}
}
