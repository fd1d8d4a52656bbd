//go:build !(amd64 || arm64) || purego

package lanes

func supported() []kernelSet { return []kernelSet{portable} }

func product(c []float64, ldc int, ci []int32, w *Weights, a Strided, b Block, bi []int32) {
	portableProduct(c, ldc, ci, w, a, b, bi)
}

func substitute(t []float64, origin, rs, cs int, x Block, first, step, n int) {
	portableSubstitute(t, origin, rs, cs, x, first, step, n)
}

func sparseProduct(y Block, w *Weights, a *Sparse, x Block) { portableSparseProduct(y, w, a, x) }

func dot(sum *Weights, x, y Block) { portableDot(sum, x, y) }

func update(a *Weights, x Block, b *Weights, y Block) { portableUpdate(a, x, b, y) }

// Prefetch does nothing on this architecture.
func Prefetch([]float64) {}
