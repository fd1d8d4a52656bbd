package meter

import (
	"runtime"
	"time"

	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/shared/wire"
)

// Plugin is what the meter needs of a running strategy. A *host.Plugin is one, and documents each method.
type Plugin interface {
	offlineStage
	onlineStage
	watchedProcess
}

type offlineStage interface {
	Load(task host.Task) error
	Build(dimension int) (*model.Outline, error)
	Model() (model.Model, error)
	Usage() host.Usage
}

type onlineStage interface {
	SetPoints(points [][]float64) error
	Evaluate(dimension int, indices ...int) ([]model.Answer, error)
	EvaluateBatch(dimension int) ([]model.Answer, error)
	Repeat(work wire.RepeatRequest_Work, dimension, loops int) (time.Duration, error)
}

type watchedProcess interface {
	Description() *wire.Description
	Startup() time.Duration
	ProcessorTime() time.Duration
	PeakMemory() uint64
	Settle(patience time.Duration) (wall, cpu time.Duration, rested bool)
	Stopped() error
}

// A clock is the harness's own side of a measurement. Tests have one that moves only as their plugin works.
type clock interface {
	Now() time.Time
	// OwnTime returns the processor time of the harness, which includes that of the truth solver.
	OwnTime() time.Duration
	// Threads returns the number of processors that a plugin may keep busy.
	Threads() int
}

type systemClock struct{}

func (systemClock) Now() time.Time { return time.Now() }

func (systemClock) OwnTime() time.Duration { return process.OwnTime() }

func (systemClock) Threads() int { return runtime.GOMAXPROCS(0) }
