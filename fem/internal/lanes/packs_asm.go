//go:build (amd64 || arm64) && !purego

package lanes

// VectorPacks reports whether the kernels on packs use vector instructions.
func VectorPacks() bool { return active != portable }

const packBytes = PackSize * size

//go:noescape
func subtractProductAsm(body, m, width, k int, c *Pack, ldc int, a *Pack, rs, cs int, b *Pack, ldb int)

//go:noescape
func divideRowAsm(body, n int, dst, row *Pack)

//go:noescape
func extendAddAsm(body, m, n, slope int, at *int32, c *Pack, ldc int, a *Pack, lda int)

//go:noescape
func addMultiplesAsm(body, n int, c *Pack, multiples *Multiple, x *Pack)

func subtractProduct(c []Pack, ldc int, a []Pack, rs, cs int, b []Pack, ldb, m, n, k, parts int) {
	if active == portable {
		portableSubtractProduct(c, ldc, a, rs, cs, b, ldb, m, n, k, parts)
		return
	}
	subtractProductAsm(packBody(parts), m, packBytes*parts*n, k, &c[0], packBytes*ldc, &a[0], packBytes*rs, packBytes*cs, &b[0],
		packBytes*ldb)
}

func divideRow(dst, row []Pack, parts int) {
	if active == portable {
		portableDivideRow(dst, row, parts)
		return
	}
	divideRowAsm(packBody(parts), len(dst)>>(parts-1), &dst[0], &row[0])
}

func extendAdd(c []Pack, ldc int, a []Pack, lda int, at []int32, m, slope, parts int) {
	if active == portable {
		portableExtendAdd(c, ldc, a, lda, at, m, slope, parts)
		return
	}
	extendAddAsm(packBody(parts), m, len(at), slope, &at[0], &c[0], packBytes*ldc, &a[0], packBytes*lda)
}

func addMultiples(c []Pack, multiples []Multiple, x []Pack) {
	if active == portable {
		portableAddMultiples(c, multiples, x)
		return
	}
	addMultiplesAsm(packBody(1), len(multiples), &c[0], &multiples[0], &x[0])
}
