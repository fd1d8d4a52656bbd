package wire

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Window is memory that the harness and a plugin share. Passing vectors through
// it costs one copy, where a socket costs six.
type Window struct {
	Numbers []float64
}

// MapWindow maps the first size numbers of a file.
func MapWindow(file *os.File, size int) (*Window, error) {
	data, err := unix.Mmap(int(file.Fd()), 0, 8*size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return nil, os.NewSyscallError("mmap", err)
	}
	return &Window{unsafe.Slice((*float64)(unsafe.Pointer(&data[0])), size)}, nil
}

// Close unmaps the window. Nothing may use its numbers afterwards.
func (w *Window) Close() error { return unix.Munmap(Bytes(w.Numbers)) }
