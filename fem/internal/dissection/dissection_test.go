package dissection_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// lists holds the neighbours of each node.
type lists [][]int32

func (l lists) join(v, w int) {
	if !slices.Contains(l[v], int32(w)) {
		l[v] = append(l[v], int32(w))
		if v != w {
			l[w] = append(l[w], int32(v))
		}
	}
}

// graph numbers the nodes in the given order.
func (l lists) graph(order []int32) dissection.Graph {
	place := make([]int32, len(l))
	for p, v := range order {
		place[v] = int32(p)
	}
	g := dissection.Graph{Start: []int32{0}}
	for _, v := range order {
		for _, w := range l[v] {
			g.Adjacent = append(g.Adjacent, place[w])
		}
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	return g
}

// shuffled returns the same graph with its nodes in random order.
func (l lists) shuffled() lists {
	order := lanes.Sequence(len(l))
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(l), func(i, j int) { order[i], order[j] = order[j], order[i] })
	g := l.graph(order)
	out := make(lists, len(l))
	for v := range out {
		out[v] = slices.Sorted(slices.Values(g.Neighbours(int32(v))))
	}
	return out
}

// grid returns the graph of multilinear elements on a box of nodes.
func grid(sides ...int) lists { return product(lists{{0}}, sides, 1) }

// product couples each copy of l to those within reach of it, along each of the further axes.
func product(l lists, sides []int, reach int) lists {
	for _, side := range sides {
		out := make(lists, side*len(l))
		for v := range out {
			for k := max(v/len(l)-reach, 0); k <= min(v/len(l)+reach, side-1); k++ {
				for _, w := range l[v%len(l)] {
					out[v] = append(out[v], int32(k*len(l))+w)
				}
			}
		}
		l = out
	}
	return l
}

func (l lists) analyze() *cholesky.Pattern {
	order := lanes.Sequence(len(l))
	ends := dissection.Order(l.graph(order), order, dissection.Tight)
	return cholesky.Analyze(l.graph(order), ends)
}

// George's ordering of an n × n grid takes 829/84·n³ multiplications, and fills 31/4·n²·log₂n entries.
func TestAGridGetsGeorgesCounts(t *testing.T) {
	for _, side := range []int{63, 100} {
		n := float64(side)
		for _, l := range []lists{grid(side, side), grid(side, side).shuffled()} {
			p := l.analyze()
			if george := 2 * 829. / 84 * n * n * n; !(p.Flops() <= 1.1*george) {
				t.Errorf("side %d takes %.3g flops, and George's ordering %.3g", side, p.Flops(), george)
			}
			if george := 31. / 4 * n * n * math.Log2(n); float64(p.Size()) > george {
				t.Errorf("side %d stores %d entries, and George's ordering %.0f", side, p.Size(), george)
			}
		}
	}
}

// planes appends the nodes of a box within a cube in the order of dissection by its middle planes.
func planes(order []int32, side int, lo, hi [3]int) []int32 {
	extents := []int{hi[0] - lo[0], hi[1] - lo[1], hi[2] - lo[2]}
	if axis := slices.Index(extents, slices.Max(extents)); extents[axis] > 1 {
		below, above := hi, lo
		below[axis] = lo[axis] + extents[axis]/2
		above[axis] = lo[axis] + extents[axis]/2 + 1
		order = planes(planes(order, side, lo, below), side, above, hi)
		lo[axis], hi[axis] = below[axis], above[axis]
	}
	for v := range (hi[0] - lo[0]) * (hi[1] - lo[1]) * (hi[2] - lo[2]) {
		x := v % (hi[0] - lo[0])
		y := v / (hi[0] - lo[0]) % (hi[1] - lo[1])
		z := v / (hi[0] - lo[0]) / (hi[1] - lo[1])
		order = append(order, int32(lo[0]+x+side*(lo[1]+y+side*(lo[2]+z))))
	}
	return order
}

func TestAShuffledCubeFillsLikeDissectionByPlanes(t *testing.T) {
	const side = 15
	cube := grid(side, side, side)
	exact := cholesky.Analyze(cube.graph(planes(nil, side, [3]int{}, [3]int{side, side, side})),
		lanes.Sequence(len(cube) + 1)[1:])
	if got := cube.shuffled().analyze(); !(got.Flops() <= 1.15*exact.Flops()) {
		t.Errorf("%.3g flops, against %.3g by planes", got.Flops(), exact.Flops())
	}
}

