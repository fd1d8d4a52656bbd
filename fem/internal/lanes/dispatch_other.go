//go:build !(amd64 || arm64) || purego

package lanes

func supported() []kernelSet { return []kernelSet{portable} }

func product(c []float64, ldc int, ci []int32, w *Weights, a Strided, b Block, bi []int32) {
	portableProduct(c, ldc, ci, w, a, b, bi)
}

func forward(u []float64, ld, rows int, index []int32, x Block) {
	portableForward(u, ld, rows, index, x)
}

func backward(u []float64, ld, rows int, index []int32, x Block) {
	portableBackward(u, ld, rows, index, x)
}

func sparseProduct(y Block, w *Weights, a *Sparse, x Block) { portableSparseProduct(y, w, a, x) }

func bundleProduct(y Block, w *[Bundle]Weights, a *Sparse, values *[Bundle][]float64, x Block) {
	portableBundleProduct(y, w, a, values, x)
}

func multiply(z Block, x, y []float64) { portableMultiply(z, x, y) }

func dot(sum *Weights, x, y Block) { portableDot(sum, x, y) }

func update(a *Weights, x Block, b *Weights, y Block) { portableUpdate(a, x, b, y) }

// Prefetch does nothing on this architecture.
func Prefetch([]float64) {}
