package lanes

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// allocate returns n zeros. It asks for huge pages behind a large array: under
// a hypervisor, first touching small pages costs more than the algebra does.
func allocate[T number](n int) []T {
	const hugePage = 2 << 20
	v := make([]T, n)
	if size := n * int(unsafe.Sizeof(T(0))); size >= hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&v[0])), size)
		skip := int(-uintptr(unsafe.Pointer(&v[0])) & uintptr(os.Getpagesize()-1))
		_ = unix.Madvise(bytes[skip:], unix.MADV_HUGEPAGE) // only a hint
	}
	return v
}
