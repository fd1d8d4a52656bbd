//go:build !purego

package lanes

//go:noescape
func addColumnsAsm(body, pieces, n int, a *float64, ld int, x, y *float64)

func addColumns(y, a []float64, ld int, x []float64) {
	if active == portable {
		addColumnsByProduct(y, a, ld, x)
		return
	}
	addColumnsAsm(int(active-avx2), len(y)/Wide, len(x), &a[0], size*ld, &x[0], &y[0])
}
