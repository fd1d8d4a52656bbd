package document

import (
	"cmp"

	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// Required returns the matrix that a key must name.
func (r *Reader) Required(t *Value, key string) arrays.Source {
	if s := r.Source(t, key); s != nil {
		return *s
	}
	r.Fail(t, `%s is missing; write %[1]s = "FILE.mtx" or "FILE.mat:VARIABLE"`, key)
	return arrays.Source{}
}

// Source returns the matrix that a key names, or nil.
func (r *Reader) Source(t *Value, key string) *arrays.Source {
	if v := r.Get(t, key, Text); v != nil {
		return new(r.Locate(v))
	}
	return nil
}

// Sources returns one matrix or a list of them.
func (r *Reader) Sources(t *Value, key string) (sources []arrays.Source) {
	for _, v := range r.Each(cmp.Or(t, &Value{}), key) {
		if r.Is(v, Text) {
			sources = append(sources, r.Locate(v))
		}
	}
	return sources
}

// Locate finds the file of FILE or FILE:VARIABLE.
func (r *Reader) Locate(v *Value) arrays.Source {
	s, found := arrays.Locate(v.Text, r.Dir)
	if !found {
		r.Fail(v, "%s: there is no file %q; a path is relative to the study file", v.Key, s.Path)
	}
	return s
}
