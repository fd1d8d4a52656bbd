package host

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/rombench/rombench/shared/wire"
)

// A poll starts a process, so it must be rare enough not to disturb the clock.
const pollInterval = 500 * time.Millisecond

// measure sums the resident memory of a process group.
func measure(_, group int) (u usage) {
	table, _ := exec.Command("/bin/ps", "-ax", "-o", "pgid=,rss=,state=").Output()
	for line := range strings.Lines(string(table)) {
		var id int
		var kilobytes uint64
		var state string
		if _, err := fmt.Sscan(line, &id, &kilobytes, &state); err == nil && id == group {
			u.memory, u.stopped = u.memory+kilobytes<<10, u.stopped || strings.HasPrefix(state, "T")
		}
	}
	return u
}

// openWindow has no sealed memory to offer on macOS, so vectors travel as chunks.
func openWindow(int) (*os.File, *wire.Window, error) { return nil, nil, errors.ErrUnsupported }
