//go:build !(amd64 || arm64) || purego

package lanes

func supported() []kernelSet { return []kernelSet{portable} }

func product(c []float64, ldc int, ci []int32, w *Weights, a Strided, b Block, bi []int32) {
	portableProduct(c, ldc, ci, w, strided[float64](a), b.Data, b.Width, bi)
}

func forward(u []float64, ld, rows int, index []int32, x Block) {
	portableForward(u, ld, rows, index, x.Data, x.Width)
}

func backward(u []float64, ld, rows int, index []int32, x Block) {
	portableBackward(u, ld, rows, index, x.Data, x.Width)
}

func sparseProduct(y Block, w *Weights, a *Sparse, x Block) { portableSparseProduct(y, w, a, x) }

func bundleProduct(y Block, w *[Bundle]Weights, a *Sparse, values *[Bundle][]float64, x Block) {
	portableBundleProduct(y, w, a, values, x)
}

func round(z Single, e, x []float64) { portableRound(z, e, x) }

func widen(x, e []float64, z Single) { portableWiden(x, e, z) }

func forwardSingle(u []float32, ld, rows int, index []int32, z Single) {
	portableForward(u, ld, rows, index, z.Data, z.Width)
}

func backwardSingle(u []float32, ld, rows int, index []int32, z Single) {
	portableBackward(u, ld, rows, index, z.Data, z.Width)
}

func dot(sum *Weights, x, y Block) { portableDot(sum, x, y) }

func update(a *Weights, x Block, b *Weights, y Block) { portableUpdate(a, x, b, y) }

// Prefetch does nothing on this architecture.
func Prefetch([]float64) {}
