package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/floats"
	"google.golang.org/grpc"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/wire"
)

// maxBatchBytes bounds the vectors of one call that travel as chunks, beyond one block.
const maxBatchBytes = 1 << 30

// flow is the size of gRPC's flow-control windows. Left to itself, gRPC would size them by a ping with every small call.
const flow = 4 << 20

// truthServer serves the solver to one plugin, and counts its solves. Each
// plugin has its own, so that none profits from factors that another paid for.
type truthServer struct {
	wire.UnimplementedTruthServer
	truth    truth.Truth
	space    *truth.Space
	view     view
	states   *stateSource
	training [][]float64 // in the order that the plugin gets
	ledger   *Ledger
	server   *grpc.Server
	hold     atomic.Pointer[func(context.Context)] // if set, the next solve calls it first

	windowFile *os.File
	window     *wire.Window // nil if there is none

	mu      sync.Mutex
	factors []factor // the most recently used first
}

type factor struct {
	point    []float64
	operator func() (*fem.Operator, error)
}

func serveTruth(socket string, task Task, view view, training [][]float64) (*truthServer, error) {
	listener, err := net.Listen("unix", socket)
	if err != nil {
		return nil, fmt.Errorf("serving the truth solver: %w", err)
	}
	t := &truthServer{truth: task.Truth, space: task.Truth.Space(), view: view, training: training, ledger: task.Ledger}
	t.states = &stateSource{truth: t, solved: map[string]bool{}}
	// One block for each thread and one to fill meanwhile. Without a window, chunks do the job.
	if os.Getenv("ROMBENCH_NO_WINDOW") == "" {
		t.windowFile, t.window, _ = openWindow((runtime.GOMAXPROCS(0) + 1) * fem.BlockSize * t.space.Unknowns())
	}
	t.server = grpc.NewServer(grpc.WaitForHandlers(true), grpc.MaxRecvMsgSize(maxMessage),
		grpc.MaxConcurrentStreams(uint32(4*runtime.GOMAXPROCS(0))),
		grpc.StaticStreamWindowSize(flow), grpc.StaticConnWindowSize(flow),
		grpc.NumStreamWorkers(uint32(runtime.GOMAXPROCS(0)+1)))
	wire.RegisterTruthServer(t.server, t)
	wire.RegisterDynamicsServer(t.server, dynamicsServer{truth: t})
	wire.RegisterTrainingServer(t.server, trainingServer{seed: task.Seed, domain: &t.space.Domain})
	go func() { _ = t.server.Serve(listener) }() // a plugin that cannot reach it says so
	return t, nil
}

func (t *truthServer) close() {
	t.server.Stop()
	if t.window != nil {
		_ = t.window.Close()
		_ = t.windowFile.Close()
	}
}

func (t *truthServer) Operators(_ *wire.Empty, stream wire.Truth_OperatorsServer) error {
	if err := wire.SendOperators(stream.Send, truth.Shown(t.truth)); err != nil {
		return err
	}
	return wire.Send(stream.Send, t.training...)
}

func (t *truthServer) Solve(stream wire.Truth_SolveServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	t.yieldToHold(stream.Context())
	header := first.GetHeader()
	if header.GetKind() == wire.SolveHeader_KIND_SNAPSHOTS && !t.view.times.Steady() && !t.view.flat {
		return errors.New("the problem has time, so its solutions are trajectories; ask for those, and not for snapshots")
	}
	vectors, err := t.vectors(header)
	if err != nil {
		return err
	}
	in, out := vectors, vectors
	if header.WindowOffset != nil {
		in, out = nil, nil
	}
	if header.GetKind() == wire.SolveHeader_KIND_SNAPSHOTS {
		in = dense.New(len(vectors), t.view.stateDomain(t.space.Domain).Dim())
	}
	receiver := wire.Receiver{Recv: func() (*wire.Chunk, error) {
		request, err := stream.Recv()
		return request.GetChunk(), err
	}}
	if err := receiver.Receive(in...); err != nil {
		return err
	}
	if err := t.book(header, in, vectors); err != nil {
		return err
	}
	norms, err := t.solve(stream.Context(), header, in, vectors)
	if err != nil {
		return err
	}
	if norms != nil {
		return wire.Send(stream.Send, norms)
	}
	return wire.Send(stream.Send, out...)
}

// book enters a call in the ledger, or refuses it. The states of a flat
// view come in many calls, and cost one solve for each trajectory that they are of.
func (t *truthServer) book(header *wire.SolveHeader, points, vectors [][]float64) error {
	if _, ok := t.truth.(truth.System); !ok && header.GetKind() == wire.SolveHeader_KIND_OPERATOR {
		return errors.New("the problem has no system to solve: only its solutions are known")
	}
	if !t.view.flat || header.GetKind() != wire.SolveHeader_KIND_SNAPSHOTS {
		return t.ledger.draw(len(vectors), t.snapshotsIn(header, points, vectors))
	}
	parameters, err := t.view.parameters(points)
	if err != nil {
		return err
	}
	return t.ledger.drawOnce(parameters)
}

