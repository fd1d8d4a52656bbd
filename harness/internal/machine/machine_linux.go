package machine

import (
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

	files := []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}
	groups, _ := os.ReadFile("/proc/self/cgroup")
	if match := regexp.MustCompile(`(?m)^0::(/.*)$`).FindSubmatch(groups); match != nil {
		for group := string(match[1]); group != "/"; group = path.Dir(group) {
			files = append(files, path.Join("/sys/fs/cgroup", group, "memory.max"))
		}
	}
	for _, file := range files {
		text, _ := os.ReadFile(file)
		if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
			memory = min(memory, limit)
		}
	}
	return memory
}
