//go:build !purego

package lanes

//go:noescape
func mulVectorAsm(body, rows, n int, a *float64, ld int, x, y *float64, tail *[Along]int64)

//go:noescape
func subtractOuterAsm(body, rows int, c *float64, ld int, a, b *float64)

//go:noescape
func addRowsAsm(body, lo, hi int, places *int32, windows *window, c *float64, ldc, shift int, a *float64, lda int, choices *choice)

func mulVector(y, a, x []float64) {
	if active == portable {
		portableMulVector(y, a, x)
		return
	}
	tail := (len(x)-1)%Along + 1
	mulVectorAsm(bodyNarrow, len(y), len(x)-tail, &a[0], size*len(x), &x[0], &y[0], &choices[1<<tail-1].kept)
}

func subtractOuter(c []float64, ld int, a, b []float64, rows, rank int) {
	if active == portable {
		portableSubtractOuter(c, ld, a, b, rows, rank)
		return
	}
	subtractOuterAsm(rank-1, rows, &c[0], size*ld, &a[0], &b[0])
}

func (s *Spread) addRows(c []float64, ldc int, rows []int32, a []float64, lda int) {
	if active == portable {
		s.portableAddRows(c, ldc, rows, a, lda)
		return
	}
	addRowsAsm(bodyNarrow, 0, len(rows), &rows[0], &s.windows[0], &c[0], size*ldc, 0, &a[0], size*lda, &choices[0])
}
