package snapshots

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// fieldFiles are the files of each field of the solutions, in the order of the study.
type fieldFiles struct {
	names   []string // nil if there is one field, which has no name
	sources [][]arrays.Source
}

// fieldName is what may head a column of a table, and be part of a key in a CSV file.
var fieldName = regexp.MustCompile(`^[\pL\d][\pL\d_ .-]{0,39}$`)

// readFieldFiles reads the key "solutions", which has files, or a table of them by field.
func readFieldFiles(r *document.Reader, t *document.Value) (f fieldFiles) {
	named := t.Field("solutions")
	switch {
	case named == nil:
		return f
	case named.Kind != document.Table:
		return fieldFiles{sources: [][]arrays.Source{r.Sources(t, named.Key)}}
	case len(named.Items) == 0 || len(named.Items) > math.MaxUint8:
		r.Fail(named, `solutions names %d fields; give from 1 to %d, as in { p = "p.npy", v = "v.npy" }`,
			len(named.Items), math.MaxUint8)
	}
	for _, v := range named.Items {
		if !fieldName.MatchString(v.Key) {
			r.Fail(v, "%q cannot name a field; use up to 40 letters and digits, with any of _ . - and spaces after the first",
				input.Shorten(v.Key))
		}
		f.names = append(f.names, v.Key)
		f.sources = append(f.sources, r.Sources(named, v.Key))
	}
	return f
}

// all returns the files of one field after the other.
func (f fieldFiles) all() []arrays.Source { return slices.Concat(f.sources...) }

// digests identifies how the files are shared out among named fields.
func (f fieldFiles) digests() (parts []string) {
	for k, name := range f.names {
		parts = append(parts, fmt.Sprintf("field %q of %d files", name, len(f.sources[k])))
	}
	return parts
}

// namedFields returns the parts of a state that have the given names, which may be nil.
func (s *dataset) namedFields(names []string) truth.Fields {
	if names == nil {
		return truth.Fields{}
	}
	var of []uint8
	for k, f := range s.fields {
		of = append(of, slices.Repeat([]uint8{uint8(k)}, f.unknowns())...)
	}
	if sideBySide(s.fields).complex() {
		of = slices.Repeat(of, 2)
	}
	return truth.Fields{Names: names, Of: of}
}
