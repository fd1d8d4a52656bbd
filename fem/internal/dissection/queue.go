package dissection

// A queue yields the node of the highest gain, and among equals the one pushed last.
type queue struct {
	heap  []int64 // a gain in the upper half, and an index of nodes in the lower
	nodes []int32
}

func (q *queue) clear() { q.heap, q.nodes = q.heap[:0], q.nodes[:0] }

func (q *queue) push(v, gain int32) {
	key := int64(gain)<<32 | int64(len(q.nodes))
	i := len(q.heap)
	q.heap, q.nodes = append(q.heap, key), append(q.nodes, v)
	for ; i > 0 && q.heap[(i-1)/2] < key; i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	q.heap[i] = key
}

func (q *queue) pop() (v, gain int32) {
	h, last := q.heap, len(q.heap)-1
	if last < 0 {
		return none, 0
	}
	top, i := h[0], 0
	for child := 1; child < last; i, child = child, 2*child+1 {
		if h[child+1] > h[child] {
			child++
		}
		if h[child] <= h[last] {
			break
		}
		h[i] = h[child]
	}
	h[i], q.heap = h[last], h[:last]
	return q.nodes[int32(top)], int32(top >> 32)
}
