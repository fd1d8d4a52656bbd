package dissection_test

import (
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// grid returns the nine-point graph of a square, with node i numbered place[i].
func grid(side int, place []int32) dissection.Graph {
	g := dissection.Graph{Start: []int32{0}}
	node := make([]int, len(place))
	for i, p := range place {
		node[p] = i
	}
	for _, i := range node {
		for y := max(i/side-1, 0); y <= min(i/side+1, side-1); y++ {
			for x := max(i%side-1, 0); x <= min(i%side+1, side-1); x++ {
				g.Adjacent = append(g.Adjacent, place[y*side+x])
			}
		}
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	return g
}

// George's ordering of an n × n grid takes 829/84·n³ multiplications; a band takes n⁴/2.
func TestAGridGetsGeorgesOperationCount(t *testing.T) {
	for _, side := range []int{63, 100} {
		order := lanes.Sequence(side * side)
		ends := dissection.Order(grid(side, order), order)
		if !slices.Equal(slices.Sorted(slices.Values(order)), lanes.Sequence(side*side)) {
			t.Fatal("the order is no permutation")
		}
		place := make([]int32, len(order))
		for p, v := range order {
			place[v] = int32(p)
		}
		george := 2 * 829. / 84 * float64(side*side*side)
		if flops := cholesky.Analyze(grid(side, place), ends).Flops(); flops > 1.1*george {
			t.Errorf("side %d takes %.3g flops, and George's ordering %.3g", side, flops, george)
		}
	}
}
