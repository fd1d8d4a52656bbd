package snapshots

import (
	"crypto/sha256"
	"slices"
	"sync"
)

// solutions are those of a data set, which may be too many for the memory. They are safe for concurrent use.
type solutions interface {
	count() int
	// length is that of one solution: of its states at all times, one after the other.
	length() int
	// read sets u to solution i.
	read(i int, u []float64) error
}

// regrouped makes solution i of those in groups[i], one after the other. That joins frames, or gives another order.
type regrouped struct {
	of     solutions
	groups [][]int // all of one length
}

func (r regrouped) count() int  { return len(r.groups) }
func (r regrouped) length() int { return len(r.groups[0]) * r.of.length() }

func (r regrouped) read(i int, u []float64) error {
	n := r.of.length()
	for k, member := range r.groups[i] {
		if err := r.of.read(member, u[k*n:][:n]); err != nil {
			return err
		}
	}
	return nil
}

// sideBySide makes each state of the entries that some fields keep: the real parts of all, and then any imaginary parts.
type sideBySide []*field

func (s sideBySide) count() int { return s[0].count() }

func (s sideBySide) length() int {
	n := 0
	for _, f := range s {
		n += f.frames * f.unknowns()
	}
	if s.complex() {
		return 2 * n
	}
	return n
}

func (s sideBySide) complex() bool {
	return slices.ContainsFunc(s, func(f *field) bool { return f.complex })
}

// wholes holds the memory of solutions with all their entries, as *[]float64.
var wholes = sync.Pool{New: func() any { return new([]float64) }}

func (s sideBySide) read(i int, u []float64) error {
	if len(s) == 1 && s[0].kept == nil && !s.complex() {
		return s[0].read(i, u, nil)
	}
	whole := wholes.Get().(*[]float64)
	defer wholes.Put(whole)
	isComplex := s.complex()
	n := len(u) / s[0].frames
	start := 0
	for _, f := range s {
		size := f.frames * f.entries
		*whole = slices.Grow((*whole)[:0], 2*size)[:2*size]
		re, im := (*whole)[:size], (*whole)[size:]
		if err := f.read(i, re, im); err != nil {
			return err
		}
		for k := range f.frames {
			f.keep(u[k*n+start:], re[k*f.entries:])
			if isComplex {
				f.keep(u[k*n+n/2+start:], im[k*f.entries:])
			}
		}
		start += f.unknowns()
	}
	return nil
}

// A fingerprint tells solutions apart.
type fingerprint [sha256.Size]byte

// fingerprints returns those of the solutions whose points come more than once. All others are zero.
func (s *dataset) fingerprints() ([]fingerprint, error) {
	occurrences := map[string]int{}
	for _, y := range s.points {
		occurrences[key(y)]++
	}
	prints := make([]fingerprint, len(s.points))
	u := make([]float64, s.solutions.length())
	for i, y := range s.points {
		if occurrences[key(y)] == 1 {
			continue
		}
		if err := s.solutions.read(i, u); err != nil {
			return nil, err
		}
		prints[i] = sha256.Sum256([]byte(valueKey(u)))
	}
	return prints, nil
}
