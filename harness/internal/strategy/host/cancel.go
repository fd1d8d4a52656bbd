package host

import (
	"context"
	"errors"
	"time"

	"github.com/rombench/rombench/shared/wire"
)

// CancelBuild starts a build, holds up its first truth solve, and cancels the
// build. It fails unless the plugin then withdraws that solve.
func (p *Plugin) CancelBuild(dimension int) error {
	ctx, cancel := context.WithCancel(p.ctx)
	defer cancel()
	withdrawn := make(chan bool, 1)
	p.truth.hold.Store(new(func(solve context.Context) {
		cancel()
		select {
		case <-solve.Done():
			withdrawn <- true
		case <-time.After(5 * time.Second):
			withdrawn <- false
		}
	}))
	_, err := p.rpc.Build(ctx, &wire.BuildRequest{Dimension: int64(dimension)})
	if unused := p.truth.hold.Swap(nil); unused != nil {
		return p.explain("Build", err) // it never solved, so there was nothing to cancel
	}
	if !<-withdrawn {
		return errors.New("a truth solve went on for 5 s after its build was cancelled; pass the context of Build to every solve")
	}
	return nil
}
