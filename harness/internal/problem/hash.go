package problem

import (
	"cmp"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// Digests hashes each file once, and keeps the first error.
type Digests struct {
	files map[string]string
	Err   error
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
	return d.File(s.Path) + s.Variable
}
