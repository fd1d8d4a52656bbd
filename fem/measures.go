package fem

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// measures holds the inner product and the outputs in the order of a method's blocks.
type measures struct {
	inner   []sparse.Stripe
	outputs [][]float64
	rows    []int32
}

func newMeasures(p *Problem, places []int32) *measures {
	m := &measures{inner: sparse.Stripes(p.Inner.m.Renumber(places, len(places))), rows: lanes.Sequence(len(places))}
	for _, output := range p.Outputs {
		m.outputs = append(m.outputs, method.Renumber(output, places))
	}
	return m
}

// enter fills in the norms and the outputs of the solutions in x.
func (m *measures) enter(block []Snapshot, x lanes.Block) {
	var squares lanes.Weights
	var image lanes.Block
	one := []lanes.Weights{lanes.One}
	for _, st := range m.inner {
		image.Resize(st.Hi-st.Lo, x.Width)
		clear(image.Data)
		st.AddProducts(image, one, x)
		squares.AddDot(image, x.Rows(st.Lo, st.Hi))
	}
	for l := range block {
		block[l].Norm = math.Sqrt(squares[l])
	}
	for _, output := range m.outputs {
		var sums lanes.Weights
		lanes.Product(sums[:], 0, m.rows[:1], &lanes.One, lanes.Strided{Data: output, Col: 1}, x, m.rows)
		for l := range block {
			block[l].Outputs = append(block[l].Outputs, sums[l])
		}
	}
}
