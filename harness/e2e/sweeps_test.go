package e2e

import (
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

func TestASweptRowIsTheRowOfItsOwnStudy(t *testing.T) {
	slow(t)
	u := newUser(t)
	const rest = "error = 'relative'\ndiagnostics = false\n" + tiny
	pod := strategy("pod", "snapshots = 30")
	swept := u.run(0, "tolerance = [1e-2, 1e-4]\ntraining_seed = [1, 2]\n"+rest+pod).Rows
	single := u.run(0, "tolerance = 1e-2\ntraining_seed = 2\n"+rest+pod).Rows[0]
	if r := swept[1]; len(swept) != 4 || r.Strategy != single.Strategy+" tolerance=0.01 training_seed=2" || r.Key != single.Key ||
		r.Dimension != single.Dimension || !near.Relative(float64(r.MaxError), float64(single.MaxError), 1e-6) ||
		r.MaxError == swept[0].MaxError {
		t.Errorf("swept: %+v\nalone: %+v", r, single)
	}
	if swept[3].Dimension <= swept[1].Dimension {
		t.Errorf("a smaller tolerance needs %d vectors after %d", swept[3].Dimension, swept[1].Dimension)
	}
}

func TestErrorFallsWithAFixedDimension(t *testing.T) {
	slow(t)
	rows := newUser(t).example("sweeps/dimension.toml", "mesh = 12", "dimension = [10, 25, 40]")
	for i, row := range rows {
		if row.Dimension != row.FixedDimension || i > 0 && rows[i-1].Method == row.Method &&
			!(row.RMSError < rows[i-1].RMSError) {
			t.Errorf("%s: dimension %d, RMS error %g", row.Strategy, row.Dimension, row.RMSError)
		}
	}
}

// u(y) = y f/2, which is zero at the centre and at a sample.
func TestRelativeErrorsOfASolutionThatVanishes(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("f.txt", "1\n2\n3\n")
	u.write("y.csv", "a\n-1\n0\n1e-9\n0.5\n")
	run := u.run(0, `error = "relative"
samples = { file = "y.csv" }
[[problem]]
kind = "matrices"
parameters = [{ name = "a", range = [-1, 1] }]
terms = [{ identity = true, coefficient = 2 }]
rhs = [{ vector = "f.txt", coefficient = "a" }]
`+strategy("greedy", "")+strategy("pod", "")+strategy("taylor-adaptive", ""))
	var statuses []record.Status
	for _, row := range run.Rows {
		statuses = append(statuses, row.Status)
		if row.Scored() && (row.Dimension != 1 || !(row.MaxError < 1e-12)) {
			t.Errorf("got %+v", row)
		}
	}
	if !slices.Equal(statuses, []record.Status{record.OK, record.OK, record.NotApplicable}) {
		t.Errorf("got %v", statuses)
	}
	u.contains(run.Rows[2].Message, "elliptic")
}

func TestAStrategyWithItsOwnDimensionStandsApart(t *testing.T) {
	slow(t)
	u := newUser(t)
	quadratic := func(options string) string { return strategy("quadratic", options) }
	run := u.run(0, "dimension = [2, 3]\nmax_snapshots = 30\ndiagnostics = false\n"+tiny+quadratic("")+
		quadratic("dimension = [2, 6]"))
	var labels []string
	for _, row := range run.Rows {
		labels = append(labels, row.Strategy)
	}
	want := []string{"quadratic dimension=2", "quadratic dimension=3", "quadratic dimension=2 (own)", "quadratic dimension=6"}
	if !slices.Equal(labels, want) {
		t.Errorf("the labels are %q", labels)
	}
	verdict, _, _ := strings.Cut(u.read("out/table.md"), "## Results")
	u.contains(verdict, "not ranked here: quadratic dimension=6.")
	if strings.Count(verdict, "dimension=6") != 1 {
		t.Errorf("the larger model is ranked:\n%s", verdict)
	}
}

func TestTheSizeOfAdaptiveCellsIsGivenEvenByDefault(t *testing.T) {
	slow(t)
	cells := strategy("piecewise", "partition = 'adaptive', local = 'pod', snapshots = 30, validation = 50")
	rows := newUser(t).run(0, "tolerance = 1e-3\ndiagnostics = false\n"+tiny+cells+strategy("greedy", "")).Rows
	if rows[0].DimensionGiven != "dimension" || rows[1].DimensionGiven != "" {
		t.Errorf("the dimensions %d and %d are given by %q and %q", rows[0].Dimension, rows[1].Dimension, rows[0].DimensionGiven,
			rows[1].DimensionGiven)
	}
}
