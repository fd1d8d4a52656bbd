package conform

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// saving has one process build a model and save it, and another load it.
func (s *suite) saving(ctx context.Context) error {
	if !s.first.saves {
		return skip("the model does not save itself, or the strategy does not load it")
	}
	file, err := os.CreateTemp("", "rombench-model")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	defer file.Close()
	saved, err := s.buildAndSave(ctx, file.Name())
	if err != nil {
		return err
	}
	return s.with(ctx, func(plugin *host.Plugin) error {
		if err := plugin.Load(s.task(s.unit)); err != nil {
			return err
		}
		outline, err := plugin.Restore(file.Name(), s.first.dimension)
		if err != nil {
			return err
		}
		solves := plugin.Usage().Solves
		loaded := &outcome{nested: s.first.nested}
		if err := loaded.examine(plugin, s.unit, outline); err != nil {
			return err
		}
		if !loaded.matches(saved) || !alike(loaded.smallErrors, saved.smallErrors) {
			return errors.New("the loaded model does not answer as the saved one did; " +
				"save all that the build worked out, such as means and scales, with all its digits")
		}
		if solves > 0 {
			return warning(fmt.Sprintf("loading takes %d truth solves, which saving could spare", solves))
		}
		return nil
	})
}

// buildAndSave returns the outcome of a model that it has saved. As in a run, the model answers first.
func (s *suite) buildAndSave(ctx context.Context, path string) (*outcome, error) {
	o := &outcome{nested: s.first.nested}
	return o, s.with(ctx, func(plugin *host.Plugin) error {
		if err := plugin.Load(s.task(s.unit)); err != nil {
			return err
		}
		outline, err := plugin.Build(s.first.dimension)
		if err != nil {
			return err
		}
		if err := o.examine(plugin, s.unit, outline); err != nil {
			return err
		}
		return plugin.Save(path)
	})
}
