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
	"time"

	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/shared/wire"
)

// A child is a plugin's process group as go-plugin's runner.Runner, in place of one
// that can wait for ever on a stopped process and that lets a plugin outlive the harness.
type child struct {
	group   *process.Group
	cmd     *exec.Cmd
	log     *Log
	started func()

	handshake *io.PipeReader
	firstLine chan string   // holds the first line of standard output, once there is one
	drained   chan struct{} // closed when the output has been read
	outputs   []*os.File
}

// Start implements runner.Runner.
func (c *child) Start(context.Context) error {
	var ends [2]*os.File
	for i := range ends {
		r, w, err := os.Pipe()
		if err != nil {
			return err
		}
		defer w.Close()
		c.outputs = append(c.outputs, r)
		ends[i] = w
	}
	c.cmd.Stdout, c.cmd.Stderr = ends[0], ends[1]
	if err := c.group.Start(c.cmd); err != nil {
		return err
	}
	c.started()

	var handshake *io.PipeWriter
	c.handshake, handshake = io.Pipe()
	var readers sync.WaitGroup
	readers.Go(func() { _, _ = io.Copy(c.log, c.outputs[1]) })
	readers.Go(func() {
		// go-plugin gets the first line, and the log gets all the rest.
		stdout := bufio.NewReader(c.outputs[0])
		line, _ := stdout.ReadSlice('\n')
		c.firstLine <- string(line)
		if !isHandshake(string(line)) {
			_, _ = c.log.Write(line)
		}
		_, _ = handshake.Write(line)
		_ = handshake.Close()
		_, _ = stdout.WriteTo(c.log)
	})
	go func() {
		readers.Wait()
		close(c.drained)
	}()
	return nil
}

func isHandshake(line string) bool {
	return strings.HasPrefix(line, "1|") && strings.Count(line, "|") >= 3
}

// handshakeFault says what was wrong with the plugin's first line, if it has printed one.
func (c *child) handshakeFault() error {
	var line string
	select {
	case line = <-c.firstLine:
	default:
	}
	switch parts := strings.Split(strings.TrimSpace(line), "|"); {
	case line == "":
		return nil
	case !isHandshake(line):
		return fmt.Errorf("it printed %q in place of the handshake: either it is not a rombench plugin, "+
			"or it prints to standard output before it serves; print to standard error instead",
			Printable(strings.TrimSpace(line[:min(len(line), 80)])))
	case parts[1] != strconv.Itoa(wire.Version):
		return fmt.Errorf("it speaks protocol version %s, and this rombench speaks version %d; build it with a matching SDK",
			Printable(parts[1]), wire.Version)
	}
	return nil
}

// ending describes how the plugin ended, if it does so by itself within a moment.
func (c *child) ending() error {
	select {
	case <-c.group.Exited():
		return c.group.Ending()
	case <-time.After(500 * time.Millisecond):
		return nil
	}
}

// close ends the group and collects the last of its output.
func (c *child) close() {
	c.group.Close()
	if c.handshake != nil {
		_ = c.handshake.Close()
		select {
		case <-c.drained:
		case <-time.After(time.Second): // a descendant that left the group holds the pipes
		}
	}
	for _, r := range c.outputs {
		_ = r.Close()
	}
}

// The rest of runner.Runner.

func (c *child) Wait(context.Context) error      { <-c.group.Exited(); return nil }
func (c *child) Kill(context.Context) error      { c.group.Kill(); return nil }
func (c *child) Stdout() io.ReadCloser           { return c.handshake }
func (c *child) Stderr() io.ReadCloser           { return io.NopCloser(&bytes.Reader{}) }
func (c *child) Name() string                    { return c.cmd.Path }
func (c *child) ID() string                      { return strconv.Itoa(c.group.ID()) }
func (c *child) Diagnose(context.Context) string { return "" }

func (c *child) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}

func (c *child) PluginToHost(network, address string) (string, string, error) {
	if network != "unix" {
		return "", "", errors.New("it listens on a network port; " +
			"use a Unix socket in the folder that PLUGIN_UNIX_SOCKET_DIR names")
	}
	return network, address, nil
}
