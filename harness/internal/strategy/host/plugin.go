package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/wire"
)

const startTimeout = time.Minute

// Plugin is a running plugin. It dies with the context that started it. Its
// methods are for one goroutine, and their errors say why in the user's terms.
type Plugin struct {
	ctx         context.Context //nolint:containedctx // the life of the process, not of a call
	cancel      context.CancelCauseFunc
	dir         string // private, for the sockets
	child       *child
	client      *plugin.Client
	rpc         wire.StrategyClient
	decoder     wire.DecoderClient
	storage     wire.StorageClient
	memoryLimit uint64
	description *wire.Description
	startup     time.Duration

	truth *truthServer
	space *truth.Space
	view  view
	// What the last calls established, to check the next answers against.
	sizes   []int
	decodes bool
	points  int
}

// Start runs a plugin with at most memoryLimit bytes. It gets as many threads as this process has, unless the command says one.
func Start(ctx context.Context, command Command, memoryLimit uint64, log *Log) (*Plugin, error) {
	dir, err := socketDir()
	if err != nil {
		return nil, err
	}
	group, err := process.NewGroup("the plugin", dir)
	if err != nil {
		return nil, errors.Join(err, os.Remove(dir))
	}
	p := &Plugin{dir: dir, memoryLimit: memoryLimit}
	p.child = &child{
		group:     group,
		log:       log,
		started:   func() { go p.watch() },
		firstLine: make(chan string, 1),
		drained:   make(chan struct{}),
	}
	p.ctx, p.cancel = context.WithCancelCause(ctx)
	context.AfterFunc(p.ctx, group.Kill)
	p.client = plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake(),
		Plugins:          plugin.PluginSet{wire.PluginName: &wire.Plugin{}},
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		Logger:           hclog.NewNullLogger(),
		StartTimeout:     math.MaxInt64, // connect has a clock that a suspension does not run down
		SyncStdout:       log,
		SyncStderr:       log,
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: dir},
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxMessage)),
			grpc.WithStaticStreamWindowSize(flow),
			grpc.WithStaticConnWindowSize(flow),
		},
		RunnerFunc: func(_ hclog.Logger, template *exec.Cmd, _ string) (runner.Runner, error) {
			p.child.cmd = exec.Command(command.Path, command.Args...)
			p.child.cmd.Dir = command.Dir
			p.child.cmd.Env = slices.Concat(template.Env, environment(command))
			return p.child, nil
		},
	})
	watch := process.StartStopwatch()
	if err = p.connect(); err == nil {
		err = p.describe()
	}
	if err != nil {
		p.Close()
		return nil, cmp.Or(missingModule(log.Tail()), err)
	}
	p.startup = watch.Elapsed()
	return p, nil
}

var noModule = regexp.MustCompile(`ModuleNotFoundError: No module named '([\w-]+)[^']*'$`)

// missingModule words the last output of a Python plugin that could not import something, or returns nil.
func missingModule(output string) error {
	found := noModule.FindStringSubmatch(output)
	if found == nil {
		return nil
	}
	cure := "install it for the interpreter that the command names"
	switch found[1] {
	case "rombench":
		cure = "install the SDK with python3 -m pip install shared/python in the rombench checkout, " +
			"or put that folder on PYTHONPATH"
	case "grpc", "google", "numpy", "scipy":
		cure = "install what the SDK needs with python3 -m pip install grpcio protobuf numpy scipy"
	}
	return fmt.Errorf("the plugin did not start: its Python has no module %q; %s", found[1], cure)
}

// maxMessage bounds what one message from a plugin can make the harness allocate.
const maxMessage = 64 << 20

// socketDir makes a folder that only this user can enter. It passes over a TMPDIR that is
// long, since a socket's path must fit in about 100 bytes, or that has any but plain
// characters, since gRPC reads the path as a URL and the handshake splits it at "|".
func socketDir() (string, error) {
	if parent := os.TempDir(); plainPath.MatchString(parent) {
		if dir, err := os.MkdirTemp(parent, "rombench"); err == nil {
			return dir, nil
		}
	}
	return os.MkdirTemp("/tmp", "rombench")
}

