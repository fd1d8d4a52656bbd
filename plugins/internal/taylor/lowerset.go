package taylor

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// Power is the factor y_J^K of a monomial.
type Power struct{ J, K int }

// Index is a multi-index ν: its nonzero powers, by ascending direction.
type Index []Power

// shifted returns ν + by·e_j.
func (nu Index) shifted(j, by int) Index {
	nu = slices.Clone(nu)
	at, found := slices.BinarySearchFunc(nu, j, func(p Power, j int) int { return cmp.Compare(p.J, j) })
	if !found {
		return slices.Insert(nu, at, Power{J: j, K: by})
	}
	nu[at].K += by
	if nu[at].K == 0 {
		return slices.Delete(nu, at, at+1)
	}
	return nu
}

// key returns ν in a form that can index a map.
func (nu Index) key() string {
	var key []byte
	for _, p := range nu {
		key = binary.AppendUvarint(key, uint64(p.J))
		key = binary.AppendUvarint(key, uint64(p.K))
	}
	return string(key)
}

// A term is an index of a lower set or of its reduced margin.
type term struct {
	nu Index
	// parents[i] is the position in the set of ν - e_j, for j = nu[i].J.
	parents     []int
	coefficient []float64 // t_ν, once it is known
	priority    float64   // the largest joins the set first
}

// A lowerSet is a downward closed set of indices, in the order in which they were added.
type lowerSet struct {
	directions int
	terms      []*term
	position   map[string]int
}

// add appends t, which must be in the reduced margin.
func (s *lowerSet) add(t *term) {
	if s.position == nil {
		s.position = map[string]int{}
	}
	s.position[t.nu.key()] = len(s.terms)
	s.terms = append(s.terms, t)
}

// newMargin returns the indices that the last addition brought into the reduced
// margin: those outside the set whose parents are now all inside.
func (s *lowerSet) newMargin() []*term {
	if len(s.terms) == 0 {
		return []*term{{}} // ν = 0
	}
	var margin []*term
	last := s.terms[len(s.terms)-1].nu
	for j := range s.directions {
		t := &term{nu: last.shifted(j, 1)}
		for _, p := range t.nu {
			at, ok := s.position[t.nu.shifted(p.J, -1).key()]
			if !ok {
				break
			}
			t.parents = append(t.parents, at)
		}
		if len(t.parents) == len(t.nu) {
			margin = append(margin, t)
		}
	}
	return margin
}
