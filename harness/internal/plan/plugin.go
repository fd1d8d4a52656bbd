package plan

import (
	"bytes"
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/row"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/study"
	"github.com/rombench/rombench/shared/wire"
)

// A plugin is one program, which several strategies may share. One process of
// it answers the questions that checking the study raises.
type plugin struct {
	record.Plugin
	command     host.Command
	description *wire.Description
	startup     time.Duration
	// failure, if set, is why it could not describe itself; all its rows then fail.
	failure error

	process *host.Plugin
	cancel  context.CancelCauseFunc
	log     host.Log
	output  cappedBuffer
}

// cappedBuffer keeps what a plugin prints while there is no folder yet to put it in.
type cappedBuffer struct{ kept bytes.Buffer }

func (b *cappedBuffer) Write(data []byte) (int, error) {
	if b.kept.Len() < 64<<20 {
		b.kept.Write(data)
	}
	return len(data), nil
}

// findPlugin returns the program of a strategy. A program that is new to the plan is started, and asked to describe itself.
func (p *Plan) findPlugin(ctx context.Context, s *study.Strategy) (*plugin, error) {
	pl := &plugin{}
	var err error
	pl.Name = s.Plugin
	if s.Command == nil {
		pl.command, err = host.Find(s.Plugin, p.Study.Dir, s.Place)
	} else {
		pl.command, err = host.Resolve(s.Command, cmp.Or(p.Study.WithDir, p.Study.Dir), s.Place)
		program := filepath.Base(s.Command[len(s.Command)-1])
		pl.Name = cmp.Or(s.Plugin, host.Printable(strings.TrimPrefix(program, "rombench-")))
	}
	if err != nil {
		return nil, err
	}
	pl.command.Depends = s.Depends
	for _, known := range p.plugins {
		other := known.command
		if other.Path == pl.command.Path && slices.Equal(other.Args, pl.command.Args) && slices.Equal(other.Depends, s.Depends) {
			return known, nil
		}
	}
	fingerprint, err := pl.command.Fingerprint()
	if err != nil {
		return nil, s.Errorf("%v", err)
	}
	pl.Hash = fingerprint.Hash
	pl.Script = fingerprint.Script
	if s.Depends == nil {
		// Stored rows are known by this hash.
		pl.Hash = fingerprint.Plain
	}
	p.plugins = append(p.plugins, pl)
	pl.log.Sink = &pl.output
	pl.failure = pl.ask(ctx, p, func() error {
		pl.description = pl.process.Description()
		pl.startup = pl.process.Startup()
		return nil
	})
	if pl.failure == nil {
		pl.Name = pl.description.GetName()
		pl.command.OneThread = pl.description.GetOneThread()
		pl.Version = pl.description.GetVersion()
	}
	return pl, context.Cause(ctx)
}

// ask runs a question, within a time limit, and starts a process for it if there is none.
func (pl *plugin) ask(ctx context.Context, p *Plan, question func() error) (err error) {
	if pl.process == nil {
		ctx, pl.cancel = context.WithCancelCause(ctx)
	}
	limit := min(p.Study.Timeout, time.Minute)
	cancel := pl.cancel
	stopTimer := process.AfterFunc(limit, func() { cancel(row.TimeoutError(limit)) })
	defer stopTimer()
	if pl.process == nil {
		pl.process, err = host.Start(ctx, pl.command, row.MemoryLimit(p.Study), &pl.log)
	}
	if err == nil {
		err = question()
	}
	if err != nil {
		pl.stop()
	}
	return err
}

func (pl *plugin) stop() {
	if pl.process != nil {
		pl.process.Close()
		pl.process = nil
	}
	pl.cancel(nil)
}

func (p *Plan) stopPlugins() {
	for _, pl := range p.plugins {
		pl.stop()
	}
}