func TestTheUnknownsOfANodeStayTogether(t *testing.T) {
	mesh := grid(12, 6, 6)
	order := lanes.Sequence(3 * len(mesh))
	ends := dissection.Order(product(mesh, []int{3}, 2).graph(order), order, dissection.Tight)
	for i, v := range order {
		if int(v)%len(mesh) != int(order[i-i%3])%len(mesh) || i%3 != 0 && slices.Contains(ends, int32(i)) {
			t.Fatalf("unknown %d is parted from the others of its node", v)
		}
	}
}

// A row that couples to everything costs one entry in each column, if it comes last.
func TestDenseRowsCostNoMoreThanTheirOwnEntries(t *testing.T) {
	const hubs = 3
	l := grid(60, 60)
	plain := l.analyze().Size()
	for hub := range hubs {
		l = append(l, nil)
		for v := hub; v < 3600; v += 2 {
			l.join(v, len(l)-1)
		}
	}
	if got, most := l.analyze().Size(), plain+hubs*len(l); float64(got) > 1.05*float64(most) {
		t.Errorf("%d entries, against %d", got, most)
	}
}

// A row of these factors has its supernode, of at most six nodes, and a border of about two.
func TestGraphsWithoutFillGetLittle(t *testing.T) {
	const n = 5000
	for name, parent := range map[string]func(v int) int{
		"diagonal": func(v int) int { return v },
		"star":     func(int) int { return 0 },
		"path":     func(v int) int { return max(v-1, 0) },
		"tree":     func(v int) int { return v / 3 },
	} {
		l := make(lists, n)
		for v := range l {
			l.join(v, parent(v))
		}
		if got := l.shuffled().analyze().Size(); got > 8*n {
			t.Errorf("a %s of %d nodes stores %d entries", name, n, got)
		}
	}
}

func TestThreadsDoNotChangeTheOrder(t *testing.T) {
	g := grid(70, 70).shuffled().graph(lanes.Sequence(4900))
	with := func(threads int) []int32 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		order := lanes.Sequence(g.Len())
		ends := dissection.Order(g, order, dissection.Tight)
		return append(order, ends...)
	}
	if !slices.Equal(with(1), with(4)) {
		t.Error("one thread and four disagree")
	}
}

// components returns for each node of the subset the first node, in the subset's order, of its component.
func (l lists) components(subset []int32) map[int32]int32 {
	first := map[int32]int32{}
	for _, v := range subset {
		first[v] = -1
	}
	for i, root := range subset {
		for stack := []int32{root}; len(stack) > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if first[v] == -1 {
				first[v] = int32(i)
				stack = append(stack, l[v]...)
			}
		}
	}
	return first
}

func TestAnySubsetOfAnyGraphGetsAPostorder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		l := make(lists, 1+random.IntN(600))
		reach := 1 << random.IntN(10)
		degree := 1 << random.IntN(8)
		share := 2 * random.Float64()
		for range len(l) * degree / 2 {
			v := random.IntN(len(l))
			l.join(v, (v+random.IntN(reach+1))%len(l))
		}
		l = l.shuffled()
		var subset, rest []int32
		for v := range int32(len(l)) {
			if random.Float64() < share {
				subset = append(subset, v)
			} else {
				rest = append(rest, v)
			}
		}
		order := slices.Clone(subset)
		ends := dissection.Order(l.graph(lanes.Sequence(len(l))), order, random.IntN(50))
		if !slices.Equal(slices.Sorted(slices.Values(order)), subset) {
			t.Fatal("the order is no permutation")
		}
		first := l.components(subset)
		if !slices.IsSortedFunc(order, func(v, w int32) int { return int(first[v] - first[w]) }) {
			t.Fatal("the components are mixed or out of turn")
		}

		// Eliminate with a stack, as a multifrontal code does: a supernode's children must be on top.
		g := l.graph(slices.Concat(order, rest))
		lo := int32(0)
		var stack [][]int32
		for _, hi := range ends {
			if hi <= lo {
				t.Fatalf("the ends %v do not ascend", ends)
			}
			border := slices.Clone(g.Adjacent[g.Start[lo]:g.Start[hi]])
			for ; len(stack) > 0 && stack[len(stack)-1][0] < hi; stack = stack[:len(stack)-1] {
				border = append(border, stack[len(stack)-1]...)
			}
			if slices.ContainsFunc(stack, func(b []int32) bool { return b[0] < hi }) {
				t.Fatal("a child is buried")
			}
			border = slices.DeleteFunc(border, func(v int32) bool { return v < hi || int(v) >= len(order) })
			if len(border) > 0 {
				slices.Sort(border)
				stack = append(stack, slices.Compact(border))
			}
			lo = hi
		}
		if int(lo) != len(order) {
			t.Fatalf("the supernodes end at %d of %d", lo, len(order))
		}
	})
}
