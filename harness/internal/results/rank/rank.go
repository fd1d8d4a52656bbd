// Package rank is the mathematics of saying which of several is best, where less is better.
package rank

import (
	"cmp"
	"math"
	"slices"

	"golang.org/x/perf/benchmath"
)

// Spread is a figure that varies: its median, and an interval around that.
type Spread struct{ Median, Lo, Hi float64 }

// Range returns the median of the values, the least and the largest. All are NaN if there is no value.
func Range(values []float64) Spread {
	if len(values) == 0 {
		return Spread{math.NaN(), math.NaN(), math.NaN()}
	}
	sorted := slices.Sorted(slices.Values(values))
	n := len(values)
	return Spread{(sorted[(n-1)/2] + sorted[n/2]) / 2, sorted[0], sorted[n-1]}
}

// Estimate returns the median of the readings with its 95% interval, or with their range if they are too few for one.
// The interval is at least so wide that two such estimates overlap unless their medians differ by more than the factor.
func Estimate(readings []float64, factor float64) Spread {
	s := Range(readings)
	if len(readings) > 1 {
		sure := benchmath.AssumeNothing.Summary(benchmath.NewSample(slices.Clone(readings), &benchmath.DefaultThresholds), 0.95)
		s.Lo = max(s.Lo, sure.Lo)
		s.Hi = min(s.Hi, sure.Hi)
	}
	s.Lo = min(s.Lo, s.Median/math.Sqrt(factor))
	s.Hi = max(s.Hi, s.Median*math.Sqrt(factor))
	return s
}

// Leaders returns the indices of the estimates that lie wholly above no other.
// So there is one leader only if it is clear of all the rest. An estimate that is NaN takes no part.
func Leaders(estimates []Spread) (leaders []int) {
	bar := math.Inf(1)
	for _, e := range estimates {
		if e.Hi < bar {
			bar = e.Hi
		}
	}
	for i, e := range estimates {
		if e.Lo <= bar {
			leaders = append(leaders, i)
		}
	}
	return leaders
}

// BreakEven returns the least n with offline + n online <= n truth. It is infinite if a query is no faster than the truth.
func BreakEven(offline, online, truth float64) float64 {
	if online >= truth {
		return math.Inf(1)
	}
	return math.Ceil(offline / (truth - online))
}

// Point is a cost and the error that it buys.
type Point struct{ Cost, Error float64 }

// Front returns the Pareto front, by rising cost: the points that no other betters in one figure and matches in the other.
func Front(points []Point) (front []Point) {
	byCost := func(a, b Point) int { return cmp.Or(cmp.Compare(a.Cost, b.Cost), cmp.Compare(a.Error, b.Error)) }
	least := math.Inf(1)
	for _, p := range slices.SortedFunc(slices.Values(points), byCost) {
		if p.Error < least && !math.IsNaN(p.Cost) {
			front = append(front, p)
			least = p.Error
		}
	}
	return front
}

// Profile is a method's performance profile, after Dolan and Moré: for each case, its
// cost over the least that any method had there, in rising order. An unsolved case is infinite.
type Profile []float64

// Profiles returns the profile of each method from costs[case][method], which are infinite where it did not solve the case.
func Profiles(costs [][]float64) []Profile {
	if len(costs) == 0 {
		return nil
	}
	profiles := make([]Profile, len(costs[0]))
	for _, line := range costs {
		least := slices.Min(line)
		for m, cost := range line {
			ratio := cost / least
			if cost == least {
				ratio = 1 // also where both are 0
			}
			if math.IsInf(cost, 1) {
				ratio = cost
			}
			profiles[m] = append(profiles[m], ratio)
		}
	}
	for _, p := range profiles {
		slices.Sort(p)
	}
	return profiles
}

// Within counts the cases in which the cost is within a finite factor of the least.
func (p Profile) Within(factor float64) int {
	n, _ := slices.BinarySearch(p, math.Nextafter(factor, math.Inf(1)))
	return n
}

// Worst returns the largest factor of a case that was solved, or 1 if none was.
func (p Profile) Worst() float64 {
	if n := p.Within(math.MaxFloat64); n > 0 {
		return p[n-1]
	}
	return 1
}
