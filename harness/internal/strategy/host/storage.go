package host

import (
	"fmt"
	"path/filepath"

	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/shared/wire"
)

// Save has the plugin write the model of the last build to an empty file. The model must offer that.
func (p *Plugin) Save(path string) error {
	path, err := filepath.Abs(path) // The plugin runs in another folder.
	if err != nil {
		return err
	}
	_, err = p.storage.Save(p.ctx, &wire.SaveRequest{Path: path})
	return p.explain("Save", err)
}

// Restore takes the place of Build: the plugin reads the model that it once built to this dimension, and saved.
func (p *Plugin) Restore(path string, dimension int) (*model.Outline, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	reply, err := p.storage.Restore(p.ctx, &wire.RestoreRequest{Path: path, Dimension: int64(dimension)})
	if err != nil {
		return nil, p.explain("Restore", err)
	}
	outline, err := p.adopt(reply, dimension)
	if err != nil {
		return nil, fmt.Errorf("Restore: %w", err)
	}
	return outline, nil
}
