// Command unruly is a plugin that misbehaves in the way that its first argument
// names. It speaks the protocol directly, since the SDK prevents most of this.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/rombench/rombench/shared/wire"
)

var (
	mode           = os.Args[1]
	stdout, stderr = os.Stdout, os.Stderr // before go-plugin replaces them
	hoard          [][]byte
)

type unruly struct {
	wire.UnimplementedStrategyServer
	task         *wire.LoadRequest
	size, points int
}

func (*unruly) Describe(context.Context, *wire.Empty) (*wire.Description, error) {
	d := &wire.Description{Name: "unruly", Version: "1", Summary: "misbehaves"}
	if mode == "bad-option" {
		d.Options = []*wire.Option{{Name: "n", Min: new(2.0), DefaultValue: &wire.Value{Kind: &wire.Value_Integer{Integer: 1}}}}
	}
	return d, nil
}

func (*unruly) Plan(context.Context, *wire.Setting) (*wire.PlanReply, error) {
	return &wire.PlanReply{Nested: mode == "not-nested" || mode == "spy"}, nil
}

func (u *unruly) Load(_ context.Context, task *wire.LoadRequest) (*wire.Empty, error) {
	u.task = task
	return &wire.Empty{}, nil
}

func (u *unruly) Build(_ context.Context, request *wire.BuildRequest) (*wire.BuildReply, error) {
	fmt.Fprintln(stderr, "last words of", mode)
	u.size = 1
	switch mode {
	case "crash":
		panic("out of ideas")
	case "exit":
		os.Exit(0)
	case "kill":
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
	case "stop":
		_ = syscall.Kill(os.Getpid(), syscall.SIGSTOP)
		time.Sleep(time.Hour)
	case "hang":
		hang()
	case "hang-once":
		if _, err := os.Stat("pids"); err != nil {
			hang()
		}
	case "wait-once":
		_ = os.WriteFile("waiting", nil, 0o644)
		for _, err := os.Stat("go-on"); err != nil; _, err = os.Stat("go-on") {
			time.Sleep(10 * time.Millisecond)
		}
	case "memory":
		for range 200 { // bounded, in case the limit fails
			hoard = append(hoard, slices.Repeat([]byte{1}, 10<<20))
			time.Sleep(10 * time.Millisecond)
		}
	case "error":
		return nil, errors.New("no \x1b[31m<b>luck</b> | today")
	case "flood":
		for range 20_000 {
			fmt.Fprintln(stdout, strings.Repeat("o", 999))
		}
		fmt.Fprint(stderr, strings.Repeat("e", 20_000_000))
	case "deaf":
		if err := u.solve(); err != nil {
			return nil, err
		}
	case "no-cells":
		return &wire.BuildReply{}, nil
	case "huge":
		return &wire.BuildReply{Sizes: []int64{1 << 40}}, nil
	case "not-nested", "spy":
		u.size = int(request.GetDimension())
		fmt.Fprintf(stderr, "process %d builds %d after %d samples\n", os.Getpid(), u.size, u.points)
	}
	return &wire.BuildReply{Sizes: []int64{int64(u.size)}, Boxes: mode == "fixed-box", Bound: mode == "false-bound"}, nil
}

// solve asks for a snapshot, and pays no heed to cancellation.
func (u *unruly) solve() error {
	connection, err := grpc.NewClient("unix:"+u.task.GetTruthSocket(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		return err
	}
	stream, err := wire.NewTruthClient(connection).Solve(context.Background())
	if err != nil {
		return err
	}
	header := &wire.SolveHeader{Kind: wire.SolveHeader_KIND_SNAPSHOTS, Count: 1}
	y := &wire.Chunk{Data: wire.Bytes(u.task.GetSetting().GetDomain().GetLo())}
	return errors.Join(stream.Send(&wire.SolveRequest{Part: &wire.SolveRequest_Header{Header: header}}),
		stream.Send(&wire.SolveRequest{Part: &wire.SolveRequest_Chunk{Chunk: y}}), stream.CloseSend(),
		(&wire.Receiver{Recv: stream.Recv}).Receive(make([]float64, u.task.GetUnknowns())))
}

// hang leaves a child behind too, and writes down both process numbers.
func hang() {
	child := exec.Command("sleep", "600")
	child.Stdout = stdout
	if child.Start() == nil {
		_ = os.WriteFile("pids.partial", fmt.Append(nil, os.Getpid(), child.Process.Pid, " ",
			os.Getenv("PLUGIN_UNIX_SOCKET_DIR")), 0o644)
		_ = os.Rename("pids.partial", "pids")
	}
	time.Sleep(10 * time.Minute)
}

func (u *unruly) Boxes(_ *wire.Empty, stream wire.Strategy_BoxesServer) error {
	d := len(u.task.GetSetting().GetDomain().GetLo())
	return wire.Send(stream.Send, slices.Repeat([]float64{-1}, d), slices.Repeat([]float64{1}, d))
}

func (u *unruly) Basis(request *wire.BasisRequest, stream wire.Strategy_BasisServer) error {
	v := slices.Repeat([]float64{0.01}, int(u.task.GetUnknowns()*request.GetCount()))
	switch mode {
	case "nan-basis":
		v[0] = math.NaN()
	case "short-basis":
		v = v[1:]
	case "random":
		v[0] = rand.Float64()
	case "not-nested":
		v[0] = float64(u.size)
	}
	for sent := 0; sent == 0 || mode == "endless" && sent < 1e6; sent++ {
		if err := wire.Send(stream.Send, v); err != nil {
			return err
		}
	}
	return nil
}

func (u *unruly) SetPoints(stream wire.Strategy_SetPointsServer) error {
	bytes, err := io.Copy(io.Discard, &wire.Receiver{Recv: stream.Recv})
	u.points = int(bytes) / 8 / len(u.task.GetSetting().GetDomain().GetLo())
	if err != nil {
		return err
	}
	return stream.SendAndClose(&wire.Empty{})
}

func (u *unruly) Evaluate(query *wire.Query, stream wire.Strategy_EvaluateServer) error {
	answer := make([]float64, 1+query.GetDimension())
	count := u.points
	answer[1] = 1
	if len(query.GetPoints()) > 0 {
		count = len(query.GetPoints())
	}
	switch mode {
	case "nan":
		answer[1] = math.NaN()
	case "overflow":
		answer[1] = 1e300
	case "wrong-cell":
		answer[0] = 7
	case "long-answer":
		answer = append(answer, 0)
	}
	return wire.Send(stream.Send, slices.Repeat(answer, count))
}

func (*unruly) Repeat(_ context.Context, request *wire.RepeatRequest) (*wire.Empty, error) {
	for end := time.Now().Add(time.Duration(request.GetLoops()) * 6 * time.Millisecond); mode != "idle" &&
		time.Now().Before(end); {
		runtime.Gosched()
	}
	return &wire.Empty{}, nil
}

func (u *unruly) Bound(_ *wire.Query, stream wire.Strategy_BoundServer) error {
	return wire.Send(stream.Send, slices.Repeat([]float64{1e-9}, u.points))
}

func main() {
	handshake := wire.Handshake()
	switch mode {
	case "chatty":
		fmt.Println("hello, world")
	case "version":
		handshake.ProtocolVersion = 99
	case "mute":
		time.Sleep(10 * time.Minute)
	}
	plugin.Serve(&plugin.ServeConfig{
		HandshakeConfig: handshake, Plugins: plugin.PluginSet{wire.PluginName: &wire.Plugin{Strategy: &unruly{}}},
		GRPCServer: plugin.DefaultGRPCServer, Logger: hclog.NewNullLogger(),
	})
}
