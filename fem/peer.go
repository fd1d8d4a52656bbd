//go:build peer

package fem

import "github.com/rombench/rombench/fem/internal/definite"

// FactorEntries returns the numbers that a Cholesky factor stores, or 0 if the solver has none.
// It exists only in the build of the peer benchmark.
func (s *Solver) FactorEntries() int {
	if d, ok := s.method.(*definite.Solver); ok {
		return d.Entries()
	}
	return 0
}
