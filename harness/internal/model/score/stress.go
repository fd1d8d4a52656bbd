package score

import (
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared/sampling"
)

// A Purpose is what the harness draws points for. Each has a stream of its own.
type Purpose uint64

// The purposes. Their numbers seed the streams, so published figures depend on them.
const (
	ForStress Purpose = iota
	ForCellCorners
	ForTiming
	ForChecks
)

// OwnSeed seeds the points that the harness draws for itself. It is wider than any seed that a study can give a plugin.
const OwnSeed = 1 << 63

// Draws returns a stream of the harness's own.
func Draws(purpose Purpose) sampling.Stream { return sampling.Training(OwnSeed, uint64(purpose)) }

// StressPoints returns so many random points of the domain, and at most half as many corners.
func StressPoints(d *fem.Domain, count int) [][]float64 {
	draws := Draws(ForStress)
	return append(draws.Draw(count, d.Box, d.Log), corners(d.Box, count/2, draws)...)
}

// Between returns so many new points that are distributed about as the given ones are, however those were chosen.
// Each lies between one of them and a close neighbour. There are none if all the given points are the same.
func Between(d *fem.Domain, points [][]float64, count int) (fresh [][]float64) {
	// A neighbour is sought among so many points, which keeps the search short.
	const candidates = 2000
	position := func(y []float64, j int) float64 {
		if d.Log[j] {
			return math.Log(y[j]/d.Lo[j]) / math.Log(d.Hi[j]/d.Lo[j])
		}
		return (y[j] - d.Lo[j]) / (d.Hi[j] - d.Lo[j])
	}
	draw := Draws(ForChecks)
	for range count {
		start := int(draw() * float64(len(points)))
		from := points[start]
		var nearest []float64
		least := math.Inf(1)
		for k := range min(len(points), candidates) {
			to := points[(start+k)%len(points)]
			distance := 0.0
			for j := range to {
				if d.Lo[j] < d.Hi[j] {
					distance = math.Hypot(distance, position(to, j)-position(from, j))
				}
			}
			if 0 < distance && distance < least {
				nearest, least = to, distance
			}
		}
		if nearest == nil {
			continue
		}
		y := slices.Clone(from)
		share := 0.25 + draw()/2
		for j := range y {
			y[j] += share * (nearest[j] - from[j])
		}
		fresh = append(fresh, y)
	}
	return fresh
}

// corners returns all corners of box if there are at most count, and otherwise the lowest, the highest and random ones.
func corners(box fem.Box, count int, draws sampling.Stream) [][]float64 {
	if math.Exp2(float64(box.Dim())) > float64(count) {
		return append(draws.Corners(count-2, box), box.Lo, box.Hi)
	}
	all := [][]float64{box.Lo}
	for j, hi := range box.Hi {
		for _, y := range all {
			all = append(all, slices.Replace(slices.Clone(y), j, j+1, hi))
		}
	}
	return all
}

// WithoutTime returns the distinct boxes that cells in parameters and time have in their first so many directions.
func WithoutTime(boxes []fem.Box, parameters int) (distinct []fem.Box) {
	seen := map[string]bool{}
	for _, box := range boxes {
		box = fem.Box{Lo: box.Lo[:parameters], Hi: box.Hi[:parameters]}
		if key := fmt.Sprint(box); !seen[key] {
			seen[key] = true
			distinct = append(distinct, box)
		}
	}
	return distinct
}

// CellCorners returns corners of the cells, moved in by a hair so that each belongs to its own.
func CellCorners(boxes []fem.Box) (points [][]float64) {
	draws := Draws(ForCellCorners)
	for _, box := range boxes {
		inner := fem.Box{Lo: slices.Clone(box.Lo), Hi: slices.Clone(box.Hi)}
		for j, half := range box.HalfWidths() {
			inner.Lo[j] = box.Lo[j] + 1e-12*half
			inner.Hi[j] = box.Hi[j] - 1e-12*half
		}
		points = append(points, corners(inner, min(max(512/len(boxes), 2), 16), draws)...)
	}
	return points
}
