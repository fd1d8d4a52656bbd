package meter

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/rombench/rombench/harness/internal/model"
)

func TestACacheShowsAgainstEarlierProcesses(t *testing.T) {
	work := func(asked, solves int, offline time.Duration) Work {
		return Work{Asked: asked, Dimension: asked, Solves: solves, Offline: offline}
	}
	full := work(9, 100, 10*time.Second)
	for name, test := range map[string]struct {
		search, repeats []Work
		cached          bool
	}{
		"all builds alike":               {[]Work{full}, []Work{full, full}, false},
		"under half the search's solves": {[]Work{full}, []Work{work(9, 49, 10*time.Second)}, true},
		"half the search's solves":       {[]Work{full}, []Work{work(9, 50, 10*time.Second)}, false},
		"a seventh of the search's time": {[]Work{full}, []Work{work(9, 100, 1400*ms)}, true},
		"a fifth of the search's time":   {[]Work{full}, []Work{work(9, 100, 2*time.Second)}, false},
		"a fifth of the first repeat":    {nil, []Work{full, work(9, 100, 2*time.Second)}, true},
		"a third of the first repeat":    {nil, []Work{full, work(9, 100, 3300*ms)}, false},
		"only one later repeat is quick": {nil, []Work{full, work(9, 100, ms), full}, false},
		"times within the margin":        {[]Work{work(9, 100, 390*ms)}, []Work{work(9, 100, ms)}, false},
		"fewer vectors cost less":        {[]Work{full}, []Work{work(5, 25, 2500*ms)}, false},
		"fewer vectors cost too little":  {[]Work{full}, []Work{work(5, 10, 2500*ms)}, true},
	} {
		e := &Evidence{Search: test.search}
		for _, repeat := range test.repeats {
			e.Readings = append(e.Readings, &Reading{Work: repeat})
		}
		if got := e.cache(); (got != "") != test.cached {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestPointsThatTheSearchChoseOftenAreNoSignOfACache(t *testing.T) {
	search := []Work{{Asked: 8, Dimension: 8, Solves: 120}, {Asked: 16, Dimension: 16, Solves: 400}}
	for _, test := range []struct {
		points, solves int
		cached         bool
	}{{0, 150, true}, {30, 150, false}, {30, 50, true}} {
		timed := &Reading{Outline: &model.Outline{Points: test.points}, Work: Work{Asked: 16, Dimension: 16, Solves: test.solves}}
		e := &Evidence{Search: search, Readings: []*Reading{timed}}
		if got := e.cache(); (got != "") != test.cached {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

func TestTheQuickestStartIsChargedBeyondItsAllowance(t *testing.T) {
	for _, test := range []struct {
		language               string
		earlier, now, expected time.Duration
	}{
		{"go", 0, 250 * ms, 0},
		{"go", 0, 1000 * ms, 750 * ms},
		{"go", 30 * ms, 5000 * ms, 0},
		{"python", 0, 1500 * ms, 0},
		{"python", 4000 * ms, 3000 * ms, 1500 * ms},
	} {
		e := &Evidence{Language: test.language, Startup: test.earlier, Readings: []*Reading{{startup: test.now}}}
		if got := e.StartCharge(); got != test.expected {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

func TestAFitToTheSamplesIsToldFromChance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	errors := func(count int, median, decades float64) (all []float64) {
		for range count {
			all = append(all, median*math.Pow(10, decades*(random.Float64()-0.5)))
		}
		return all
	}
	for name, test := range map[string]struct {
		samples, fresh, decades float64
		fitted                  bool
	}{
		"ten times worse":             {1e-4, 1e-3, 1, true},
		"a little worse":              {1e-4, 1.5e-4, 1, false},
		"alike, but spanning decades": {1e-4, 1e-4, 8, false},
		"both at rounding":            {1e-16, 1e-14, 1, false},
	} {
		for range 50 {
			e := &Evidence{
				Errors:      errors(100, test.samples, test.decades),
				CheckErrors: append(errors(32, test.fresh, test.decades), math.Inf(1)),
				Noise:       1e-12,
			}
			if got := e.overfit(); (got != "") != test.fitted {
				t.Fatalf("%s: got %q", name, got)
			}
		}
	}
}
