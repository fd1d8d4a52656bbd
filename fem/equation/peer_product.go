//go:build peer

package equation

import "github.com/rombench/rombench/fem/internal/lanes"

// BareProduct returns a function that runs the kernel of a reduced step once, on a square matrix of order m,
// and does nothing else. It is the yardstick of a query.
func BareProduct(m int) func() {
	var a columns
	a.reset(m, m)
	x := make([]float64, m)
	return func() { lanes.AddColumns(a.product, a.data.Data, a.length, x) }
}
