//go:build !amd64 || purego

package lanes

func addColumns(y, a []float64, ld int, x []float64) { addColumnsByProduct(y, a, ld, x) }
