package signature

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

// A bar is a data set of bumps, with a large parameter and a small one.
type bar struct {
	test, training [][]float64
	hi             float64
	weight         func(i int32) float64 // of the norm
	at             func(y []float64, x float64) float64
	sensor         int
}

const nodes = 50

func newBar() *bar {
	return &bar{
		test:     [][]float64{{1e9, 1e-4}, {2e9, 3e-4}, {3e9, 2e-4}},
		training: [][]float64{{4e9, 1e-4}, {5e9, 2e-4}},
		hi:       5e9,
		weight:   func(int32) float64 { return 1 },
		at:       func(y []float64, x float64) float64 { return math.Exp(-x * y[0] / 1e9) },
	}
}

func (b *bar) Space() *truth.Space {
	var entries []fem.Entry
	for i := range int32(nodes) {
		entries = append(entries, fem.Entry{Row: i, Col: i, Value: b.weight(i)})
	}
	box := fem.Box{Lo: []float64{1e9, 1e-4}, Hi: []float64{b.hi, 3e-4}}
	return &truth.Space{Domain: fem.Domain{Box: box}, Inner: fem.NewSparse(nodes, entries), Outputs: b}
}

func (b *bar) At(_, states [][]float64) (outputs [][]float64) {
	for _, u := range states {
		outputs = append(outputs, []float64{u[b.sensor]})
	}
	return outputs
}

func (b *bar) Functionals() [][]float64 { return nil }

func (b *bar) Training() [][]float64 { return b.training }

func (b *bar) Snapshots(_ context.Context, u, points [][]float64) ([]float64, error) {
	for k, y := range points {
		for i := range u[k] {
			u[k][i] = b.at(y, float64(i)/(nodes-1))
		}
	}
	return nil, nil
}

// sign keeps the solutions in a folder, or in memory if that is "".
func (b *bar) sign(t *testing.T, folder string) *Signature {
	norms := make([]float64, len(b.test))
	store, err := truth.Keep(t.Context(), b, b.test, folder, func(block []fem.Snapshot, _ [][]float64) {
		for _, s := range block {
			norms[s.Index] = s.Norm
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	s, err := Of(t.Context(), b, b.test, store, norms)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEachChangeIsNamedAndRoundingIsNone(t *testing.T) {
	usual := newBar().at
	scaled := func(factor float64, from float64) func(*bar) {
		return func(b *bar) {
			b.at = func(y []float64, x float64) float64 {
				if y[0] < from {
					return usual(y, x)
				}
				return factor * usual(y, x)
			}
		}
	}
	for name, c := range map[string]struct {
		change func(*bar)
		want   string
	}{
		"rounding":            {scaled(1+1e-11, 0), ""},
		"the eighth digit":    {scaled(1+1e-8, 0), "solutions"},
		"a sign":              {scaled(-1, 0), "solutions"},
		"a training solution": {scaled(1.001, 5e9), "training solutions"},
		"a mirror": {
			func(b *bar) { b.at = func(y []float64, x float64) float64 { return usual(y, 1-x) } }, "solutions",
		},
		"the order of the samples": {func(b *bar) { slices.Reverse(b.test) }, "test samples"},
		"the small parameter":      {func(b *bar) { b.test[1][1] *= 0.999 }, "test samples"},
		"less training":            {func(b *bar) { b.training = b.training[:1] }, "training points"},
		"a wider box":              {func(b *bar) { b.hi *= 2 }, "ranges of the parameters"},
		"a weight":                 {func(b *bar) { b.weight = func(i int32) float64 { return 1 + float64(i/49) } }, "norms"},
		"a sensor":                 {func(b *bar) { b.sensor = 1 }, "outputs"},
	} {
		changed := newBar()
		c.change(changed)
		if got := newBar().sign(t, "").Difference(changed.sign(t, t.TempDir())); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestNoSketchIsTheSameAsOneWithNaN(t *testing.T) {
	if damaged := (Sketch{1, math.NaN(), 0, 0}); damaged.Same(damaged) {
		t.Error("it is the same as itself")
	}
}

// Signatures are stored, so a change of the probes or the weights would make every stored problem another.
func TestSketchesNeverChange(t *testing.T) {
	want := Sketch{5, -0.31778571252206894, 3.832693674502644, 3.7285279427255578}
	got := sketchEach([]float64{3, 4})[0]
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return near.Relative(a, b, 1e-13) }) {
		t.Errorf("got %#v", got)
	}
}
