// Package conform is the suite behind "rombench plugin check". Each failure says what to mend.
package conform

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/wire"
)

const (
	tolerance = 1e-3
	// A nested strategy is built to both these dimensions, and one that sizes itself gets room.
	small, large, room = 3, 8, 80
	timeLimit          = time.Minute
)

// skip is the outcome of a check that does not apply.
type skip string

func (s skip) Error() string { return string(s) }

func isSkip(err error) bool {
	_, ok := errors.AsType[skip](err)
	return ok
}

type suite struct {
	described   *wire.Description
	startup     time.Duration
	command     host.Command
	given       []*document.Value
	options     host.Options
	log         *host.Log
	unit, other *trial
	first       *outcome       // of the first build on the unit box
	reading     *meter.Reading // the last of the check of costs
	// moved describes unit if the strategy declines the steady linear problem, and is otherwise nil.
	moved *recipe
}

// Run checks a plugin with the given options, and reports to w. It returns an error unless all is well.
func Run(ctx context.Context, w io.Writer, command host.Command, options []*document.Value) (err error) {
	s := &suite{command: command, given: options}
	if s.unit, err = newTrial(ctx, unitBox, ladder.Elliptic); err != nil {
		return err
	}
	if s.other, err = newTrial(ctx, otherBox, ladder.Elliptic); err != nil {
		return err
	}
	return s.report(ctx, w, s.checks)
}

// checks yields the checks in turn. Those with time or pointwise terms depend on what the first ones find.
func (s *suite) checks(yield func(check) bool) {
	for _, list := range []func() []check{s.commonChecks, s.timeChecks, s.pointwiseChecks} {
		for _, c := range list() {
			if !yield(c) {
				return
			}
		}
	}
}

func (s *suite) commonChecks() []check {
	return []check{
		{"handshake, description and options", true, s.description},
		{"shapes, finite values, and a cell for every point", true, s.build},
		{"accuracy", false, s.accuracy},
		{"determinism", false, s.determinism},
		{"nesting", false, s.nesting},
		{"error bound", false, s.bound},
		{"a box other than [-1, 1]", false, s.otherBox},
		{"operators that are not elliptic", false, s.below(ladder.Operators)},
		{"snapshots without operators", false, s.below(ladder.Snapshots)},
		{"a data set", false, s.below(ladder.Data)},
		{"cancellation", false, s.cancellation},
		{"a budget of snapshots", false, s.budget},
		{"fair costs", false, s.costs},
		{"decoding from the latent coordinates alone", false, s.latentAlone},
		{"saving and loading", false, s.saving},
	}
}

// A check is one line of the report. It returns a skip if it does not apply, and a warning if the plugin may do as it does.
type check struct {
	name  string
	vital bool // whether the later checks need it to pass
	run   func(context.Context) error
}

// report runs the checks in turn, and writes the outcome of each.
func (s *suite) report(ctx context.Context, w io.Writer, checks iter.Seq[check]) error {
	var count, failures int
	for check := range checks {
		count++
		s.log = &host.Log{}
		err := check.run(ctx)
		if _, usage := errors.AsType[*input.Error](err); usage || ctx.Err() != nil {
			return cmp.Or(context.Cause(ctx), err)
		}
		_, warned := errors.AsType[warning](err)
		switch {
		case err == nil:
			fmt.Fprintf(w, "ok    %s\n", check.name)
		case warned:
			fmt.Fprintf(w, "WARN  %s\n      %v\n", check.name, err)
		case isSkip(err) && !check.vital:
			fmt.Fprintf(w, "n/a   %s: %v\n", check.name, err)
		default:
			failures++
			fmt.Fprintf(w, "FAIL  %s\n      %v\n", check.name, err)
			for line := range strings.Lines(s.log.Tail()) {
				fmt.Fprintf(w, "      | %s\n", strings.TrimSuffix(line, "\n"))
			}
			if check.vital {
				return errors.New("the plugin does not conform; the other checks need this one to pass")
			}
		}
	}
	if failures > 0 {
		return fmt.Errorf("the plugin does not conform: %d of %d checks failed", failures, count)
	}
	return nil
}

// with runs f on a fresh process.
func (s *suite) with(ctx context.Context, f func(*host.Plugin) error) error {
	ctx, cancel := process.WithTimeout(ctx, timeLimit, fmt.Errorf("no answer in %v on a problem of 89 unknowns; "+
		"look for a loop that never ends", timeLimit))
	defer cancel()
	plugin, err := host.Start(ctx, s.command, machine.Memory()/2, s.log)
	if err != nil {
		return err
	}
	defer plugin.Close()
	return f(plugin)
}

func (s *suite) description(ctx context.Context) error {
	return s.with(ctx, func(plugin *host.Plugin) (err error) {
		d := plugin.Description()
		s.described = d
		s.command.OneThread = d.GetOneThread()
		s.startup = plugin.Startup()
		switch {
		case !host.ValidName(d.GetName()):
			return fmt.Errorf("the name %q cannot be part of a file's name; use lower-case letters, digits and hyphens",
				d.GetName())
		case d.GetVersion() == "" || d.GetSummary() == "":
			return errors.New("give the description a version, which results record, and a one-line summary")
		}
		for _, o := range d.GetOptions() {
			if o.GetHelp() == "" {
				return fmt.Errorf("give option %s a help text", o.GetName())
			}
		}
		s.options, err = host.NewOptions(d, s.given)
		return err
	})
}

func (s *suite) build(ctx context.Context) (err error) {
	s.first, err = s.try(ctx, s.unit, large)
	for _, c := range s.fallbacks() {
		if !isSkip(err) {
			break
		}
		err = s.moveTo(ctx, c)
	}
	return err
}

