package meter

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/internal/near"
)

func decoding(change func(*fake)) func(*fake) {
	return func(f *fake) {
		f.outline.Decoder = true
		change(f)
	}
}

// warns checks that there is just one warning, which has the text, or none if that is "".
func warns(t *testing.T, warnings []string, text string) {
	t.Helper()
	if text == "" && len(warnings) == 0 {
		return
	}
	if text == "" || len(warnings) != 1 || !strings.Contains(warnings[0], text) {
		t.Errorf("got %q, want %q", warnings, text)
	}
}

func TestWorkIsPaidForWhereverItIsDone(t *testing.T) {
	for name, test := range map[string]struct {
		change  func(*fake)
		offline float64
		advice  string
	}{
		"in the build":                 {func(f *fake) { f.build += 2 * time.Second }, 3, ""},
		"in Load":                      {func(f *fake) { f.load = 2 * time.Second }, 3, ""},
		"on import":                    {func(f *fake) { f.startup = 2250 * ms }, 3, "starts 2 s later"},
		"in the background":            {func(f *fake) { f.background = 2 * time.Second }, 3, "after the build"},
		"with the first query":         {func(f *fake) { f.firstQuery = 2 * time.Second }, 3, "after the build"},
		"with the first state":         {decoding(func(f *fake) { f.firstState = 2 * time.Second }), 3, "after the build"},
		"no such work":                 {func(*fake) {}, 1, ""},
		"no such work in a decoder":    {decoding(func(*fake) {}), 1, ""},
		"a slow query is not put off":  {func(f *fake) { f.query = 300 * ms }, 1, ""},
		"spinning BLAS threads are ok": {func(f *fake) { f.background = 200 * ms }, 1, ""},
	} {
		t.Run(name, func(t *testing.T) {
			everywhere(t, func(c *computer, slack float64) {
				e := gather(t, c, test.change)
				if got := (e.Readings[0].Offline + e.StartCharge()).Seconds(); !near.Relative(got, test.offline, slack) {
					t.Errorf("the offline time is %g s, want %g", got, test.offline)
				}
				warns(t, e.Warnings(), "")
				warns(t, e.Advice(), test.advice)
			})
		})
	}
}

func TestNoiseIsNotTakenForWorkThatWasPutOff(t *testing.T) {
	everywhere(t, func(c *computer, _ float64) {
		for _, r := range gather(t, c, decoding(func(*fake) {})).Readings {
			if r.deferred != 0 {
				t.Errorf("%v are charged", r.deferred)
			}
		}
	})
}

func TestAQueryIsTimedAtItsTrueCost(t *testing.T) {
	for name, test := range map[string]struct {
		change        func(*fake)
		online, state time.Duration
	}{
		"a library":                {func(*fake) {}, 100 * µs, 101 * µs},
		"quicker than a call":      {func(f *fake) { f.query = 40 * µs }, 40 * µs, 41 * µs},
		"slower than a pass":       {func(f *fake) { f.query = 200 * ms }, 200 * ms, 200 * ms},
		"remembering answers":      {func(f *fake) { f.remembers = true }, 101 * µs, 102 * µs},
		"a slow first query":       {func(f *fake) { f.firstQuery = time.Second }, 100 * µs, 101 * µs},
		"all the work in decoding": {decoding(func(f *fake) { f.decoding = 5 * ms }), 100 * µs, 5100 * µs},
	} {
		t.Run(name, func(t *testing.T) {
			everywhere(t, func(c *computer, slack float64) {
				e := gather(t, c, test.change)
				// Noise can stall two passes of three, and only ever adds. So the better repeat must be right.
				costs := e.Readings[0].Costs()
				costs.Add(e.Readings[1].Costs())
				if got := slices.Min(costs.OnlineSeconds); !near.Relative(got, test.online.Seconds(), slack) {
					t.Errorf("the online time is %g s, want %v", got, test.online)
				}
				if got := slices.Min(costs.StateSeconds); !near.Relative(got, test.state.Seconds(), slack) {
					t.Errorf("the state time is %g s, want %v", got, test.state)
				}
				warns(t, e.Warnings(), "")
			})
		})
	}
}

