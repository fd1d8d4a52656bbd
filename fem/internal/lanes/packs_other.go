//go:build !(amd64 || arm64) || purego

package lanes

// VectorPacks reports whether the kernels on packs use vector instructions.
func VectorPacks() bool { return false }

var (
	subtractProduct = portableSubtractProduct
	divideRow       = portableDivideRow
	extendAdd       = portableExtendAdd
	addMultiples    = portableAddMultiples
)
