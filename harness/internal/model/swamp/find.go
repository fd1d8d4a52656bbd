package swamp

import (
	"cmp"
	"math"
	"slices"
)

// Cause is the kind of part that swamps a norm.
type Cause int

// The causes.
const (
	// Fixed entries never change, as those with a fill value.
	Fixed Cause = iota
	// Large entries stand far above many others that change, as one field may above another, or they repeat parameters.
	Large
	// Offset is the mean of all states.
	Offset
)

// A Finding is a part of the states that makes up nearly all of their norm.
type Finding struct {
	Cause
	// Field names the one that is meant, and is empty for the whole state. Length counts its entries.
	Field  string
	Length int
	// Rest is the norm of all else, over that of the states. It is NaN if rounding hides it.
	Rest float64
	// Entries are those of the part, in ascending order. An Offset has none.
	Entries []int
	// Value is what all the entries always hold, or NaN if there is no such number.
	Value float64
	// Parameter is the coordinate of the points that the largest entry repeats, or -1.
	Parameter int
	// Few says that the entries are too few to be a field.
	Few bool
}

// A part that tells next to nothing, being fixed or only a few entries, may hide all but this share of the norm.
const idleRest = 0.3

// find returns the part that leaves less than the given share of the norm to all else, or nil.
// The share of an entry is taken from the diagonal of the norm's matrix.
func (t *tally) find(rest float64) *Finding {
	const fewestStates = 3
	if t.states.count < fewestStates {
		return nil
	}
	norms := t.entryNorms()
	if f := t.part(Fixed, t.fixedEntries(norms), norms); f.Rest < idleRest {
		return f
	}
	changing := t.changingEntries()
	if f := t.part(Large, t.repeatingEntries(changing), norms); f.Few && f.Rest < idleRest {
		return f
	}
	if f := t.part(Large, t.largeEntries(changing), norms); f.Rest < rest || f.Few && f.Rest < idleRest {
		return f
	}
	varying := 1 - t.inner.Quadratic(t.states.means)*t.states.count/t.normSquares
	if !(varying < rest*rest) {
		return nil
	}
	f := &Finding{Cause: Offset, Rest: math.NaN(), Value: math.NaN(), Parameter: -1}
	if varying > rounding {
		f.Rest = math.Sqrt(varying)
	}
	return f
}

// entryNorms returns what each entry adds to the norm, over the most that any does.
func (t *tally) entryNorms() []float64 {
	norms := make([]float64, len(t.states.means))
	for i := range norms {
		norms[i] = math.Sqrt(t.inner.At(int32(i), int32(i))) * t.states.size(i)
	}
	largest := slices.Max(norms)
	for i := range norms {
		norms[i] /= largest
	}
	return norms
}

// part describes some entries, which are in ascending order. Without any, all of the norm is left.
func (t *tally) part(cause Cause, entries []int, norms []float64) *Finding {
	f := &Finding{Cause: cause, Rest: 1, Entries: entries, Value: math.NaN(), Few: len(entries) <= max(3, len(norms)/100)}
	if entries == nil {
		return f
	}
	var all, others float64
	for i, norm := range norms {
		all += norm * norm
		if _, within := slices.BinarySearch(entries, i); !within {
			others += norm * norm
		}
	}
	f.Rest = math.Sqrt(others / all)
	largest := slices.MaxFunc(entries, func(a, b int) int { return cmp.Compare(norms[a], norms[b]) })
	f.Parameter = t.parameterAt(largest)
	value := t.states.means[largest]
	if cause == Fixed && !slices.ContainsFunc(entries, func(i int) bool { return t.states.means[i] != value }) {
		f.Value = value
	}
	return f
}

// fixedEntries returns those that never change. It leaves out any that are nothing beside the largest of them,
// so that boundary values are not blamed along with a fill value.
func (t *tally) fixedEntries(norms []float64) (entries []int) {
	largest := 0.0
	for i := range norms {
		if t.states.fixed(i) {
			largest = max(largest, math.Abs(t.states.means[i]))
		}
	}
	for i := range norms {
		if t.states.fixed(i) && math.Abs(t.states.means[i]) > largest/100 {
			entries = append(entries, i)
		}
	}
	return entries
}

// changingEntries returns those that are not fixed, the largest first.
func (t *tally) changingEntries() (entries []int) {
	sizes := make([]float64, len(t.states.means))
	for i := range sizes {
		sizes[i] = t.states.size(i)
		if !t.states.fixed(i) {
			entries = append(entries, i)
		}
	}
	slices.SortStableFunc(entries, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	return entries
}

// repeatingEntries returns the largest of the changing entries, as far as each repeats a parameter and others are left.
func (t *tally) repeatingEntries(changing []int) []int {
	count := slices.IndexFunc(changing, func(i int) bool { return t.parameterAt(i) < 0 })
	return slices.Sorted(slices.Values(changing[:max(count, 0)]))
}

// largeEntries returns the largest of the changing entries if a step parts them from many others, which are of one size.
// A peaked field has no such step: its entries fall off gradually, or to zero, or to the noise of rounding.
func (t *tally) largeEntries(changing []int) []int {
	falling := make([]float64, len(changing))
	for k, i := range changing {
		falling[k] = t.states.size(i)
	}
	return slices.Sorted(slices.Values(changing[:aboveStep(falling)]))
}

// aboveStep returns how many of some falling sizes lie above a step, or 0 if there is none.
//
// Above the step are those near the largest. Below it, and at most a tenth of the least of those, is a level: a twentieth of
// all sizes, within a factor of ten. Only a few may lie between, such as the entries near a large field's zeros.
func aboveStep(falling []float64) int {
	// Beside a fill value of 1e20 ordinary numbers would pass for rounding, so none above this does.
	const loudestNoise = 1e-3
	level := max(4, len(falling)/20)
	for _, near := range []float64{5, 30} {
		top := slices.IndexFunc(falling, func(size float64) bool { return size < falling[0]/near })
		if top < 0 {
			return 0
		}
		for first := top; first <= top+2+top/10 && first+level <= len(falling); first++ {
			highest := falling[first]
			lowest := falling[first+level-1]
			if highest <= falling[top-1]/10 && lowest >= highest/10 && lowest > min(rounding*falling[0], loudestNoise) {
				return first
			}
		}
	}
	return 0
}
