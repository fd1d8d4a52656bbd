// Package budget says how much memory a problem takes, and whether its truth solutions stay in memory or go to a disk.
package budget

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/dustin/go-humanize"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// Bytes estimates the memory for a problem's solver, its samples and so many vectors.
func Bytes(in *problem.Instance, vectors int) uint64 {
	// This covers the matrices, the factors and the blocks, as measured at a million unknowns.
	const solverBytesPerUnknown = 3000
	perUnknown := 8 * uint64(vectors)
	if in.Offers.Has(capability.Equation) {
		perUnknown += solverBytesPerUnknown
	}
	samples := 8 * uint64(in.Count()) * uint64(in.Domain.Dim())
	if in.Times.Steady() {
		return uint64(in.Unknowns)*perUnknown + samples + in.PointwiseBytes
	}
	// At least one trajectory is solved at a time. Each state of each sample has its point, its outputs and a model's answer.
	const bytesPerState = 2000
	frames := uint64(in.Times.Frames())
	return uint64(in.Unknowns)*(perUnknown+16*frames) + frames*(samples+bytesPerState*uint64(in.Count())) + in.PointwiseBytes
}

// CheckMemory refuses a problem if the machine cannot hold its solver and so many vectors.
func CheckMemory(in *problem.Instance, vectors int) error {
	need := Bytes(in, vectors)
	have := machine.Memory()
	if need <= have {
		return nil
	}
	return in.Errorf("%s, with %d unknowns and %d samples, needs about %s of memory, and this machine has %s; "+
		"use a coarser mesh, or fewer threads, samples or stored times",
		in.Name, in.Unknowns, in.Count(), humanize.IBytes(need), humanize.IBytes(have))
}

// CheckRoom refuses a problem if the machine cannot run strategies on it while it keeps so many solutions.
func CheckRoom(in *problem.Instance, solutions int) error {
	if err := CheckMemory(in, workingVectors(solutions)); err != nil {
		return err
	}
	_, err := ScratchFolder(in, solutions)
	return err
}

// workingVectors returns what scoring and a plugin take beside the solver, as measured with
// greedy. Each thread has blocks of its own, as far as there are solutions to fill them.
func workingVectors(solutions int) int {
	return 300 + 100*min(runtime.GOMAXPROCS(0), solutions/fem.BlockSize+1)
}

// ScratchFolder returns where so many of a problem's solutions go, or "" for memory. They stay there while the
// whole run takes at most a third of it: a strategy may need far more than greedy does, and the system
// caches the file in what is left. They also stay if no disk has room and the memory has.
func ScratchFolder(in *problem.Instance, solutions int) (string, error) {
	chosen := os.Getenv(truth.ScratchVariable) != ""
	states := solutions * in.Times.Frames()
	size := 8 * uint64(states) * uint64(in.Unknowns)
	need := Bytes(in, workingVectors(solutions)+states)
	have := machine.Memory()
	// Trajectories stream sooner: they are many times larger, and a strategy needs the room for its own.
	const mostTrajectories = 1 << 30
	fits := need <= have/3 && (in.Times.Steady() || size <= mostTrajectories)
	// So do those of a data set, whose whole may be larger than the memory.
	const mostData = 128 << 20
	if !in.Offers.Has(capability.Snapshots) && size > mostData {
		fits = false
	}
	if fits && !chosen {
		return "", nil
	}
	folder, err := truth.ScratchFolder(size)
	if err != nil && (need > have || chosen) {
		return "", in.Errorf("%s: %v", in.Name, err)
	}
	return folder, nil
}

// Searches returns how many searches up to a dimension fit side by side, beside the solutions that are in memory.
func Searches(in *problem.Instance, resident, dimension int) int {
	room := machine.Memory() / Bytes(in, resident+4*min(dimension, 1000))
	return max(1, min(runtime.GOMAXPROCS(0), int(room)))
}

// LimitGarbage paces the collector, which by default lets garbage grow as large as all that is in use.
func LimitGarbage(in *problem.Instance, resident int) {
	const garbage = 384 << 20
	inUse := max(Bytes(in, resident), 1)
	percent := min(max(100*garbage/inUse, 2), 100)
	debug.SetGCPercent(int(percent))
}
