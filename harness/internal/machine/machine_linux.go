package machine

import (
	"io/fs"
	"math"
	"os"
	"path"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func processor() string {
	text, _ := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`(?m)^model name\s*:\s*(.+)$`).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return "unknown processor"
}

// Memory returns the bytes of memory that this process may use: those of the
// machine, or of its container or Slurm job if that is less.
func Memory() uint64 {
	var info unix.Sysinfo_t
	_ = unix.Sysinfo(&info)                             // it fails only for a bad pointer
	memory := uint64(info.Totalram) * uint64(info.Unit) //nolint:unconvert // the types vary with the architecture
	return min(memory, cgroupLimit(os.DirFS("/")))
}

// cgroupLimit returns the least memory limit of this process's cgroups and their ancestors, in either version.
func cgroupLimit(root fs.FS) uint64 {
	least := uint64(math.MaxUint64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for _, line := range regexp.MustCompile(`(?m)^\d+:(|[^:]*\bmemory\b[^:]*):(/.*)$`).FindAllStringSubmatch(string(groups), -1) {
		controllers := line[1]
		file := "memory.limit_in_bytes"
		if controllers == "" {
			file = "memory.max"
		}
		for group, last := line[2], ""; group != last; group, last = path.Dir(group), group {
			text, _ := fs.ReadFile(root, path.Join("sys/fs/cgroup", controllers, group, file))
			if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
				least = min(least, limit)
			}
		}
	}
	return least
}
