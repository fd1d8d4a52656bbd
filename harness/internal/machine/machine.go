// Package machine describes the computer that a run is measured on.
package machine

import (
	"fmt"
	"os"
	"runtime"

	"github.com/rombench/rombench/fem/dense"
)

// Machine is what times depend on.
type Machine struct {
	OS      string `json:"os"`
	Arch    string `json:"arch"`
	CPU     string `json:"cpu"`
	Cores   int    `json:"cores"`
	Memory  uint64 `json:"memory_bytes"`
	Go      string `json:"go"`
	Kernels string `json:"kernels"`
	Threads int    `json:"threads"`
	Node    string `json:"node,omitempty"` // within a Slurm cluster
	// Published has the date of the run, for a row that was taken from published results. A machine's speed changes from day to day.
	Published string `json:"published,omitempty"`
}

// This returns the machine that is running, with GOMAXPROCS as its thread count.
func This() Machine {
	return Machine{
		OS: runtime.GOOS, Arch: runtime.GOARCH, CPU: processor(), Cores: runtime.NumCPU(), Memory: Memory(),
		Go: runtime.Version(), Kernels: dense.Kernels(), Threads: runtime.GOMAXPROCS(0), Node: os.Getenv("SLURMD_NODENAME"),
	}
}

// String returns a summary in one line. Times compare only where it is the same.
func (m Machine) String() string {
	s := fmt.Sprintf("%s (%s/%s, %s kernels), %d of %d cores", m.CPU, m.OS, m.Arch, m.Kernels, m.Threads, m.Cores)
	if m.Node != "" {
		s += ", node " + m.Node
	}
	if m.Published != "" {
		s += ", in the published run of " + m.Published
	}
	return s
}
