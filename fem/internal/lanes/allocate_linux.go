package lanes

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Allocate returns n zeros. It asks for huge pages behind a large array: under
// a hypervisor, first touching small pages costs more than the algebra does.
func Allocate(n int) []float64 {
	const hugePage = 2 << 20
	v := make([]float64, n)
	if 8*n >= hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&v[0])), 8*n)
		skip := int(-uintptr(unsafe.Pointer(&v[0])) & uintptr(os.Getpagesize()-1))
		_ = unix.Madvise(bytes[skip:], unix.MADV_HUGEPAGE) // only a hint
	}
	return v
}
