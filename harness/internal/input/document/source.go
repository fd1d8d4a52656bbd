package document

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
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

// Sources returns one matrix or a list of them.
func (r *Reader) Sources(t *Value, key string) (sources []arrays.Source) {
	for _, v := range r.Each(cmp.Or(t, &Value{}), key) {
		if r.Is(v, Text) {
			sources = append(sources, r.Locate(v))
		}
	}
	return sources
}

var withVariable = regexp.MustCompile(`^(.+):\s*([^:/\\]*)$`)

// Locate finds the file of FILE or FILE:VARIABLE. A name may have a colon of its own, and the backslashes of Windows.
func (r *Reader) Locate(v *Value) arrays.Source {
	text := strings.TrimSpace(v.Text)
	readings := []arrays.Source{{Path: text}}
	if parts := withVariable.FindStringSubmatch(text); parts != nil {
		readings = append(readings, arrays.Source{Path: parts[1], Variable: parts[2]})
	}
	var s arrays.Source
	for _, s = range readings {
		for _, s.Path = range []string{s.Path, strings.ReplaceAll(s.Path, `\`, "/")} {
			if !filepath.IsAbs(s.Path) {
				s.Path = filepath.Join(r.Dir, s.Path)
			}
			if info, err := os.Stat(s.Path); err == nil && info.Mode().IsRegular() {
				return s
			}
		}
	}
	r.Fail(v, "%s: there is no file %q; a path is relative to the study file", v.Key, s.Path)
	return s
}
