package snapshots

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// noticesOf returns those of a data set with so many points, whose rows a function writes.
func noticesOf(t *testing.T, keys, header string, count int, row func(i int) string) string {
	t.Helper()
	var points strings.Builder
	points.WriteString(header + "\n")
	for i := range count {
		points.WriteString(row(i) + "\n")
	}
	o, _, err := open(t, "solutions = 'u'\n"+keys, 0, files{"p": points.String(), "u": strings.Repeat("1\n", count)})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(o.Notices, "\n")
}

func scattered(i, j int) float64 { return rand.New(rand.NewPCG(uint64(i), uint64(j))).Float64() }

func TestRepeatsButForRoundingAreNoticed(t *testing.T) {
	for name, write := range map[string]func(v float64) string{
		"single precision": func(v float64) string { return fmt.Sprint(float64(float32(v))) },
		"single, printed":  func(v float64) string { return fmt.Sprint(float32(v)) },
		"six digits":       func(v float64) string { return fmt.Sprintf("%.6g", v) },
		"four digits":      func(v float64) string { return fmt.Sprintf("%.4g", v) },
		"eight decimals":   func(v float64) string { return fmt.Sprintf("%.8f", v) },
		"the last bit":     func(v float64) string { return fmt.Sprint(math.Nextafter(v, 0)) },
	} {
		row := func(i int) string {
			a, b := -scattered(i%40, 0), math.Pow(10, 6*scattered(i%40, 1)-3)
			if i < 40 {
				return fmt.Sprint(a, ",", b)
			}
			return write(a) + "," + write(b)
		}
		const want = "5 of the 8 test points repeat training points but for rounding"
		if got := noticesOf(t, "held_out = 8", "a,b", 45, row); !strings.Contains(got, want) {
			t.Errorf("%s: got %q", name, got)
		}
		// Folds keep them together, so no test point repeats a training point.
		got := noticesOf(t, "folds = 40", "a,b", 45, row)
		if !strings.Contains(got, "5 points repeat earlier ones") || strings.Contains(got, "repeat training points") {
			t.Errorf("%s, with folds: got %q", name, got)
		}
	}
}

func TestCloseButDistinctPointsAreNoRepeats(t *testing.T) {
	for name, value := range map[string]func(i int) float64{
		"a fine grid":    func(i int) float64 { return float64(i) / 1e4 },
		"a log grid":     func(i int) float64 { return math.Pow(10, float64(i)/50-20) },
		"a large offset": func(i int) float64 { return 1e9 + float64(i) },
		"scattered":      func(i int) float64 { return scattered(i, 0) },
	} {
		if got := noticesOf(t, "", "a", 1500, func(i int) string { return fmt.Sprint(value(i)) }); strings.Contains(got, "repeat") {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestSharedRunsOfEveryKindAreNoticed(t *testing.T) {
	const frames = 20
	mu := func(i int) float64 { return scattered(i/frames, 0) }
	plain := func(i int) string { return fmt.Sprint(mu(i), ",", i%frames) }
	for name, c := range map[string]struct {
		keys, header string
		row          func(i int) string
		want         string
	}{
		"one run is cut": {"held_out = 45", "mu,s", plain, "5 of the 45 test points differ from training points in parameter s"},
		"whole runs":     {"held_out = 40", "mu,s", plain, ""},
		"folds":          {"folds = 4", "mu,t", plain, "100 of the 100 test points differ"},
		"a step too": {"", "mu,step,Time", func(i int) string { return fmt.Sprint(plain(i), ",", float64(i%frames)/8) },
			"remove the other columns that change with it"},
		"two frames each": {"", "mu,t", func(i int) string { return fmt.Sprint(scattered(i/2, 0), ",", i%2) }, "time_column"},
		"rounded runs": {"", "mu,t", func(i int) string { return fmt.Sprintf("%.*g,%d", 6+i%frames/2, mu(i), i%frames) },
			"than the 5 in the data"},
		"labels alone": {"", "run,a,b", func(i int) string { return fmt.Sprint(i/frames, ",", scattered(i, 0), ",", scattered(i, 1)) },
			"have the same run in column 1 of p"},
	} {
		got := noticesOf(t, c.keys, c.header, 5*frames, c.row)
		if !strings.Contains(got, c.want) || strings.Contains(got, " run") != (c.want != "") {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