func (s *suite) accuracy(context.Context) error {
	if err := honestPoints(s.first, s.unit); err != nil {
		return err
	}
	if !s.unit.truth.Space().Times.Steady() {
		return accurateInTime(s.first, s.unit)
	}
	return accurate(s.first, s.unit)
}

func accurate(o *outcome, t *trial) error {
	worst := slices.Max(o.errors)
	norm := t.samples.Size()
	if !(worst < norm/2) {
		return fmt.Errorf("the largest error is %.2g where the solutions have norm %.2g; "+
			"the coefficients must refer to the vectors of the returned cell, in their order, "+
			"and those vectors must be final when the build ends; a decoder's state must follow from its latent "+
			"coordinates alone", worst, norm)
	}
	return nil
}

func (s *suite) determinism(ctx context.Context) error {
	usual := runtime.GOMAXPROCS(0)
	other := 1
	if usual == 1 {
		other = 2
	}
	if same, err := s.repeatsWith(ctx, other); same || err != nil {
		return err
	}
	// A third build tells the threads from the other causes.
	same, err := s.repeatsWith(ctx, usual)
	switch {
	case err != nil:
		return err
	case !same || s.command.OneThread:
		return errors.New("a second process built a different model; seed every random draw from the task's seed, " +
			"a network's first weights and its batches too, and do not let the order of parallel work or of a map matter")
	case s.described.GetLanguage() == "python":
		return errors.New("a second process, with another number of threads, built a different model; " +
			"NumPy's BLAS rounds differently with each number of threads, training magnifies that, " +
			"and torch.set_num_threads does not reach it; set one_thread = True in the strategy's class")
	}
	return errors.New("a second process, with another number of threads, built a different model; " +
		"do not let the order of parallel work, or the way that it is divided, matter")
}

// repeatsWith reports whether a process with so many threads builds the first model again.
func (s *suite) repeatsWith(ctx context.Context, threads int) (bool, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
	again, err := s.try(ctx, s.unit, large)
	return err == nil && again.matches(s.first), err
}

func (s *suite) nesting(ctx context.Context) error {
	if !s.first.nested {
		return skip("the strategy sizes itself")
	}
	lesser, err := s.try(ctx, s.unit, small)
	if err != nil {
		return err
	}
	if !alike(lesser.errors, s.first.smallErrors) {
		return fmt.Errorf("the first %d vectors of the model of dimension %d are not the model of dimension %[1]d; "+
			"let nothing but the number of vectors depend on the task's dimension, or do not claim to be nested", small, large)
	}
	grown, err := s.try(ctx, s.unit, small, large)
	if err == nil && !alike(grown.errors, s.first.errors) {
		err = fmt.Errorf("growing from dimension %d to %d gives another model than building %[2]d at once; "+
			"keep the random stream and all other state between the two", small, large)
	}
	return err
}

func (s *suite) bound(context.Context) error {
	if s.first.bounds == nil {
		return skip("none is offered")
	}
	if b := s.unit.samples.Effectivity(s.first.bounds, s.first.errors, truth.Shown(s.unit.truth)); b.Violations > 0 {
		return fmt.Errorf("the bound is below the true error at %d points, by a factor of up to %.3g; "+
			"divide by the coercivity constant, or offer no bound", b.Violations, 1/b.Min)
	}
	return nil
}

func (s *suite) otherBox(ctx context.Context) error {
	const cure = "take the box from the problem, and assume neither [-1, 1] nor a centre at 0"
	moved, err := s.try(ctx, s.other, large)
	if err != nil {
		return fmt.Errorf("%w; %s", err, cure)
	}
	if got, before := slices.Max(moved.errors), slices.Max(s.first.errors); !(got <= 10*before+tolerance) {
		return fmt.Errorf("the same problem with shifted and scaled parameters has an error of %.2g in place of %.2g; %s",
			got, before, cure)
	}
	return nil
}

// below returns the check of a lower rung.
func (s *suite) below(rung ladder.Rung) func(context.Context) error {
	return func(ctx context.Context) error {
		if s.moved != nil {
			return skip("it applies only to problems with " + s.moved.traits())
		}
		if err := s.declines(rung); err != nil {
			return err
		}
		t, err := newTrial(ctx, unitBox, rung)
		if err != nil {
			return err
		}
		o, err := s.try(ctx, t, large)
		if err == nil {
			err = accurate(o, t)
		}
		return onRung(err, rung)
	}
}

// declines returns a skip if the strategy needs more than a rung.
func (s *suite) declines(rung ladder.Rung) error {
	if needs := host.Needs(s.described); !capability.OfRung(rung).Has(needs) {
		return skip(fmt.Sprintf("it needs the %v rung", needs.Rung()))
	}
	return nil
}

// onRung adds the cure to a failure on a lower rung.
func onRung(err error, rung ladder.Rung) error {
	if err != nil && !isSkip(err) {
		return fmt.Errorf("%w; use only what the %v rung offers, or say that the strategy needs more", err, rung)
	}
	return err
}

func (s *suite) cancellation(ctx context.Context) error {
	return s.with(ctx, func(plugin *host.Plugin) error {
		dimension := s.first.dimension
		if err := plugin.Load(s.task(s.unit)); err != nil {
			return err
		}
		if err := plugin.CancelBuild(dimension); err != nil {
			return err
		}
		if _, err := plugin.Build(dimension); err != nil {
			return fmt.Errorf("after a cancelled build, %w; return the solver's error, and keep nothing of the broken build", err)
		}
		return nil
	})
}
