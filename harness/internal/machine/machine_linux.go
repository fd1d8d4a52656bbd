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
	_ = unix.Sysinfo(&info) // It fails only for a bad pointer.

	memory := uint64(info.Totalram) * uint64(info.Unit) //nolint:unconvert // the types vary with the architecture
	return min(memory, cgroupLimit(os.DirFS("/")))
}

// memoryGroup matches a line of /proc/self/cgroup that can limit memory, and captures its controllers and its path.
// Version 1 names the memory controller, and version 2 names none.
var memoryGroup = regexp.MustCompile(`(?m)^\d+:(|[^:]*\bmemory\b[^:]*):(/.*)$`)

// cgroupLimit returns the least memory limit of this process's cgroups. Their ancestors count too,
// because Slurm sets the limit on the job, and runs the process in a group below that.
func cgroupLimit(root fs.FS) uint64 {
	least := uint64(math.MaxUint64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for _, line := range memoryGroup.FindAllStringSubmatch(string(groups), -1) {
		controllers := line[1]
		file := "memory.limit_in_bytes"
		if controllers == "" {
			file = "memory.max"
		}
		for group := line[2]; ; group = path.Dir(group) {
			// A group without a limit has no such file, or says "max" in it.
			text, _ := fs.ReadFile(root, path.Join("sys/fs/cgroup", controllers, group, file))
			if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
				least = min(least, limit)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}
