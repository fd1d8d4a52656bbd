package shared

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"sync"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/wire"
)

// Serve runs the strategy as a plugin until the harness ends it. Nothing may be
// printed to standard output before the call. Whatever is printed afterwards,
// on either stream, goes to the row's log.
func Serve(strategy Strategy) {
	// go-plugin reroutes both streams through an RPC, which loses the last
	// words of a crash. The first call puts them back.
	stdout, stderr := os.Stdout, os.Stderr
	restore := sync.OnceFunc(func() { os.Stdout, os.Stderr = stdout, stderr })
	intercept := func(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (any, error) {
		restore()
		return handle(ctx, request)
	}
	s := &server{strategy: strategy}
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: wire.Handshake(),
		Plugins:         plugin.PluginSet{wire.PluginName: &wire.Plugin{Strategy: s}},
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, Output: stderr}),
		GRPCServer: func(options []grpc.ServerOption) *grpc.Server {
			// A search makes thousands of small calls. A worker that is kept need not grow a new stack for each.
			options = append(options, grpc.NumStreamWorkers(2), grpc.StaticStreamWindowSize(flow), grpc.StaticConnWindowSize(flow))
			g := grpc.NewServer(append(options, grpc.UnaryInterceptor(intercept))...)
			wire.RegisterDecoderServer(g, s)
			wire.RegisterStorageServer(g, s)
			return g
		},
	})
}

// server adapts a Strategy to the protocol. This file has the offline calls.
type server struct {
	wire.UnimplementedStrategyServer
	wire.UnimplementedDecoderServer
	wire.UnimplementedStorageServer
	strategy Strategy

	mu      sync.Mutex // held during each call, so a strategy never sees two at once
	task    *Task
	window  []float64
	library Library
	cells   []Cell
	points  [][]float64
}

func (s *server) Describe(context.Context, *wire.Empty) (*wire.Description, error) {
	d := s.strategy.Describe()
	reply := &wire.Description{
		Name: d.Name, Version: d.Version, Summary: d.Summary, Needs: wire.Rung(d.Needs), Language: "go", Time: d.Time,
		Pointwise: d.Pointwise,
	}
	for _, option := range d.Options {
		reply.Options = append(reply.Options, option.declaration)
	}
	return reply, nil
}

func decodeSetting(s *wire.Setting) Setting {
	return Setting{
		Options:           Options{values: s.GetOptions(), given: s.GetGiven()},
		Domain:            s.GetDomain().Decode(),
		Rung:              ladder.Rung(s.GetRung()),
		Tolerance:         s.GetTolerance(),
		RelativeTolerance: s.GetRelativeTolerance(),
		MaxSnapshots:      int(s.GetMaxSnapshots()),
		FixedDimension:    int(s.GetFixedDimension()),
		Times:             s.GetTimes().GetStored(),
		TrainingTimes:     int(s.GetTimes().GetTraining()),
		HasEquation:       s.GetEquation(),
		HasPointwise:      s.GetPointwise(),
	}
}

func (s *server) Plan(_ context.Context, setting *wire.Setting) (*wire.PlanReply, error) {
	planner, ok := s.strategy.(Planner)
	if !ok {
		return &wire.PlanReply{Nested: s.strategy.Describe().Nested}, nil
	}
	plan, err := planner.Plan(decodeSetting(setting))
	if refusal, ok := errors.AsType[*OptionError](err); ok {
		return &wire.PlanReply{Refusal: refusal.Reason, RefusedOption: refusal.Option}, nil
	}
	if reason, ok := errors.AsType[NotApplicableError](err); ok {
		return &wire.PlanReply{NotApplicable: cmp.Or(string(reason), "the strategy does not apply")}, nil
	}
	return &wire.PlanReply{Nested: plan.Nested, Cells: int64(plan.Cells)}, err
}

func (s *server) Load(ctx context.Context, request *wire.LoadRequest) (*wire.Empty, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	setting := decodeSetting(request.GetSetting())
	training := dense.New(int(request.GetTrainingPoints()), setting.Domain.Dim())
	truth, err := dialTruth(ctx, request, training)
	if err != nil {
		return nil, err
	}
	s.task = &Task{Setting: setting, Problem: truth.problem, Truth: truth, Seed: request.GetSeed()}
	if len(training) > 0 {
		s.task.data = &training
	}
	if setting.Times != nil {
		s.task.Dynamics = remoteDynamics{client: truth.dynamics, task: s.task}
	}
	if setting.HasEquation {
		if s.task.Equation, err = fetchEquation(ctx, truth.dynamics, request); err != nil {
			return nil, fmt.Errorf("fetching the equation: %w", err)
		}
	}
	s.window = truth.window
	limitGarbage(truth.problem.Unknowns())
	return &wire.Empty{}, nil
}

// limitGarbage keeps the collector from doubling the heap of a large problem.
// That heap is long vectors, which hold no pointers, so collecting often is cheap.
func limitGarbage(unknowns int) {
	if unknowns >= 100_000 && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(15)
	}
}

func (s *server) Build(ctx context.Context, request *wire.BuildRequest) (*wire.BuildReply, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	dimension := int(request.GetDimension())
	if grower, ok := s.library.(Grower); ok {
		library := s.library
		return s.replaceLibrary(dimension, func(*Task) (Library, error) { return library, grower.Grow(ctx, dimension) })
	}
	return s.replaceLibrary(dimension, func(task *Task) (Library, error) { return s.strategy.Build(ctx, task) })
}

// replaceLibrary serves the library that produce returns from now on. If that fails there is none.
func (s *server) replaceLibrary(dimension int, produce func(*Task) (Library, error)) (*wire.BuildReply, error) {
	if s.task == nil {
		return nil, errors.New("no task has been loaded")
	}
	task := *s.task // with its training stream at the start
	task.Dimension = dimension
	s.library, s.cells = nil, nil
	library, err := produce(&task)
	if err != nil {
		return nil, err
	}
	if library == nil {
		return nil, errors.New("the strategy returned neither a library nor an error")
	}
	s.library = library
	s.cells = library.Cells()
	return s.outline(), nil
}

// outline tells the harness the sizes of the library, and which of the optional interfaces it has.
func (s *server) outline() *wire.BuildReply {
	reply := &wire.BuildReply{Boxes: len(s.cells) > 0 && s.cells[0].Box.Dim() > 0}
	for _, cell := range s.cells {
		reply.Sizes = append(reply.Sizes, int64(len(cell.Basis)))
	}
	if d, ok := s.library.(decoded); ok {
		reply.Decoder = true
		reply.Sizes = []int64{int64(d.Latent())}
		reply.StoredNumbers = int64(d.Stored())
	}
	_, batches := ability[Batcher](s.library)
	reply.Batch = batches && s.task.Times == nil
	_, reply.Grows = s.library.(Grower)
	_, reply.Saves = s.saver()
	if bounder, ok := s.library.(Bounder); ok {
		reply.Bound = bounder.Bounded()
	}
	if reduced, ok := ability[HyperReduced](s.library); ok {
		reply.Points = int64(reduced.Points())
	}
	if noter, ok := ability[Noter](s.library); ok {
		reply.Note = noter.Note()
	}
	return reply
}
