//go:build !linux

package lanes

func allocate[T number](n int) []T { return make([]T, n) }
