package problem

import (
	"cmp"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// Digests hashes each file once, and keeps the first error.
type Digests struct {
	files      map[string]string
	companions map[string][]string
	Err        error
}

// File returns the digest of what a file holds.
func (d *Digests) File(path string) string {
	if d.files == nil {
		d.files = map[string]string{}
	}
	if d.files[path] == "" {
		sum, err := digest.File(path)
		d.files[path] = sum
		d.Err = cmp.Or(d.Err, err)
	}
	return d.files[path]
}

// Source identifies a matrix. It returns "" for nil.
func (d *Digests) Source(s *arrays.Source) string {
	if s == nil {
		return ""
	}
	return d.withCompanions(s.Path) + s.Variable
}

// withCompanions returns the digest of a file of arrays, and those of the files on which they depend.
func (d *Digests) withCompanions(path string) string {
	if d.companions == nil {
		d.companions = map[string][]string{}
	}
	if _, known := d.companions[path]; !known {
		d.companions[path] = arrays.Companions(path)
	}
	sum := d.File(path)
	for _, other := range d.companions[path] {
		sum += d.File(other)
	}
	return sum
}
