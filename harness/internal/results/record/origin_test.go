package record

import (
	"encoding/json"
	"slices"
	"testing"
)

func TestTheCommandQuotesItsWordsAndNamesNoFolder(t *testing.T) {
	s := Study{Name: "my study", Path: "/home/me/my study.toml", With: []string{"python3 mine.py"}, Repeats: 3}
	want := `rombench run './my study.toml' --with 'python3 mine.py' --repeats 3 --threads 2`
	if got := s.Command(2); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEverySeedIsListedOnce(t *testing.T) {
	board := Problem{Kind: "checkerboard", Details: map[string]json.RawMessage{"checkerboard": []byte(`{"s":2,"layout_seed":9}`)}}
	trained := func(seed uint64) Row { return Row{Goal: Goal{TrainingSeed: seed}, Costs: Costs{Rules: Rules}} }
	run := Run{
		Study:    Study{Samples: Samples{Seed: 7, Generator: "numpy"}, FreshSeed: 1 << 63},
		Problems: []Problem{board, board, {Kind: "snapshots"}},
		Rows:     []Row{trained(0), trained(4), trained(0)},
	}
	want := []Seed{
		{"test samples", "7 (numpy)"},
		{"random splits and folds of data sets", "7"},
		{"training", "0, 4"},
		{"fresh points", "9223372036854775808"},
		{"layout of the checkerboard", "9"},
	}
	if got := run.Seeds(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
