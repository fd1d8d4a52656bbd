package rank_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rombench/rombench/harness/internal/results/rank"
)

var inf = math.Inf(1)

func TestALeaderMustBeClearOfTheNoise(t *testing.T) {
	for name, c := range map[string]struct {
		readings [][]float64
		want     []int
	}{
		"past the factor":         {[][]float64{{1.21}, {1}}, []int{1}},
		"within the factor":       {[][]float64{{1.19}, {1}, {3}}, []int{0, 1}},
		"within the scatter":      {[][]float64{{1, 1, 2.5}, {2, 2, 2}}, []int{0, 1}},
		"one outlier among many":  {[][]float64{append(slices.Repeat([]float64{1}, 11), 50), {2}}, []int{0}},
		"one without any reading": {[][]float64{nil, {2}}, []int{1}},
	} {
		var estimates []rank.Spread
		for _, readings := range c.readings {
			estimates = append(estimates, rank.Estimate(readings, 1.2))
		}
		if got := rank.Leaders(estimates); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestBreakEven(t *testing.T) {
	if got := []float64{
		rank.BreakEven(10, 1, 3), rank.BreakEven(11, 1, 3), rank.BreakEven(1, 3, 3),
	}; !slices.Equal(got, []float64{5, 6, inf}) {
		t.Errorf("got %v", got)
	}
	if got := rank.BreakEven(1, 1, math.NaN()); !math.IsNaN(got) {
		t.Errorf("without a solver it is %v", got)
	}
}

func TestTheFrontIsWhatNothingDominates(t *testing.T) {
	point := rapid.Custom(func(t *rapid.T) rank.Point {
		return rank.Point{
			Cost:  float64(rapid.IntRange(0, 5).Draw(t, "cost")),
			Error: float64(rapid.IntRange(0, 5).Draw(t, "error")),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		points := rapid.SliceOf(point).Draw(t, "points")
		front := rank.Front(points)
		for _, p := range points {
			dominated := slices.ContainsFunc(points, func(q rank.Point) bool {
				return q != p && q.Cost <= p.Cost && q.Error <= p.Error
			})
			if dominated == slices.Contains(front, p) {
				t.Fatalf("%v is misplaced by %v", p, front)
			}
		}
	})
}

func TestProfiles(t *testing.T) {
	got := rank.Profiles([][]float64{{4, 1}, {2, inf}, {inf, inf}, {0, 0}})
	if !slices.Equal(got[0], rank.Profile{1, 1, 4, inf}) || !slices.Equal(got[1], rank.Profile{1, 1, inf, inf}) {
		t.Fatalf("got %v", got)
	}
	if within := []int{
		got[0].Within(1), got[0].Within(3.9), got[0].Within(4), got[1].Within(math.MaxFloat64),
	}; !slices.Equal(within, []int{2, 2, 3, 2}) {
		t.Errorf("got %v", within)
	}
}
