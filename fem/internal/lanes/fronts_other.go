//go:build !amd64 || purego

package lanes

func mulVector(y, a, x []float64) { portableMulVector(y, a, x) }

func subtractOuter(c []float64, ld int, a, b []float64, rows, rank int) {
	portableSubtractOuter(c, ld, a, b, rows, rank)
}

func (s *Spread) addRows(c []float64, ldc int, rows []int32, a []float64, lda int) {
	s.portableAddRows(c, ldc, rows, a, lda)
}
