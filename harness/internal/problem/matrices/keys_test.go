package matrices

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rombench/rombench/harness/internal/problem"
)

// small checks a problem of one unknown, with changes to its keys.
func small(t *testing.T, changes map[string]string) (*problem.Instance, error) {
	dir := t.TempDir()
	must(0, os.WriteFile(filepath.Join(dir, "one"), []byte("%%MatrixMarket matrix array real general\n1 1\n1\n"), 0o644))
	keys := map[string]string{
		"parameters": "[{ name = 'mu', range = [1, 3] }]",
		"terms":      "[{ matrix = 'one', coefficient = 'mu' }]",
		"rhs":        "'one'",
	}
	maps.Copy(keys, changes)
	text := ""
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if keys[key] != "" {
			text += key + " = " + keys[key] + "\n"
		}
	}
	return open(dir, text)
}

func TestKeysThatAreRefused(t *testing.T) {
	for want, changes := range map[string]map[string]string{
		`study.toml:4: coefficient "2*nu", column 3: …"mu"?`: {"terms": "[\n{ identity = true, coefficient = '2*nu' }]"},
		`study.toml:2: coefficient "sin(", column 4`:         {"rhs": "[{ vector = 'one', coefficient = 'sin(' }]"},
		`"1/(mu-2)" is not finite at the middle`:             {"terms": "[{ matrix = 'one', coefficient = '1/(mu-2)' }]"},
		`"sqrt(2-mu)" is not finite at a sample, y = [2.9`:   {"rhs": "[{ vector = 'one', coefficient = 'sqrt(2-mu)' }]"},
		`"1/0" is not finite`: {
			"terms":   "[{ matrix = 'one', coefficient = '1/0' }]",
			"general": "true",
		},
		"not finite once they are added up": {
			"terms": "[{ matrix = 'one', coefficient = 1e300 }]",
			"scale": "1e300",
		},
		"cannot name a parameter":            {"parameters": "[{ name = 'i', range = [1, 3] }]"},
		"range belongs to a parameter":       {"terms": "[{ matrix = 'one', range = [1, 3] }]"},
		"needs named parameters":             {"parameters": ""},
		"a term needs range":                 {"parameters": "", "terms": "[{ matrix = 'one' }]"},
		"identity takes the place of matrix": {"terms": "[{ matrix = 'one', identity = true }]"},
		"coefficient must be a text":         {"terms": "[{ matrix = 'one', coefficient = true }]"},
		"a list for rhs holds tables":        {"rhs": "['one', 'one']"},
		"vector is missing":                  {"rhs": "[{ coefficient = 2 }]"},
	} {
		_, err := small(t, changes)
		refused(t, err, want)
	}
}

func TestEveryKeyEntersTheHash(t *testing.T) {
	seen := map[string]bool{}
	for _, changes := range []map[string]string{
		nil, {"general": "true"}, {"scale": "2"}, {"constant": "'one'"}, {"inner": "'one'"}, {"outputs": "'one'"},
		{"terms": "[{ identity = true, coefficient = 'mu' }]"}, {"terms": "[{ matrix = 'one', coefficient = 'mu^2' }]"},
		{"rhs": "[{ vector = 'one', coefficient = 2 }]"}, {"rhs": "[{ vector = 'one' }, { vector = 'one' }]"},
		{"parameters": "[{ name = 'mu', range = [1, 4] }]"}, {"parameters": "[{ name = 'mu', range = [1, 3], rho = 1.5 }]"},
		{"parameters": "", "terms": "[{ matrix = 'one', range = [1, 3] }]"},
	} {
		hash := must(must(small(t, changes)).Definition.Hash())
		if seen[hash] {
			t.Errorf("%v does not change the hash", changes)
		}
		seen[hash] = true
	}
	if !seen["999d43d701c9ed0f377bc336"] {
		t.Error("terms with ranges have lost the hash of stored runs")
	}
}
