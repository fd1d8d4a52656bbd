package e2e

import "testing"

func TestEvalOfAMergedRunTakesTheFirstFoldersRows(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.solver("")
	// The tolerances differ, so merging gives the rows labels that neither study has.
	for person, tolerance := range map[string]string{"ann": "0.9", "bob": "0.8"} {
		u.write(person+".toml", "tolerance = "+tolerance+"\ndiagnostics = false\nsamples.count = 10\n"+solverProblem("bar", "")+
			strategy("nearest", "snapshots = 4"))
		u.rombench(0, "run", person+".toml", "--out", person)
	}
	u.rombench(0, "merge", "ann", "bob", "--out", "both")
	u.write("points.csv", "1.5\n")

	stdout, stderr := u.rombench(0, "eval", "both", "--points", "points.csv")
	u.contains(stdout, "tolerance=0.9")
	u.contains(stderr, "only the rows of ann are evaluated")
	_, stderr = u.rombench(2, "eval", "both", "--points", "points.csv", "--strategy", "nearest snapshots=4 tolerance=0.8")
	u.contains(stderr, "was merged in from bob")
}
