package swamp

import (
	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// A Watch takes in the states of a space one at a time. It looks at each named field on its own,
// since those are scaled alike, and otherwise at the whole state.
type Watch struct {
	space   *truth.Space
	tallies []*tally
	parts   [][]float64 // room for each field of a state
}

// NewWatch returns a watch that has seen no state.
func NewWatch(space *truth.Space) *Watch {
	if space.Fields.Names == nil {
		return &Watch{space: space, tallies: []*tally{{inner: space.Inner}}}
	}
	of := space.Fields.Of
	sizes := make([]int, len(space.Fields.Names))
	within := make([]int32, len(of))
	for i, field := range of {
		within[i] = int32(sizes[field])
		sizes[field]++
	}
	blocks := make([][]fem.Entry, len(sizes))
	for e := range space.Inner.All() {
		if field := of[e.Row]; field == of[e.Col] {
			blocks[field] = append(blocks[field], fem.Entry{Row: within[e.Row], Col: within[e.Col], Value: e.Value})
		}
	}
	w := &Watch{space: space, parts: make([][]float64, len(sizes))}
	for field, size := range sizes {
		w.tallies = append(w.tallies, &tally{inner: fem.NewSparse(size, blocks[field])})
	}
	return w
}

// Add takes in a state, and the point at which it is.
func (w *Watch) Add(point, state []float64) {
	if w.parts == nil {
		w.tallies[0].add(point, state)
		return
	}
	for i, field := range w.space.Fields.Of {
		w.parts[field] = append(w.parts[field], state[i]*w.space.FieldScale(int(field)))
	}
	for field, part := range w.parts {
		w.tallies[field].add(point, part)
		w.parts[field] = part[:0]
	}
}

// Findings returns the parts that leave less than the given share of the norm to all else: at most one for each field.
func (w *Watch) Findings(rest float64) (all []*Finding) {
	for field, t := range w.tallies {
		f := t.find(rest)
		if f == nil {
			continue
		}
		f.Length = t.inner.Order()
		if w.parts != nil {
			f.Field = w.space.Fields.Names[field]
		}
		all = append(all, f)
	}
	return all
}
