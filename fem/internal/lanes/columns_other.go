//go:build !amd64 || purego

package lanes

func exp(y, x []float64) { portableExp(y, x) }

func mulEach(y Block, a Strided, x Block, rows, cols int) { portableMulEach(y, a, x, rows, cols, 0) }
