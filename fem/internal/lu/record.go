package lu

import "github.com/rombench/rombench/fem/internal/lanes"

// A record holds the steps of one node, and has the memory that they take if no pivot waits.
type record struct {
	steps             []step
	forward, backward shelf[float64] // for what each half of a solve reads
	lists             shelf[int32]
}

// A shelf hands out its memory piece by piece.
type shelf[T any] struct {
	memory []T
	used   int
}

// take returns room for n items, which comes from the heap if the shelf is full.
func (s *shelf[T]) take(n int) []T {
	if s.used+n > len(s.memory) {
		return make([]T, n)
	}
	s.used += n
	return s.memory[s.used-n : s.used : s.used]
}

func (r *record) reset() {
	r.steps = r.steps[:0]
	r.forward.used = 0
	r.backward.used = 0
	r.lists.used = 0
}

// A room counts the steps of nodes, and the items on their shelves.
type room struct{ steps, forward, backward, lists int }

// roomFor returns what the nodes need if no pivot waits.
func roomFor(nodes []node, parts int) (r room) {
	for _, nd := range nodes {
		for done := 0; done < nd.pivots; done += panelRows {
			pivots := min(panelRows, nd.pivots-done)
			order := len(nd.index) - done
			r.steps++
			r.forward += parts * pivots * order
			r.backward += parts * pivots * (order - pivots)
			r.lists += 2 * order
		}
	}
	return r
}

// newRecords lays out the memory of a factor, so that both halves of a solve read theirs from its start to its end.
func newRecords(nodes []node, parts int) []record {
	total := roomFor(nodes, parts)
	steps := shelf[step]{memory: make([]step, total.steps)}
	lists := shelf[int32]{memory: make([]int32, total.lists)}
	floats := shelf[float64]{memory: lanes.Allocate(total.forward + total.backward)}
	records := make([]record, len(nodes))
	for s := range nodes {
		need := roomFor(nodes[s:s+1], parts)
		records[s].steps = steps.take(need.steps)
		records[s].lists.memory = lists.take(need.lists)
		records[s].forward.memory = floats.take(need.forward)
	}
	for s := len(nodes) - 1; s >= 0; s-- {
		records[s].backward.memory = floats.take(roomFor(nodes[s:s+1], parts).backward)
	}
	return records
}
