package document

import (
	"cmp"
	"os"
	"strings"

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

// Sources returns the matrices that a key names: one or a list, of which each may be a pattern of files.
func (r *Reader) Sources(t *Value, key string) (sources []arrays.Source) {
	for _, v := range r.Each(cmp.Or(t, &Value{}), key) {
		if r.Is(v, Text) {
			sources = append(sources, r.Expand(v)...)
		}
	}
	return sources
}

// Expand is Locate for a text that may be a pattern of files. It returns at least one source.
func (r *Reader) Expand(v *Value) []arrays.Source {
	if sources := arrays.Expand(v.Text, r.Dir); sources != nil {
		return sources
	}
	return []arrays.Source{r.Locate(v)}
}

// Locate finds the file of FILE or FILE:VARIABLE.
func (r *Reader) Locate(v *Value) arrays.Source {
	s, found := arrays.Locate(v.Text, r.Dir)
	info, err := os.Stat(s.Path)
	switch {
	case found:
	case err == nil && info.IsDir():
		r.Fail(v, "%s = %q: %v", v.Key, v.Text, arrays.RefuseFolder(s.Path))
	case arrays.Expand(v.Text, r.Dir) != nil:
		r.Fail(v, "%s takes one file here, and %q is a pattern; name the file", v.Key, v.Text)
	case strings.ContainsAny(arrays.ParseSource(v.Text).Path, "*?"):
		r.Fail(v, "%s: no file matches the pattern %q; a path is relative to the study file", v.Key, s.Path)
	default:
		r.Fail(v, "%s: there is no file %q; a path is relative to the study file", v.Key, s.Path)
	}
	return s
}
