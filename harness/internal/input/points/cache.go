package points

import (
	"fmt"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// A Cache reads a file once for a run of problems with the same parameters. They share the rows, and must not change them.
type Cache struct {
	key     string
	rows    [][]float64
	notices []string
}

// Read is the function of that name. A nil cache keeps nothing.
func (c *Cache) Read(source arrays.Source, box fem.Box, names []string) (rows [][]float64, notices []string, err error) {
	key := fmt.Sprintf("%q %v %q", source, box, names)
	if c != nil && c.key == key {
		return c.rows, c.notices, nil
	}
	s, err := Read(source, box, names)
	if err != nil {
		return nil, nil, err
	}
	if c != nil {
		*c = Cache{key, s.Rows, s.Notices}
	}
	return s.Rows, s.Notices, nil
}
