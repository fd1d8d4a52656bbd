package shared

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/wire"
)

// remoteTruth is the Truth that a plugin gets. It cuts every batch into blocks,
// and keeps several in flight so that all the harness's threads have work.
type remoteTruth struct {
	client   wire.TruthClient
	dynamics wire.DynamicsClient
	problem  *fem.Problem
	window   []float64 // nil if vectors must travel as chunks
	slots    chan int  // the free ones; slot k is the k-th block of the window
}

// flow is the size of gRPC's flow-control windows. A fixed one spares every small call the pings that would size it.
const flow = 4 << 20

func dialTruth(ctx context.Context, request *wire.LoadRequest, training [][]float64) (*remoteTruth, error) {
	connection, err := grpc.NewClient("unix:"+request.GetTruthSocket(),
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithStaticStreamWindowSize(flow),
		grpc.WithStaticConnWindowSize(flow),
	)
	if err != nil {
		return nil, err
	}
	t := &remoteTruth{client: wire.NewTruthClient(connection), dynamics: wire.NewDynamicsClient(connection)}
	stream, err := t.client.Operators(ctx, &wire.Empty{})
	if err != nil {
		return nil, err
	}
	if t.problem, err = wire.ReceiveProblem(&wire.Receiver{Recv: stream.Recv}, request, training); err != nil {
		return nil, fmt.Errorf("fetching the problem: %w", err)
	}

	slots := int(request.GetWindowSize()) / (fem.BlockSize * t.problem.Unknowns())
	if slots > 0 {
		t.window = mapWindow(request.GetWindowPath(), int(request.GetWindowSize()))
	}
	t.slots = make(chan int, max(slots, 1))
	for k := range cap(t.slots) {
		t.slots <- k
	}
	return t, nil
}

// mapWindow returns nil if the window is out of reach, as it is from a container.
func mapWindow(path string, size int) []float64 {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil
	}
	defer file.Close()
	window, err := wire.MapWindow(file, size)
	if err != nil {
		return nil
	}
	return window.Numbers
}

func (t *remoteTruth) Snapshots(ctx context.Context, points [][]float64) ([][]float64, error) {
	u := dense.New(len(points), t.problem.Unknowns())
	return u, t.batch(ctx, wire.SolveHeader_KIND_SNAPSHOTS, nil, points, u)
}

func (t *remoteTruth) Solve(ctx context.Context, y []float64, vectors [][]float64) error {
	return t.batch(ctx, wire.SolveHeader_KIND_OPERATOR, y, vectors, vectors)
}

func (t *remoteTruth) Riesz(ctx context.Context, functionals [][]float64) error {
	return t.batch(ctx, wire.SolveHeader_KIND_RIESZ, nil, functionals, functionals)
}

func (t *remoteTruth) DualNorms(ctx context.Context, functionals [][]float64) ([]float64, error) {
	norms := make([]float64, len(functionals))
	return norms, t.batch(ctx, wire.SolveHeader_KIND_DUAL_NORMS, nil, functionals, dense.Split(norms, len(norms), 1))
}

func (t *remoteTruth) batch(ctx context.Context, kind wire.SolveHeader_Kind, y []float64, in, out [][]float64) error {
	width := t.problem.Unknowns()
	if kind == wire.SolveHeader_KIND_SNAPSHOTS {
		width = t.problem.Dim()
	}
	for i, v := range in {
		if len(v) != width {
			return fmt.Errorf("truth solver: input %d has %d entries, not %d", i, len(v), width)
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	for lo := 0; lo < len(in); lo += fem.BlockSize {
		hi := min(lo+fem.BlockSize, len(in))
		slot := <-t.slots
		group.Go(func() error {
			defer func() { t.slots <- slot }()
			return t.block(ctx, &wire.SolveHeader{Kind: kind, Point: y, Count: int64(hi - lo)}, slot, in[lo:hi], out[lo:hi])
		})
	}
	if err := group.Wait(); err != nil {
		return errors.New("truth solver: " + status.Convert(err).Message())
	}
	return nil
}

// block makes one call, through a slot of the window if there is one.
func (t *remoteTruth) block(ctx context.Context, header *wire.SolveHeader, slot int, in, out [][]float64) error {
	if t.window == nil {
		return t.call(ctx, header, in, out)
	}
	n := t.problem.Unknowns()
	header.WindowOffset = new(int64(slot * fem.BlockSize * n))
	shared := dense.Split(t.window[header.GetWindowOffset():], len(in), n)
	// Vectors go through the window, while points and norms travel in the call.
	if header.GetKind() != wire.SolveHeader_KIND_SNAPSHOTS {
		for i, v := range in {
			copy(shared[i], v)
		}
		in = nil
	}
	if header.GetKind() == wire.SolveHeader_KIND_DUAL_NORMS {
		return t.call(ctx, header, in, out)
	}
	err := t.call(ctx, header, in, nil)
	for i, v := range out {
		copy(v, shared[i])
	}
	return err
}

func (t *remoteTruth) call(ctx context.Context, header *wire.SolveHeader, in, out [][]float64) error {
	stream, err := t.client.Solve(ctx)
	if err != nil {
		return err
	}
	err = stream.Send(&wire.SolveRequest{Part: &wire.SolveRequest_Header{Header: header}})
	if err == nil {
		err = wire.Send(func(c *wire.Chunk) error {
			return stream.Send(&wire.SolveRequest{Part: &wire.SolveRequest_Chunk{Chunk: c}})
		}, in...)
	}
	// Send reports a refusal as io.EOF, and leaves the reason to Recv.
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if err := stream.CloseSend(); err != nil {
		return err
	}
	return (&wire.Receiver{Recv: stream.Recv}).Receive(out...)
}
