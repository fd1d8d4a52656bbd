//go:build !amd64 || purego

package lanes

func forwardVector(panel []float64, rows int, x []float64) { portableForwardVector(panel, rows, x) }

func backwardVector(panel []float64, rows int, x []float64) { portableBackwardVector(panel, rows, x) }

func (s *Spread) addUpper(c []float64, ld, corner int, a []float64, lo, hi int) {
	s.portableAddUpper(c, ld, corner, a, lo, hi)
}
