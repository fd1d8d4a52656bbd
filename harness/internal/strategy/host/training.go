package host

import (
	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/wire"
)

// trainingServer serves the sequence of the Go SDK's Task.Draw to plugins in other languages.
// They could not work it out to the last bit, since each library rounds its powers in its own way.
type trainingServer struct {
	wire.UnimplementedTrainingServer
	seed   uint64
	domain *fem.Domain
}

func (t trainingServer) Draw(request *wire.DrawRequest, stream wire.Training_DrawServer) error {
	// The points go out in blocks, so that a large count takes no memory here.
	const block = 1024
	sequence := sampling.Training(t.seed, 0)
	for left := request.GetCount(); left > 0; left -= block {
		points := sequence.Draw(int(min(left, block)), t.domain.Box, t.domain.Log)
		if err := wire.Send(stream.Send, points...); err != nil {
			return err
		}
	}
	return nil
}
