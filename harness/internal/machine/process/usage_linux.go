package process

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
)

const pollInterval = 150 * time.Millisecond

// family returns the given processes, those of a group but for its leader, and all their descendants.
func family(group int, pids ...int) []int {
	add := func(pid int) {
		if pid != group && !slices.Contains(pids, pid) {
			pids = append(pids, pid)
		}
	}
	if proc, err := os.Open("/proc"); err == nil {
		defer proc.Close()
		names, _ := proc.Readdirnames(0)
		for _, name := range names {
			if pid, err := strconv.Atoi(name); err == nil {
				if id, _ := unix.Getpgid(pid); id == group {
					add(pid)
				}
			}
		}
	}
	for i := 0; i < len(pids); i++ { //nolint:intrange // the list grows on the way
		lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pids[i]))
		for _, list := range lists {
			children, _ := os.ReadFile(list)
			for child := range bytes.FieldsSeq(children) {
				if pid, err := strconv.Atoi(string(child)); err == nil {
					add(pid)
				}
			}
		}
	}
	return pids
}

// A meter finds the memory of several processes, with each shared page counted once.
//
// That is the sum of their proportional sizes, for which the kernel walks every
// page table. So the meter takes it only if the sum of the resident sizes, an
// upper bound, could raise the peak, and spends at most a fiftieth of the time on it.
type meter struct {
	next             time.Time // of the next walk that is not urgent
	resident, shared uint64    // the two sums at the last walk
}

// measure returns the usage of the processes, whose peak so far is given. If their memory may have
// grown beyond urgent, it walks the page tables whatever that costs.
func (m *meter) measure(pids []int, peak, urgent uint64) (u usage) {
	var resident uint64
	for _, pid := range pids {
		status := procFile(pid, "status")
		// The kernel's own high-water mark catches peaks between polls.
		u.memory = max(u.memory, size(status, "VmHWM"))
		resident += size(status, "VmRSS")
		u.stopped = u.stopped || bytes.Contains(status, []byte("\nState:\tT"))
	}
	peak = max(peak, u.memory)
	start := time.Now()
	grown := max(resident, m.resident) - m.resident
	mayRaisePeak := resident > peak+peak/50
	canWait := start.Before(m.next) && m.shared+grown <= urgent
	if !mayRaisePeak || canWait {
		return u
	}
	m.resident = resident
	m.shared = proportional(pids)
	if m.shared > peak {
		// If a process ends during a walk, its share of the pages passes to others and is counted twice.
		// So a second walk must confirm a new peak.
		m.shared = min(m.shared, proportional(pids))
	}
	m.next = start.Add(50 * time.Since(start))
	u.memory = max(u.memory, m.shared)
	return u
}

// proportional sums the proportional set sizes, in which a shared page is divided among those that share it.
func proportional(pids []int) (total uint64) {
	for _, pid := range pids {
		share := size(procFile(pid, "smaps_rollup"), "Pss")
		if share == 0 { // Linux has no rollup before 4.14, and many clusters are older.
			share = size(procFile(pid, "smaps"), "Pss")
		}
		total += share
	}
	return total
}

// procFile returns a file about a process, or nothing if that has gone.
func procFile(pid int, name string) []byte {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, name))
	return text
}

// size sums the lines "key: N kB", in bytes.
func size(text []byte, key string) (total uint64) {
	for line := range bytes.Lines(text) {
		if rest, ok := bytes.CutPrefix(line, []byte(key+":")); ok {
			kilobytes, _ := strconv.ParseUint(string(bytes.Trim(rest, " \tkB\n")), 10, 64)
			total += kilobytes << 10
		}
	}
	return total
}

// processorTime sums the time of the processes, and of the children that they have reaped.
func processorTime(pids []int) (total time.Duration) {
	const tick = 10 * time.Millisecond // USER_HZ
	for _, pid := range pids {
		// After the program's name, which may hold anything, cutime and cstime are the 14th and 15th fields.
		stat := procFile(pid, "stat")
		fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
		if len(fields) > 14 {
			for _, field := range fields[13:15] {
				ticks, _ := strconv.Atoi(string(field))
				total += time.Duration(ticks) * tick
			}
		}
		var own unix.Timespec
		// This is the clock that clock_getcpuclockid(3) names. It counts nanoseconds, where stat counts ticks.
		processClock := int32(^pid<<3 | 2)
		if unix.ClockGettime(processClock, &own) == nil {
			total += time.Duration(own.Nano())
		}
	}
	return total
}
