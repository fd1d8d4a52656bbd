package problem

import "github.com/rombench/rombench/harness/internal/input/document"

// Centre says that a mean solution is subtracted from all solutions.
type Centre bool

// CentreKey is the key that ReadCentre reads.
var CentreKey = Key{"centre", "subtracts a mean, in which no test sample has a part, from all solutions (false)"}

// ReadCentre reads CentreKey.
func ReadCentre(r *document.Reader, t *document.Value) Centre {
	return Centre(r.Flag(t, CentreKey.Name, false))
}

// Digests identifies the choice. It has no part for the default.
func (c Centre) Digests() []string {
	if c {
		return []string{CentreKey.Name}
	}
	return nil
}
