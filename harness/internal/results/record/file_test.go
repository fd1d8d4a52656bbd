package record

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/output"
)

// The files in testdata are as released formats wrote them, and are never to be edited.
func TestEveryReleasedFormatOpensWhole(t *testing.T) {
	paths, _ := filepath.Glob("testdata/format-*.json")
	if len(paths) != Format {
		t.Fatalf("there are %d samples for %d formats", len(paths), Format)
	}
	for _, path := range paths {
		run, err := Load(path)
		if err != nil {
			t.Fatal(err)
		}
		stored, _ := os.ReadFile(path)
		again, _ := marshal(run)
		for line := range strings.Lines(string(stored)) {
			line = strings.TrimRight(line, ",\n")
			if !strings.Contains(line, `"format"`) && !strings.Contains(string(again), line) {
				t.Errorf("%s: lost %.80s", path, line)
			}
		}
	}
}

// fill gives every list one element and every pointer a target, and passes each float to set.
func fill(v reflect.Value, set func(reflect.Value)) {
	switch {
	case !v.CanSet() || v.Type() == reflect.TypeFor[json.RawMessage]():
	case v.CanFloat():
		set(v)
	case v.Kind() == reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
			if v.Elem().CanFloat() { // An optional figure that is absent is missing, and not zero.
				v.Elem().SetFloat(math.NaN())
			}
		}
		fill(v.Elem(), set)
	case v.Kind() == reflect.Slice:
		if v.Len() == 0 {
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		}
		fallthrough
	case v.Kind() == reflect.Array:
		fill(v.Index(0), set)
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), set)
		}
	}
}

func TestNoNumberKeepsARecordFromBeingSaved(t *testing.T) {
	folder, err := output.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	for _, x := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		var estimation Estimation
		fill(reflect.ValueOf(&estimation).Elem(), func(v reflect.Value) { v.SetFloat(x) })
		if err := errors.Join(Save(folder, EstimateFile, &estimation), Save(folder, File, estimation.Run)); err != nil {
			t.Fatal(err)
		}
		var run Run
		stored, _ := os.ReadFile(filepath.Join(folder.Path, File))
		if err := unmarshal(stored, &run); err != nil {
			t.Fatal(err)
		}
		fill(reflect.ValueOf(&run).Elem(), func(v reflect.Value) {
			if !math.IsNaN(v.Float()) {
				t.Errorf("%v was read back as %v", x, v)
			}
		})
	}
}
