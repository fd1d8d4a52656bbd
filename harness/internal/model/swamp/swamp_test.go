package swamp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model/swamp"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

const entries = 400

// A family gives entry i of the state at mu, which is from 1 to 2. The entry lies at x, from 0 to 1.
type family func(mu, x float64, i int) float64

func smooth(mu, x float64, _ int) float64 { return math.Sin(3*mu*x) + mu/2 }

// find looks at 20 states in the norm of some weights.
func find(f family, weight func(i int) float64) *swamp.Finding {
	return findIn(spaceOf(weight), f)
}

func spaceOf(weight func(i int) float64) *truth.Space {
	var diagonal []fem.Entry
	for i := range int32(entries) {
		diagonal = append(diagonal, fem.Entry{Row: i, Col: i, Value: weight(int(i))})
	}
	return &truth.Space{Inner: fem.NewSparse(entries, diagonal)}
}

func findIn(space *truth.Space, f family) *swamp.Finding {
	watch := swamp.NewWatch(space)
	for k := range 20 {
		mu := 1 + float64(k)/19
		state := make([]float64, entries)
		for i := range state {
			state[i] = f(mu, float64(i)/(entries-1), i)
		}
		watch.Add([]float64{7, 100 * mu}, state)
	}
	if found := watch.Findings(0.05); found != nil {
		return found[0]
	}
	return nil
}

func unweighted(int) float64 { return 1 }

// replacing returns the smooth family with another in its first so many entries.
func replacing(count int, other family) family {
	return func(mu, x float64, i int) float64 {
		if i < count {
			return other(mu, x, i)
		}
		return smooth(mu, x, i)
	}
}

func constant(v float64) family { return func(float64, float64, int) float64 { return v } }

func pressure(mu, x float64, _ int) float64 { return 1e5 * mu * math.Sin(2*math.Pi*x) }

func TestWhatSwampsANormIsFound(t *testing.T) {
	none := math.NaN()
	for name, c := range map[string]struct {
		family    family
		cause     swamp.Cause
		count     int
		value     float64
		parameter int
	}{
		"a fill value":       {replacing(30, constant(1e20)), swamp.Fixed, 30, 1e20, -1},
		"the largest number": {replacing(30, constant(math.MaxFloat64)), swamp.Fixed, 30, math.MaxFloat64, -1},
		"a modest one":       {replacing(30, constant(-999)), swamp.Fixed, 30, -999, -1},
		"a count":            {replacing(1, constant(entries-1)), swamp.Fixed, 1, entries - 1, -1},
		"coordinates":        {replacing(50, func(_, x float64, _ int) float64 { return 1e3 + x }), swamp.Fixed, 50, none, -1},
		"a parameter":        {replacing(1, func(mu, _ float64, _ int) float64 { return 100 * mu }), swamp.Large, 1, none, 1},
		"a larger field":     {replacing(200, pressure), swamp.Large, 199, none, -1},
		"a fill value that comes and goes": {
			replacing(30, func(mu, _ float64, _ int) float64 { return 1e20 * math.Floor(mu-0.5) }), swamp.Large, 30, none, -1,
		},
		"a mean": {
			func(mu, x float64, i int) float64 { return 101325 + 500*smooth(mu, x, i) }, swamp.Offset, 0, none, -1,
		},
	} {
		f := find(c.family, unweighted)
		if f == nil {
			t.Errorf("%s was not found", name)
			continue
		}
		sameValue := f.Value == c.value || math.IsNaN(f.Value) && math.IsNaN(c.value)
		if f.Cause != c.cause || len(f.Entries) != c.count || !sameValue || f.Parameter != c.parameter || !slices.IsSorted(f.Entries) {
			t.Errorf("%s: got %+v", name, f)
		}
	}
}

func TestTheRestIsAShareOfTheNorm(t *testing.T) {
	// All states have entries of size 1, whose signs change, beside one of 1000.
	f := find(func(mu, _ float64, i int) float64 {
		if i == 0 {
			return 1000
		}
		return math.Copysign(1, mu-1.5)
	}, unweighted)
	if want := math.Sqrt((entries - 1) / (1e6 + entries - 1)); f == nil || !near.Relative(f.Rest, want, 1e-12) {
		t.Errorf("got %+v, want a rest of %v", f, want)
	}
}

func TestOrdinarySolutionsAreNotSwamped(t *testing.T) {
	noise := rand.New(rand.NewPCG(1, 2))
	bump := func(centre, width, x float64) float64 {
		return math.Exp(-(x - centre) * (x - centre) / (width * width))
	}
	for name, f := range map[string]family{
		"smooth":       smooth,
		"zero":         constant(0),
		"peak":         func(mu, x float64, _ int) float64 { return mu * bump(0.5, 0.01, x) },
		"spike":        func(mu, x float64, _ int) float64 { return mu * bump(0.5, 0.002, x) },
		"noisy peak":   func(mu, x float64, _ int) float64 { return mu*bump(0.5, 0.03, x) + 1e-8*noise.NormFloat64() },
		"moving peak":  func(mu, x float64, _ int) float64 { return bump(mu/3, 0.02, x) + 1e-16*noise.NormFloat64() },
		"layer":        func(mu, x float64, _ int) float64 { return math.Exp(-100 * mu * x) },
		"singular":     func(mu, x float64, _ int) float64 { return mu / (x + 1e-3) },
		"front":        func(mu, x float64, _ int) float64 { return 1 - math.Tanh(200*(x-mu/3)) },
		"fixed ends":   replacing(10, constant(1)),
		"two fields":   replacing(200, func(mu, x float64, i int) float64 { return 10 * smooth(mu, x, i) }),
		"a small mean": func(mu, x float64, i int) float64 { return 3 + smooth(mu, x, i) },
	} {
		if found := find(f, unweighted); found != nil {
			t.Errorf("%s: got %+v", name, found)
		}
	}
}

func TestWeightsThatBalanceTheFieldsCount(t *testing.T) {
	balancing := func(i int) float64 {
		if i < 200 {
			return 1e-10
		}
		return 1
	}
	if found := find(replacing(200, pressure), balancing); found != nil {
		t.Errorf("got %+v", found)
	}
}

func TestEachNamedFieldIsLookedAtOnItsOwn(t *testing.T) {
	space := spaceOf(unweighted)
	space.Fields = truth.Fields{Names: []string{"v", "p"}, Of: slices.Repeat([]uint8{0, 1}, entries/2)}
	space.Standard = &truth.Standard{Scales: []float64{1, 1024}}
	f := findIn(space, func(mu, x float64, i int) float64 {
		switch {
		case i == 5:
			return -1
		case i%2 == 1:
			return smooth(mu, x, i) / 1024
		}
		return smooth(mu, x, i)
	})
	if f == nil || f.Field != "p" || f.Length != entries/2 || !slices.Equal(f.Entries, []int{2}) || f.Value != -1024 {
		t.Errorf("got %+v", f)
	}
}