// yieldToHold calls the function that CancelBuild has left for the next solve, if there is one.
func (t *truthServer) yieldToHold(ctx context.Context) {
	if hold := t.hold.Swap(nil); hold != nil {
		(*hold)(ctx)
	}
}

// snapshotsIn returns the points at which a call would give the plugin u(y). Solving with A(y) for the load is one way to get it.
func (t *truthServer) snapshotsIn(header *wire.SolveHeader, points, vectors [][]float64) [][]float64 {
	if header.GetKind() == wire.SolveHeader_KIND_SNAPSHOTS {
		return points
	}
	y := header.GetPoint()
	system, ok := t.truth.(truth.System)
	if !ok || header.GetKind() != wire.SolveHeader_KIND_OPERATOR || len(y) != t.space.Dim() {
		return nil
	}
	load := system.Problem().LoadAt(y)
	isLoad := func(v []float64) bool {
		return floats.EqualFunc(v, load, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) })
	}
	if slices.ContainsFunc(vectors, isLoad) {
		return [][]float64{y}
	}
	return nil
}

// vectors returns the memory for a call's vectors: a part of the window, or fresh.
func (t *truthServer) vectors(header *wire.SolveHeader) ([][]float64, error) {
	n := t.space.Unknowns()
	count := header.GetCount()
	if header == nil {
		return nil, errors.New("the first request must be a header")
	}
	if most := max(fem.BlockSize, maxBatchBytes/(8*max(n, t.space.Dim()))); count < 1 ||
		count > int64(most) && header.WindowOffset == nil {
		return nil, fmt.Errorf("a batch must have from 1 to %d vectors, not %d", most, count)
	}
	if header.WindowOffset == nil {
		return dense.New(int(count), n), nil
	}
	offset := header.GetWindowOffset()
	if t.window == nil || offset < 0 || count > (int64(len(t.window.Numbers))-offset)/int64(n) {
		return nil, errors.New("the batch lies outside the window")
	}
	return dense.Split(t.window.Numbers[offset:], int(count), n), nil
}

// solve overwrites the vectors, or returns their dual norms.
func (t *truthServer) solve(
	ctx context.Context, header *wire.SolveHeader, points, vectors [][]float64,
) (norms []float64, err error) {
	var op *fem.Operator
	switch header.GetKind() {
	case wire.SolveHeader_KIND_SNAPSHOTS:
		if t.view.flat {
			return nil, t.states.fill(ctx, vectors, points)
		}
		return nil, t.snapshots(ctx, vectors, points)
	case wire.SolveHeader_KIND_OPERATOR:
		op, err = t.operator(header.GetPoint())
	case wire.SolveHeader_KIND_RIESZ, wire.SolveHeader_KIND_DUAL_NORMS:
		op, err = t.space.Riesz()
	default:
		err = fmt.Errorf("unknown kind of solve %v", header.GetKind())
	}
	if err != nil {
		return nil, err
	}
	if header.GetKind() == wire.SolveHeader_KIND_DUAL_NORMS {
		return op.DualNorms(ctx, vectors)
	}
	return nil, op.Solve(ctx, vectors)
}

// snapshots solves at the points. Where the harness solves, that takes the plugin's own time.
// The wait for anything else is taken off that time, and its price is charged instead.
func (t *truthServer) snapshots(ctx context.Context, u, points [][]float64) error {
	if truth.Offers(t.truth).Has(capability.Equation) {
		_, err := t.truth.Snapshots(ctx, u, points)
		return err
	}
	return t.ledger.wait(func() (time.Duration, error) {
		_, err := t.truth.Snapshots(ctx, u, points)
		if priced, ok := t.truth.(truth.Priced); ok && err == nil {
			return time.Duration(len(points)) * priced.Charge(), nil
		}
		return 0, err
	})
}

// operator returns A(y), factorised. It keeps enough factors for every thread
// of the plugin to be working on a cell of its own.
func (t *truthServer) operator(y []float64) (*fem.Operator, error) {
	system := t.truth.(truth.System) // or the call would not have been booked
	t.mu.Lock()
	f := factor{y, sync.OnceValues(func() (*fem.Operator, error) { return system.Solver().At(y) })}
	if i := slices.IndexFunc(t.factors, func(f factor) bool { return slices.Equal(f.point, y) }); i >= 0 {
		f = t.factors[i]
		t.factors = slices.Delete(t.factors, i, i+1)
	}
	t.factors = slices.Insert(t.factors[:min(len(t.factors), 2*runtime.GOMAXPROCS(0))], 0, f)
	t.mu.Unlock()
	return f.operator()
}
