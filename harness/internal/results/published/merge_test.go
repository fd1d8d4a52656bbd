package published

import (
	"slices"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

func timedRun(method string) *record.Run {
	run := sampleRun(method)
	run.Rows[0].OfflineSeconds = []float64{2}
	run.Rows[0].OnlineSeconds = []float64{1}
	return run
}

func ranked(t *testing.T, person, method string) record.Part {
	t.Helper()
	run, err := Join(record.Part{Dir: person, Run: timedRun(method)}, record.Part{Dir: "s", Run: mark(timedRun("pod"))})
	if err != nil {
		t.Fatal(err)
	}
	return record.Part{Dir: person, Run: run}
}

func TestMergingKeepsEveryMeasuredRowAndEachPublishedOneOnce(t *testing.T) {
	plain := record.Part{Dir: "cy", Run: timedRun("other")}
	for name, c := range map[string]struct {
		parts []record.Part
		want  []string
	}{
		"a namesake of a published row": {
			[]record.Part{ranked(t, "ann", "mine"), ranked(t, "bob", "pod")}, []string{"mine of ann", "pod of bob", "published pod of s"},
		},
		"the first run is not ranked": {
			[]record.Part{plain, ranked(t, "ann", "mine")}, []string{"other of cy", "mine of ann", "pod of s"},
		},
	} {
		merged, err := Merge(c.parts)
		if err != nil {
			t.Fatal(name, err)
		}
		var got []string
		for _, row := range merged.Rows {
			source := merged.Sources[row.Source-1].Name
			got = append(got, row.Strategy+" of "+source)
			if !row.Published() && row.Folder != source {
				t.Errorf("%s: the files of %s are looked for in %s", name, row.Strategy, row.Folder)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
		if own := merged.Own(); len(own.Rows) != 2 || len(own.Sources) != 2 || merged.Study.Published != "s" {
			t.Errorf("%s: %d own rows from %d runs are ranked among %q", name, len(own.Rows), len(own.Sources), merged.Study.Published)
		}
	}
}

func TestMergingGivesNoPlaceAmongChosenRivals(t *testing.T) {
	part := ranked(t, "ann", "mine")
	part.Excerpt = &record.Excerpt{Rows: 3}
	merged, err := Merge([]record.Part{part, {Dir: "cy", Run: timedRun("other")}})
	if err != nil {
		t.Fatal(err)
	}
	if merged.Study.Published != "" || len(merged.Rows) != 2 {
		t.Errorf("%d rows are ranked among %q", len(merged.Rows), merged.Study.Published)
	}
}
