package record

import (
	"encoding/json"
	"reflect"
	"testing"
)

func TestTheKeysOfAKindStandBesideAProblemsFields(t *testing.T) {
	var run Run
	stored := `{"problems": [{"name": "a", "checkerboard": {"s": 2, "a_min": 0.1}}, {"name": "b"}]}`
	if err := unmarshal([]byte(stored), &run); err != nil {
		t.Fatal(err)
	}
	if len(run.Problems[0].Details) != 1 || run.Problems[1].Details != nil {
		t.Errorf("read %+v", run.Problems)
	}
	data, err := marshal(run.Problems[0])
	if err != nil {
		t.Fatal(err)
	}
	var written struct {
		Checkerboard map[string]float64 `json:"checkerboard"`
	}
	err = json.Unmarshal(data, &written)
	if err != nil || !reflect.DeepEqual(written.Checkerboard, map[string]float64{"s": 2, "a_min": 0.1}) {
		t.Errorf("wrote %s, %v", data, err)
	}
}
