package machine

import "golang.org/x/sys/unix"

func processor() string {
	if name, err := unix.Sysctl("machdep.cpu.brand_string"); err == nil {
		return name
	}
	return "unknown processor"
}

// Memory returns the bytes of memory that the machine has.
func Memory() uint64 {
	if memory, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return memory
	}
	return 8 << 30
}