var plainPath = regexp.MustCompile(`^/[\w/.+-]{0,35}$`)

// environment fixes the thread count of Go and of the libraries behind NumPy.
func environment(command Command) []string {
	threads := runtime.GOMAXPROCS(0)
	if command.OneThread {
		threads = 1
	}
	env := []string{"PYTHONUNBUFFERED=1"}
	for _, name := range []string{
		"GOMAXPROCS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS",
	} {
		env = append(env, fmt.Sprint(name, "=", threads))
	}
	return env
}

func (p *Plugin) connect() error {
	defer process.AfterFunc(startTimeout, func() { p.cancel(fmt.Errorf("no answer in %v", startTimeout)) })()
	protocol, err := p.client.Client()
	if err == nil {
		var dispensed any
		if dispensed, err = protocol.Dispense(wire.PluginName); err == nil {
			p.rpc = dispensed.(wire.StrategyClient)
			connection := protocol.(*plugin.GRPCClient).Conn
			p.decoder = wire.NewDecoderClient(connection)
			p.storage = wire.NewStorageClient(connection)
			return nil
		}
	}
	if cause := context.Cause(p.ctx); cause != nil {
		return fmt.Errorf("no handshake from the plugin: %w", cause)
	}
	if fault := p.child.handshakeFault(); fault != nil {
		return fmt.Errorf("the plugin did not start: %w", fault)
	}
	if strings.HasPrefix(err.Error(), "Unrecognized remote plugin message") {
		if ending := p.child.ending(); ending != nil {
			return fmt.Errorf("%w before the handshake; is it a rombench plugin?", ending)
		}
	}
	return fmt.Errorf("the plugin did not start: %s", Printable(err.Error()))
}

// watch ends the plugin if it takes too much memory or stays stopped.
func (p *Plugin) watch() {
	if err := p.child.group.Watch(p.ctx, p.memoryLimit); err != nil {
		p.cancel(err)
	}
}

// Startup returns the time that the plugin took to start and answer.
func (p *Plugin) Startup() time.Duration { return p.startup }

// PeakMemory returns the most resident memory that the plugin has had, in bytes.
func (p *Plugin) PeakMemory() uint64 { return p.child.group.PeakMemory() }

// ProcessorTime returns the user and system time so far of the plugin and all that it started.
func (p *Plugin) ProcessorTime() time.Duration { return p.child.group.ProcessorTime() }

// Stopped returns why the harness has ended the plugin, as at a timeout, or nil if it has not.
func (p *Plugin) Stopped() error { return context.Cause(p.ctx) }

// Settle waits until the plugin and all that it started are at rest, as process.Group.Settle does.
func (p *Plugin) Settle(patience time.Duration) (wall, cpu time.Duration, rested bool) {
	return p.child.group.Settle(p.ctx, patience)
}

// explain turns the failure of a call into its cause.
func (p *Plugin) explain(call string, err error) error {
	if err == nil {
		return nil
	}
	code := status.Code(err)
	cause := context.Cause(p.ctx)
	if cause == nil && (code == codes.Unavailable || code == codes.Canceled || code == codes.Internal) {
		cause = p.child.ending()
	}
	switch {
	case cause != nil:
	case code == codes.Unimplemented:
		cause = errors.New("the plugin does not implement this call; see docs/protocol.md")
	case errors.Is(err, wire.ErrShort) || errors.Is(err, wire.ErrLong):
		cause = fmt.Errorf("wrong shape: the plugin sent %w", err)
	default:
		cause = errors.New(Printable(status.Convert(err).Message()))
	}
	return fmt.Errorf("%s: %w", call, cause)
}

// Close ends the plugin and all that it started, and waits for that.
func (p *Plugin) Close() {
	p.cancel(errors.New("the plugin was closed"))
	p.child.close()
	p.client.Kill()
	if p.truth != nil {
		p.truth.close()
	}
}
