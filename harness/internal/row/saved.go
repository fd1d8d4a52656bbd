package row

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// save has the process write its model into the run's folder, once all is measured. A failure spoils none of the figures.
func (s session) save(setup Setup) *record.Saved {
	saved := &record.Saved{File: filepath.Join(record.ModelDir, fileName(setup.Bench.Problem.Name, setup.Job.Label)+".model")}
	err := s.uncounted(func() error {
		err := setup.Folder.Delegate(saved.File, s.plugin.Save)
		if err == nil {
			saved.Hash, err = digest.File(saved.Path(setup.Folder.Path))
		}
		return err
	})
	if err != nil {
		return &record.Saved{Failure: err.Error()}
	}
	return saved
}

// Restore is Build for the model that a stored row saved in the folder of its run.
func Restore(ctx context.Context, setup Setup, folder string, stored record.Row, use func(Built) error) error {
	if stored.Saved.Failure != "" {
		return errors.New("the run could not save it")
	}
	path := stored.Saved.Path(folder)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is missing", path)
	}
	hash, err := digest.File(path)
	if err != nil {
		return err
	}
	if hash != stored.Saved.Hash {
		return fmt.Errorf("%s has changed since the run", path)
	}
	restore := func(plugin *host.Plugin) (*model.Outline, error) {
		return plugin.Restore(path, setup.Job.dimension(Recalled(stored.Dimension)))
	}
	return lend(ctx, setup, 0, restore, use)
}
