package solver

import (
	"embed"
	"errors"
	"io/fs"
	"os"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

//go:embed scaffold/solve.py scaffold/study.toml
var scaffold embed.FS

// Scaffold writes a small solver and its study to the new folder dir.
func Scaffold(dir string) error {
	if strings.TrimSpace(dir) == "" {
		return input.Errorf("the folder needs a name, such as my-problem")
	}
	if err := os.Mkdir(dir, 0o755); errors.Is(err, fs.ErrExist) {
		return input.Errorf("%s already exists; choose another name, or move it away", dir)
	} else if err != nil {
		return input.Errorf("cannot make the folder %s (%v); choose another name", dir, errors.Unwrap(err))
	}
	files, err := fs.Sub(scaffold, "scaffold")
	if err == nil {
		err = os.CopyFS(dir, files)
	}
	if err != nil {
		return errors.Join(err, os.RemoveAll(dir))
	}
	return nil
}
