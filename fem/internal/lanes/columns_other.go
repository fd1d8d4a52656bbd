//go:build !amd64 || purego

package lanes

func exp(y, x []float64) { portableExp(y, x) }

func (op Operation) apply(y, a, b []float64) { op.portableApply(y, a, b) }

func mulEach(y Block, a Strided, x Block, rows, cols int) { portableMulEach(y, a, x, rows, cols, 0) }
