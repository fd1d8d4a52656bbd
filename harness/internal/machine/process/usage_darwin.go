package process

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// A poll starts a process, so it must be rare enough not to disturb the clock.
const pollInterval = 500 * time.Millisecond

// family returns the given processes, those of a group but for its leader, and all their descendants.
func family(group int, pids ...int) []int {
	all, _ := unix.SysctlKinfoProcSlice("kern.proc.all")
	for known := -1; known < len(pids); {
		known = len(pids)
		for i := range all {
			pid := int(all[i].Proc.P_pid)
			about := &all[i].Eproc
			if pid != group && !slices.Contains(pids, pid) &&
				(int(about.Pgid) == group || slices.Contains(pids, int(about.Ppid))) {
				pids = append(pids, pid)
			}
		}
	}
	return pids
}

// A meter sums resident sizes, as macOS does not say which pages are shared.
type meter struct{}

func (meter) measure(pids []int, _, _ uint64) (u usage) {
	for line := range strings.Lines(ps(pids, "rss=,state=")) {
		var kilobytes uint64
		var state string
		if _, err := fmt.Sscan(line, &kilobytes, &state); err == nil {
			u.memory = u.memory + kilobytes<<10
			u.stopped = u.stopped || strings.HasPrefix(state, "T")
		}
	}
	return u
}

func processorTime(pids []int) (total time.Duration) {
	for field := range strings.FieldsSeq(ps(pids, "time=")) { // minutes:seconds
		spent, _ := time.ParseDuration(strings.Replace(field, ":", "m", 1) + "s")
		total += spent
	}
	return total
}

func ps(pids []int, columns string) string {
	if len(pids) == 0 {
		return ""
	}
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(pids), "[]"), " ", ",")
	table, _ := exec.Command("/bin/ps", "-S", "-o", columns, "-p", list).Output()
	return string(table)
}
