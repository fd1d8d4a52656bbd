package dissection

import (
	"math"
	"math/bits"
)

// greedy orders small pieces of a graph by carrying out their elimination on
// rows of bits. The rows include the halo, the neighbours that are eliminated
// later (Pellegrini, Roman and Amestoy, Concurrency 12, 2000).
type greedy struct {
	graph *weighted
	local []int32 // the bit of each node of the piece and its halo, and none elsewhere
	names []int32 // the inverse
	rows  []uint64
	gain  []int32 // of each node's valid entry in the queue
	queue queue
}

func newGreedy(g *weighted) *greedy { return &greedy{graph: g, local: nones(g.Len())} }

// load fills a row for each of the nodes, itself included, and returns the words of one.
func (m *greedy) load(nodes []int32) (words int) {
	m.names = append(m.names[:0], nodes...)
	for i, v := range nodes {
		m.local[v] = int32(i)
	}
	for _, v := range nodes {
		for _, w := range m.graph.Neighbours(v) {
			if m.local[w] == none {
				m.local[w], m.names = int32(len(m.names)), append(m.names, w)
			}
		}
	}
	words = (len(m.names) + 63) / 64
	m.rows = append(m.rows[:0], make([]uint64, words*len(nodes))...)
	m.gain = append(m.gain[:0], nodes...)
	m.queue.clear()
	for i, v := range nodes {
		row := m.rows[i*words:]
		row[i/64] |= 1 << (i % 64)
		for _, w := range m.graph.Neighbours(v) {
			row[m.local[w]/64] |= 1 << (m.local[w] % 64)
		}
		m.rate(i, len(m.graph.Neighbours(v)), 0)
	}
	for _, v := range m.names {
		m.local[v] = none
	}
	return words
}

// rate queues node i, of whose neighbours some are known to form a clique.
func (m *greedy) rate(i, neighbours, known int) {
	fill := (neighbours*(neighbours-1) - known*(known-1)) / 2
	m.gain[i] = -int32(min(fill, math.MaxInt32))
	m.queue.push(int32(i), m.gain[i])
}

// order rearranges nodes by approximate minimum fill (Rothberg and Eisenstat, SIAM
// J. Matrix Anal. Appl. 19, 1998): next is the node with the fewest pairs of
// neighbours that do not both lie in the clique that it joined last.
func (m *greedy) order(nodes []int32) {
	words := m.load(nodes)
	for k := range nodes {
		pivot, gain := m.queue.pop()
		for gain != m.gain[pivot] {
			pivot, gain = m.queue.pop()
		}
		nodes[k], m.gain[pivot] = m.names[pivot], 1 // which no entry has
		clique := m.rows[int(pivot)*words:][:words]
		size := 0
		clique[pivot/64] &^= 1 << (pivot % 64)
		for _, word := range clique {
			size += bits.OnesCount64(word)
		}
		for base, word := range clique {
			for ; word != 0; word &= word - 1 {
				i := 64*base + bits.TrailingZeros64(word)
				if i >= len(nodes) {
					break
				}
				row, degree := m.rows[i*words:][:words], -1
				row[pivot/64] &^= 1 << (pivot % 64)
				for j := range row {
					row[j] |= clique[j]
					degree += bits.OnesCount64(row[j])
				}
				m.rate(i, degree, size-1)
			}
		}
	}
}
