//go:build !(amd64 || arm64) || purego

package lanes

var (
	subtractProduct = portableSubtractProduct
	divideRow       = portableDivideRow
	extendAdd       = portableExtendAdd
	addMultiples    = portableAddMultiples
)
