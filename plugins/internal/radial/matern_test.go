package radial

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared/sampling"
)

// A regression is the input of testdata/process.py.
type regression struct{ Sites, Values, Queries [][]float64 }

// A fit is what scikit-learn makes of a regression. The correlations are those of the first query with the first sites.
type fit struct {
	Lengths       []float64
	LogLikelihood float64
	Correlations  []float64
	Predictions   [][]float64
}

func cube(d int) fem.Box { return fem.Box{Lo: make([]float64, d), Hi: ones(d)} }

func ripple(x []float64) float64 { return math.Sin(9*x[0]) + math.Cos(3*x[1]+x[len(x)-1]) }

func ridge(x []float64) float64 { return 5 + math.Abs(x[0]-0.4)*x[1] }

func newRegression(sites, parameters int) regression {
	draws := sampling.NumPy(4)
	r := regression{Sites: draws.Draw(sites, cube(parameters), nil), Queries: draws.Draw(2, cube(parameters), nil)}
	r.Values = sample(r.Sites, ripple, ridge)
	return r
}

// check compares the lengths that are chosen, and all else at scikit-learn's lengths.
func (r regression) check(t *testing.T, want fit) {
	t.Helper()
	agree := func(what string, got, want []float64, tolerance float64) {
		t.Helper()
		if !slices.EqualFunc(got, want, func(x, y float64) bool { return near.Relative(x, y, tolerance) }) {
			t.Errorf("%s: got %.12g, want %.12g", what, got, want)
		}
	}
	agree("lengths", likeliestLengths(r.Sites, r.Values), want.Lengths, 1e-3)

	deviance, _ := newLikelihood(r.Sites, r.Values).deviance(want.Lengths)
	count := float64(len(r.Sites) * len(r.Values))
	agree("likelihood", []float64{-count / 2 * (deviance + 1 + math.Log(2*math.Pi/count))}, []float64{want.LogLikelihood}, 1e-7)

	f := newSystem(matern(want.Lengths), r.Sites).interpolate(r.Values)
	f.functions(r.Queries[0], f.row)
	agree("correlations", f.row[:len(want.Correlations)], want.Correlations, 1e-11)
	for i, x := range r.Queries {
		got := make([]float64, len(r.Values))
		f.At(x, got)
		agree("predictions", got, want.Predictions[i], 1e-9)
	}
}

// The values are those that testdata/process.py prints with scikit-learn 1.2.1.
func TestMaternHasKnownValues(t *testing.T) {
	newRegression(30, 2).check(t, fit{
		Lengths:       []float64{0.5037761714477359, 1.1618758245616858},
		LogLikelihood: 39.728359379778496,
		Correlations:  []float64{0.9754935585863, 0.9313840884886333, 0.8613846376342728},
		Predictions:   [][]float64{{0.9112235433449168, 5.20439174626378}, {-0.4965613394430558, 5.018372270134188}},
	})
}

func TestMaternAgreesWithScikitLearn(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	pythons := []string{"python3", "/usr/bin/python3"}
	found := slices.IndexFunc(pythons, func(python string) bool { return exec.Command(python, "-c", "import sklearn").Run() == nil })
	if found < 0 && os.Getenv("ROMBENCH_TEST_NO_SKIP") != "" {
		t.Fatal("this test needs scikit-learn")
	} else if found < 0 {
		t.Skip("this test needs scikit-learn")
	}
	r := newRegression(70, 3)
	input, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	script := exec.Command(pythons[found], "testdata/process.py")
	script.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	script.Stdin = bytes.NewReader(input)
	script.Stderr = t.Output()
	output, err := script.Output()
	if err != nil {
		t.Fatal(err)
	}
	var want fit
	if err := json.Unmarshal(output, &want); err != nil {
		t.Fatal(err)
	}
	r.check(t, want)
}

func TestAutoTakesMaternWhereOneParameterMatters(t *testing.T) {
	sites := sampling.NumPy(5).Draw(60, cube(5), nil)
	first := func(x []float64) float64 { return math.Sin(9 * x[0]) }
	f, err := Choose("auto", sites, sample(sites, first), ones(len(sites)))
	if err != nil {
		t.Fatal(err)
	}
	x := []float64{0.3, 0.9, 0.1, 0.5, 0.7}
	if got := value(f, x...); f.Kernel() != "matern" || !near.Absolute(got, first(x), 1e-3) {
		t.Errorf("the %s kernel gives %g, want %g", f.Kernel(), got, first(x))
	}
}

func TestTheLengthsDependOnNeitherThreadsNorUnits(t *testing.T) {
	r := newRegression(80, 3)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := likeliestLengths(r.Sites, r.Values)
	runtime.GOMAXPROCS(3)
	if got := likeliestLengths(r.Sites, r.Values); !slices.Equal(got, want) {
		t.Errorf("three threads give %v, and one %v", got, want)
	}
	for _, unit := range []float64{1e-30, 1e30} {
		scaled := sample(r.Sites,
			func(x []float64) float64 { return unit * ripple(x) }, func(x []float64) float64 { return unit * ridge(x) })
		got := likeliestLengths(r.Sites, scaled)
		if !slices.EqualFunc(got, want, func(x, y float64) bool { return near.Relative(x, y, 1e-3) }) {
			t.Errorf("in units of %g: got %v, want %v", unit, got, want)
		}
	}
}

func TestMaternFitsAConstantAndASingleSite(t *testing.T) {
	for _, count := range []int{1, 2, 20} {
		sites := sampling.NumPy(6).Draw(count, square, nil)
		f, err := Choose("matern", sites, sample(sites, func([]float64) float64 { return 0.1 }), ones(count))
		if err != nil || !near.Absolute(value(f, 0.5, 0.5), 0.1, 1e-9) {
			t.Errorf("from %d sites: %v", count, err)
		}
	}
}

func BenchmarkChoose(b *testing.B) {
	for _, count := range []int{1000, 2000} {
		sites := sampling.NumPy(7).Draw(count, cube(8), nil)
		var waves []func([]float64) float64
		for k := range 150 {
			waves = append(waves, func(x []float64) float64 { return math.Sin(float64(k)/20*x[k%8]+x[0]) / float64(1+k) })
		}
		values := sample(sites, waves...)
		b.Run(fmt.Sprintf("sites=%d/kernels=splines", count), func(b *testing.B) {
			for b.Loop() {
				_, _ = ChooseSpline(sites, values, ones(count))
			}
		})
		b.Run(fmt.Sprintf("sites=%d/kernels=all", count), func(b *testing.B) {
			for b.Loop() {
				_, _ = Choose("auto", sites, values, ones(count))
			}
		})
	}
}
