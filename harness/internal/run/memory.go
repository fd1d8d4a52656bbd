package run

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// workingVectors returns what scoring and a plugin take beside the solver, as measured with
// greedy. Each thread has blocks of its own, as far as there are solutions to fill them.
func (p *Plan) workingVectors(in *problem.Instance) int {
	return 300 + 100*min(runtime.GOMAXPROCS(0), p.solutionCount(in)/fem.BlockSize+1)
}

// solutionCount returns the most truth solutions that a bench holds at a time.
func (p *Plan) solutionCount(in *problem.Instance) int {
	count := in.Count() + p.checkCount(in)
	if p.study.Diagnostics {
		count += stressPoints + stressPoints/2 + stressPoints // random points, corners, and some of the cells' corners
	}
	return count
}

// scratchFolder returns where a problem's truth solutions go, or "" for memory. They stay there while the
// whole run takes at most a third of it: a strategy may need far more than greedy does, and the system
// caches the file in what is left. They also stay if no disk has room and the memory has.
func (p *Plan) scratchFolder(in *problem.Instance) (string, error) {
	count := p.solutionCount(in)
	chosen := os.Getenv(truth.ScratchVariable) != ""
	need := in.Bytes(p.workingVectors(in) + count)
	have := machine.Memory()
	if need <= have/3 && !chosen {
		return "", nil
	}
	folder, err := truth.ScratchFolder(8 * uint64(count) * uint64(in.Unknowns))
	if err != nil && (need > have || chosen) {
		return "", in.Errorf("%s: %v", in.Name, err)
	}
	return folder, nil
}

// checkRoom refuses a problem that this machine cannot hold.
func (p *Plan) checkRoom(in *problem.Instance) error {
	err := in.CheckMemory(p.workingVectors(in))
	if err == nil {
		_, err = p.scratchFolder(in)
	}
	return err
}

// residentVectors returns the number of truth solutions that the bench has in memory.
func (b *bench) residentVectors() int {
	if b.scratch != "" {
		return 0
	}
	return b.solutionCount(b.problem)
}

// limitGarbage paces the collector, which by default lets garbage grow as large as all that is in use.
func limitGarbage(inUse uint64) {
	const garbage = 384 << 20
	debug.SetGCPercent(int(min(max(100*garbage/max(inUse, 1), 2), 100)))
}