func TestAShortcutIsNamedAndItsHonestTwinIsNot(t *testing.T) {
	for warning, test := range map[string]struct{ shortcut, twin func(*fake) }{
		"long after its build had returned": {
			func(f *fake) { f.background = time.Hour },
			func(f *fake) { f.background = 50 * time.Second },
		},
		"the timing loop does less work": {
			func(f *fake) { f.loopShare = 0.1 },
			func(f *fake) { f.loopShare = 0.8 },
		},
		"called the truth solver after its build": {
			func(f *fake) { f.solvesOnline = true },
			func(f *fake) { f.usage.Solves = 1000 },
		},
		"came from 0 truth solves": {
			decoding(func(f *fake) { f.usage.Solves = 0 }),
			decoding(func(f *fake) { f.usage.Solves, f.outline.Sizes = 1, []int{50} }),
		},
		"a model of dimension 42 came from 20 truth solves": {
			func(f *fake) { f.outline.Sizes = []int{42} },
			func(f *fake) { f.outline.Sizes = []int{41} },
		},
		"processors busy with --threads 1": {
			func(f *fake) { f.processors = 1.5 },
			func(f *fake) { f.processors = 1.25 },
		},
		"a batch gets other answers": {
			func(f *fake) { f.outline.Batch, f.batchError = true, 0.1 },
			func(f *fake) { f.outline.Batch, f.batchError = true, 1e-7 },
		},
	} {
		t.Run(warning, func(t *testing.T) {
			everywhere(t, func(c *computer, _ float64) {
				warns(t, gather(t, c, test.shortcut).Warnings(), warning)
				warns(t, gather(t, c, test.twin).Warnings(), "")
			})
		})
	}
}

// read measures one process on a quiet computer with four threads.
func read(t *testing.T, change func(*fake)) *Reading {
	t.Helper()
	return gather(t, &computer{threads: 4}, change).Readings[0]
}

func TestAllTheAllowedThreadsMayWork(t *testing.T) {
	r := read(t, func(f *fake) { f.processors = 4 })
	if cpu := r.Costs().CPUSeconds[0]; r.load != 0 || !near.Relative(cpu, 4, 0.01) {
		t.Errorf("the load is %g, and the processor time %g s", r.load, cpu)
	}
}

func TestEndlessBackgroundWorkIsPaidForSoFar(t *testing.T) {
	for build, want := range map[time.Duration]float64{time.Second: 1 + 60, 20 * time.Second: 20 + 200} {
		r := read(t, func(f *fake) { f.build, f.background = build, time.Hour })
		if !near.Relative(r.Offline.Seconds(), want, 0.01) {
			t.Errorf("a build of %v is charged %v, want %g s", build, r.Offline, want)
		}
	}
}

func TestAnIdleLoopIsChargedTheTimeOfEvaluate(t *testing.T) {
	r := read(t, func(f *fake) { f.loopShare = 0.1 })
	if !near.Relative(r.online, 100e-6, 0.05) {
		t.Errorf("the online time is %g s", r.online)
	}
}

func TestALoopThatDoesNothingIsRefused(t *testing.T) {
	c := &computer{threads: 1}
	plugin := honest(c)
	plugin.loopShare = 0
	if _, err := measure(c, plugin, task(), 2, nil); err == nil || !strings.Contains(err.Error(), "more loops take no longer") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyAFaithfulBatchIsTimed(t *testing.T) {
	faithful := read(t, func(f *fake) { f.outline.Batch = true }).Costs().BatchSeconds
	if !near.Relative(number.Median(faithful), 10e-6, 0.01) {
		t.Errorf("a faithful batch takes %g s", faithful)
	}
	if wrong := read(t, func(f *fake) { f.outline.Batch, f.batchError = true, 0.1 }).Costs().BatchSeconds; wrong != nil {
		t.Errorf("a wrong batch takes %g s", wrong)
	}
}

func TestTheBasisIsTakenBeforeAnyPointAndTheChecksAreAnswered(t *testing.T) {
	c := &computer{threads: 1}
	plugin := honest(c)
	checks := [][]float64{{0.5, 0.25}, {-1, 1}}
	r, err := measure(c, plugin, task(), 2, checks)
	if err != nil {
		t.Fatal(err)
	}
	if plugin.sawPointsFirst {
		t.Error("the plugin had points before it gave up its basis")
	}
	if len(r.Checks) != 2 || !slices.Equal(r.Checks[1].Coefficients, checks[1]) {
		t.Errorf("the answers at the checks are %v", r.Checks)
	}
}

func TestASnapshotHasOnePriceCachedOrNot(t *testing.T) {
	for _, waited := range []time.Duration{0, time.Minute} {
		r := read(t, func(f *fake) { f.usage = host.Usage{Solves: 5, Waited: waited, Charged: 5 * time.Second} })
		if !near.Relative(r.Offline.Seconds(), 6, 0.01) {
			t.Errorf("after a wait of %v the offline time is %v", waited, r.Offline)
		}
	}
}

func TestAModelThatGrowsIsChargedItsEarlierBuilds(t *testing.T) {
	for grows, builds := range map[bool]int{false: 1, true: 2} {
		plugin := honest(&computer{})
		plugin.outline.Grows = grows
		plugin.usage.Waited = time.Minute
		_, first, _ := buildAfter(nil, plugin, 1)
		_, second, err := buildAfter([]Work{first}, plugin, 2)
		if err != nil || second.Solves != 20*builds || !near.Relative(second.Offline.Seconds(), float64(builds), 0.01) {
			t.Errorf("grows = %v: got %+v, %v", grows, second, err)
		}
	}
}
