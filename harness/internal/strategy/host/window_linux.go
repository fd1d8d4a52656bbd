package host

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"

	"github.com/rombench/rombench/shared/wire"
)

// openWindow returns memory that a plugin can map by the path of the file. It is
// sealed, as a plugin that shrank it would crash the harness.
func openWindow(size int) (*os.File, *wire.Window, error) {
	fd, err := unix.MemfdCreate("rombench-window", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return nil, nil, err
	}
	file := os.NewFile(uintptr(fd), fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), fd))
	var window *wire.Window
	if err = file.Truncate(8 * int64(size)); err == nil {
		_, err = unix.FcntlInt(file.Fd(), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK|unix.F_SEAL_GROW)
	}
	if err == nil {
		window, err = wire.MapWindow(file, size)
	}
	if err != nil {
		_ = file.Close()
		return nil, nil, err
	}
	return file, window, nil
}
