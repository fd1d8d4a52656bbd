package host

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/rombench/rombench/shared/wire"
)

const (
	startTimeout = time.Minute
	// A plugin that stays stopped for this long is given up.
	stopPatience = 3 * time.Second
)

// Plugin is a running plugin. It dies with the context that started it. Its
// methods are for one goroutine, and their errors say why in the user's terms.
type Plugin struct {
	ctx         context.Context //nolint:containedctx // the life of the process, not of a call
	cancel      context.CancelCauseFunc
	dir         string // private, for the sockets
	process     *process
	client      *plugin.Client
	rpc         wire.StrategyClient
	peak        atomic.Uint64
	memoryLimit uint64

	truth *truthServer
	task  Task
	// What the last calls established, to check the next answers against.
	sizes  []int
	points int
}

// usage is the state of a plugin's processes.
type usage struct {
	memory  uint64
	stopped bool
}

// Start runs a plugin, with as many threads as this process has and at most memoryLimit bytes.
func Start(ctx context.Context, command Command, memoryLimit uint64, log *Log) (*Plugin, error) {
	dir, err := socketDir()
	if err != nil {
		return nil, err
	}
	p := &Plugin{dir: dir, memoryLimit: memoryLimit}
	if p.process, err = startProcess(dir, log); err != nil {
		return nil, errors.Join(err, os.Remove(dir))
	}
	p.ctx, p.cancel = context.WithCancelCause(ctx)
	context.AfterFunc(p.ctx, func() { _ = p.process.Kill(ctx) })
	p.client = plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake(),
		Plugins:          plugin.PluginSet{wire.PluginName: &wire.Plugin{}},
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		Logger:           hclog.NewNullLogger(),
		StartTimeout:     startTimeout,
		SyncStdout:       log,
		SyncStderr:       log,
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: dir},
		GRPCDialOptions:  []grpc.DialOption{grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxMessage))},
		RunnerFunc: func(_ hclog.Logger, template *exec.Cmd, _ string) (runner.Runner, error) {
			p.process.cmd = exec.Command(command.Path, command.Args...)
			p.process.cmd.Dir, p.process.cmd.Env = command.Dir, slices.Concat(template.Env, environment())
			return &watched{p.process, func() { go p.watch() }}, nil
		},
	})
	if err := p.connect(); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// maxMessage bounds what one message from a plugin can make the harness allocate.
const maxMessage = 64 << 20

// watched is a process that reports its start.
type watched struct {
	*process
	started func()
}

func (w *watched) Start(ctx context.Context) error {
	err := w.process.Start(ctx)
	if err == nil {
		w.started()
	}
	return err
}

// socketDir makes a folder that only this user can enter. A socket's whole path
// must fit in about 100 bytes, so a long TMPDIR is passed over.
func socketDir() (string, error) {
	if parent := os.TempDir(); len(parent) <= 36 && filepath.IsAbs(parent) {
		if dir, err := os.MkdirTemp(parent, "rombench"); err == nil {
			return dir, nil
		}
	}
	return os.MkdirTemp("/tmp", "rombench")
}

// environment fixes the thread count of Go and of the libraries behind NumPy.
func environment() []string {
	env := []string{"PYTHONUNBUFFERED=1"}
	for _, name := range []string{"GOMAXPROCS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"} {
		env = append(env, fmt.Sprint(name, "=", runtime.GOMAXPROCS(0)))
	}
	return env
}

func (p *Plugin) connect() error {
	protocol, err := p.client.Client()
	if err == nil {
		var dispensed any
		if dispensed, err = protocol.Dispense(wire.PluginName); err == nil {
			p.rpc = dispensed.(wire.StrategyClient)
			return nil
		}
	}
	if cause := context.Cause(p.ctx); cause != nil {
		return fmt.Errorf("no handshake from the plugin: %w", cause)
	}
	if fault := p.process.handshakeFault(); fault != nil {
		return fmt.Errorf("the plugin did not start: %w", fault)
	}
	if strings.HasPrefix(err.Error(), "Unrecognized remote plugin message") {
		if ending := p.process.ending(); ending != nil {
			return fmt.Errorf("%w before the handshake; is it a rombench plugin?", ending)
		}
	}
	return fmt.Errorf("the plugin did not start: %s", Printable(err.Error()))
}

// watch ends the plugin if it takes too much memory or stays stopped. It counts
// polls and not seconds, so suspending the whole job does no harm.
func (p *Plugin) watch() {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for stopped := time.Duration(0); ; {
		select {
		case <-p.ctx.Done():
			return
		case <-ticker.C:
		}
		u := p.poll()
		if stopped += pollInterval; !u.stopped {
			stopped = 0
		}
		switch {
		case u.memory > p.memoryLimit:
			p.cancel(memoryError(u.memory, p.memoryLimit))
		case stopped >= stopPatience:
			p.cancel(errors.New("the plugin was stopped by a signal and did not go on"))
		}
	}
}

func memoryError(used, limit uint64) error {
	return fmt.Errorf("the plugin took %s of memory, above the memory_limit of %s", humanize.IBytes(used), humanize.IBytes(limit))
}

func (p *Plugin) poll() usage {
	u := measure(p.process.cmd.Process.Pid, p.process.group())
	for peak := p.peak.Load(); u.memory > peak && !p.peak.CompareAndSwap(peak, u.memory); {
		peak = p.peak.Load()
	}
	return u
}

// PeakMemory returns the most resident memory that the plugin has had, in bytes.
func (p *Plugin) PeakMemory() uint64 {
	p.poll()
	return p.peak.Load()
}

// explain turns the failure of a call into its cause.
func (p *Plugin) explain(call string, err error) error {
	if err == nil {
		return nil
	}
	code := status.Code(err)
	// gRPC sends the deadline along, and the plugin's side may notice it first.
	if deadline, ok := p.ctx.Deadline(); ok && time.Until(deadline) < time.Second && (code == codes.DeadlineExceeded || code == codes.Canceled) {
		<-p.ctx.Done()
	}
	cause := context.Cause(p.ctx)
	if cause == nil && (code == codes.Unavailable || code == codes.Canceled || code == codes.Internal) {
		cause = p.process.ending()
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
	p.process.close()
	p.client.Kill()
	if p.truth != nil {
		p.truth.close()
	}
	_ = os.RemoveAll(p.dir)
}
