package host

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/rombench/rombench/shared/wire"
)

// A process is a plugin and everything that it starts, as one process group.
// It is go-plugin's runner.Runner, in place of one that can wait for ever on a
// stopped child and that lets a plugin outlive the harness.
//
// The group's leader is a guard: a shell that waits on a pipe from the harness.
// However the harness ends, the kernel closes the pipe, and the guard removes
// the sockets and kills the group.
type process struct {
	cmd      *exec.Cmd
	log      *Log
	guard    *exec.Cmd
	lifeline io.Closer

	handshake       *io.PipeReader
	firstLine       chan string   // holds the first line of standard output, once there is one
	exited, drained chan struct{} // closed when the plugin has ended; when its output has been read
	outputs         []*os.File
	killOnce        sync.Once
}

const guardScript = `trap '' HUP INT TERM; read -r _; rm -rf -- "$1"; kill -s KILL 0`

// startProcess starts the guard of the private folder dir. The plugin itself starts with Start.
func startProcess(dir string, log *Log) (*process, error) {
	guard := exec.Command("/bin/sh", "-c", guardScript, "rombench-guard", dir)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	guard.Env = []string{"PATH=/bin:/usr/bin"}
	lifeline, err := guard.StdinPipe()
	if err == nil {
		err = guard.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("starting the plugin's guard: %w", err)
	}
	return &process{
		log: log, guard: guard, lifeline: lifeline,
		firstLine: make(chan string, 1), exited: make(chan struct{}), drained: make(chan struct{}),
	}, nil
}

func (p *process) group() int { return p.guard.Process.Pid }

// Start implements runner.Runner.
func (p *process) Start(context.Context) error {
	var ends [2]*os.File
	for i := range ends {
		r, w, err := os.Pipe()
		if err != nil {
			return err
		}
		defer w.Close()
		p.outputs, ends[i] = append(p.outputs, r), w
	}
	p.cmd.Stdout, p.cmd.Stderr = ends[0], ends[1]
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: p.group()}
	if err := p.cmd.Start(); err != nil {
		return err
	}
	go func() {
		_ = p.cmd.Wait() // the outcome is in ProcessState
		close(p.exited)
	}()

	var handshake *io.PipeWriter
	p.handshake, handshake = io.Pipe()
	var readers sync.WaitGroup
	readers.Go(func() { _, _ = io.Copy(p.log, p.outputs[1]) })
	readers.Go(func() {
		// go-plugin gets the first line, and the log gets all the rest.
		stdout := bufio.NewReader(p.outputs[0])
		line, _ := stdout.ReadSlice('\n')
		p.firstLine <- string(line)
		if !isHandshake(string(line)) {
			_, _ = p.log.Write(line)
		}
		_, _ = handshake.Write(line)
		_ = handshake.Close()
		_, _ = stdout.WriteTo(p.log)
	})
	go func() {
		readers.Wait()
		close(p.drained)
	}()
	return nil
}

func isHandshake(line string) bool {
	return strings.HasPrefix(line, "1|") && strings.Count(line, "|") >= 3
}

// handshakeFault says what was wrong with the plugin's first line, if it has printed one.
func (p *process) handshakeFault() error {
	var line string
	select {
	case line = <-p.firstLine:
	default:
	}
	switch parts := strings.Split(strings.TrimSpace(line), "|"); {
	case line == "":
		return nil
	case !isHandshake(line):
		return fmt.Errorf("it printed %q in place of the handshake: either it is not a rombench plugin, "+
			"or it prints to standard output before it serves; print to standard error instead", Printable(strings.TrimSpace(line[:min(len(line), 80)])))
	case parts[1] != strconv.Itoa(wire.Version):
		return fmt.Errorf("it speaks protocol version %s, and this rombench speaks version %d; build it with a matching SDK", Printable(parts[1]), wire.Version)
	}
	return nil
}

// ending describes how the plugin ended, if it does so by itself within a moment.
func (p *process) ending() error {
	select {
	case <-p.exited:
	case <-time.After(500 * time.Millisecond):
		return nil
	}
	if status, ok := p.cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return fmt.Errorf("the plugin was killed by signal %d (%v)", status.Signal(), status.Signal())
	}
	return fmt.Errorf("the plugin exited with status %d", p.cmd.ProcessState.ExitCode())
}

// Kill implements runner.Runner. It ends the whole group, and may be called at any time.
func (p *process) Kill(context.Context) error {
	// Only once: after the guard is reaped, its number may go to another process.
	p.killOnce.Do(func() { _ = syscall.Kill(-p.group(), syscall.SIGKILL) })
	return nil
}

// close ends the group and collects the last of its output.
func (p *process) close() {
	_ = p.Kill(context.Background())
	_ = p.lifeline.Close()
	_ = p.guard.Wait()
	if p.handshake != nil {
		_ = p.cmd.Process.Kill() // in case it left the group
		<-p.exited
		_ = p.handshake.Close()
		select {
		case <-p.drained:
		case <-time.After(time.Second): // a descendant that left the group holds the pipes
		}
	}
	for _, r := range p.outputs {
		_ = r.Close()
	}
}

// The rest of runner.Runner.

func (p *process) Wait(context.Context) error      { <-p.exited; return nil }
func (p *process) Stdout() io.ReadCloser           { return p.handshake }
func (p *process) Stderr() io.ReadCloser           { return io.NopCloser(&bytes.Reader{}) }
func (p *process) Name() string                    { return p.cmd.Path }
func (p *process) ID() string                      { return strconv.Itoa(p.group()) }
func (p *process) Diagnose(context.Context) string { return "" }

func (p *process) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}

func (p *process) PluginToHost(network, address string) (string, string, error) {
	if network != "unix" {
		return "", "", errors.New("it listens on a network port; use a Unix socket in the folder that PLUGIN_UNIX_SOCKET_DIR names")
	}
	return network, address, nil
}
