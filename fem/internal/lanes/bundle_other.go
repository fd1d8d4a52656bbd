//go:build !amd64 || purego

package lanes

func bundleProduct(y Block, w *[Bundle]Weights, a *Sparse, values *[Bundle][]float64, x Block) {
	separateProducts(y, w, a, values, x)
}

func multiply(z Block, x, y []float64) { portableMultiply(z, x, y) }
