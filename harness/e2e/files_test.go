package e2e

import "testing"

// asText is the springs after some of their files were replaced by ones as they stand.
func asText(t *testing.T, changes, files map[string]string) *user {
	u := newUser(t)
	u.springs(changes)
	for name, text := range files {
		u.write("in/"+name, text)
	}
	return u
}

func TestFilesOfOtherTools(t *testing.T) {
	for name, c := range map[string]struct{ changes, files map[string]string }{
		"vectors as text": {nil, map[string]string{"f": "0\n0\n1", "C": "tip\n0,0,1\n"}},
		"Fortran":         {nil, map[string]string{"points": " 5.0D-01\n 4.0D+00\n", "f": "0.1-100\n0.0D0\n1.0D0\n"}},
		"triplets from 1": {nil, map[string]string{"A0": "1 1 1\n2 2 1\n", "A1": "2 2 1\n2 3 -1\n3 2 -1\n3 3 1\n3 3 0"}},
		"triplets from 0": {nil, map[string]string{"A0": "0 0 1\n1 1 1\n", "A1": "1 1 1\n1 2 -1\n2 1 -1\n2 2 1\n"}},
		"a part of a table": {
			map[string]string{"keys": "constant = 'both(:,2:4)'"}, map[string]string{"both": "9 1 0 0\n9 0 1 0\n9 0 0 0\n"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			if got := asText(t, c.changes, c.files).outputs("in/study.toml"); !allNear(got, []float64{3, 1.25}, 1e-11) {
				t.Errorf("got %v", got)
			}
		})
	}
}

func TestFilesThatWouldBeMisread(t *testing.T) {
	for want, files := range map[string]map[string]string{
		"in/f:5: the file seems truncated": {"f": "%%MatrixMarket matrix array real general\n3 " +
			"1\n0.00e+00\n1.00e-02\n1.00e-0"},
		"in/points:1: a sample needs":          {"points": "the nominal case 0.5\n4\n"},
		`in/points:1: column 1 ("id") labels`:  {"points": "id\n1\n2\n"},
		`in/points:4: this row is labelled`:    {"points": "case,k\nsoft,0.5\nstiff,4\nMean,2.25\n"},
		"in/study.toml:1: there is a no-break": {"study.toml": "tolerance =\u00a01e-3\n"},
	} {
		t.Run(want, func(t *testing.T) {
			u := asText(t, nil, files)
			_, stderr := u.rombench(2, "truth", "in/study.toml")
			u.contains(stderr, want)
		})
	}
}

func TestTheUserIsToldWhatWasSkipped(t *testing.T) {
	u := asText(t, nil, map[string]string{"points": "My samples\nid,k\n1,0.5\n2,4\n"})
	_, stderr := u.rombench(0, "truth", "in/study.toml", "--out", "out")
	u.contains(stderr, `line 1 ("My samples")`)
	u.contains(stderr, `skipped column 1 ("id")`)
}

func TestMirroredEntriesMayDifferByTheFilesRounding(t *testing.T) {
	for _, entry := range []string{"-0.9999999403953552", "-0.9999999"} { // in single precision, and at seven digits
		t.Run(entry, func(t *testing.T) {
			u := asText(t, map[string]string{"A1": "0 0 0; 0 1 -1; 0 " + entry + " 1"}, nil)
			if got := u.outputs("in/study.toml"); !allNear(got, []float64{3, 1.25}, 1e-5) {
				t.Errorf("got %v", got)
			}
		})
	}
}
