package affine

import (
	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
)

// NewMap returns the map of a pointwise term with so many points. The row of an entry is a point,
// and its column is an unknown. Entries at the same place add up.
func NewMap(points int, entries []fem.Entry) equation.Map {
	order := points
	for _, e := range entries {
		order = max(order, int(e.Col)+1)
	}
	m := equation.Map{Start: make([]int32, points+1)}
	for e := range fem.NewSparse(order, entries).All() {
		m.Start[e.Row+1]++
		m.Col = append(m.Col, e.Col)
		m.Val = append(m.Val, e.Value)
	}
	for i := range points {
		m.Start[i+1] += m.Start[i]
	}
	return m
}
