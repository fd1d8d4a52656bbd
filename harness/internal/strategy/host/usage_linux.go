package host

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"golang.org/x/sys/unix"

	"github.com/rombench/rombench/shared/wire"
)

const pollInterval = 150 * time.Millisecond

// measure sums the memory of a process and its descendants. The kernel's own
// high-water mark catches peaks between polls; getrusage would include the harness.
func measure(pid, group int) (u usage) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return u
	}
	if _, rest, ok := bytes.Cut(status, []byte("\nVmHWM:")); ok {
		_, _ = fmt.Sscan(string(rest), &u.memory)
		u.memory <<= 10
	}
	u.stopped = bytes.Contains(status, []byte("\nState:\tT"))
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range bytes.FieldsSeq(children) {
			if id, err := strconv.Atoi(string(child)); err == nil {
				below := measure(id, group)
				u.memory, u.stopped = u.memory+below.memory, u.stopped || below.stopped
			}
		}
	}
	return u
}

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
