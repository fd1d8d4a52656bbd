package host

import (
	"errors"
	"os"

	"github.com/rombench/rombench/shared/wire"
)

// openWindow has no sealed memory to offer on macOS, so vectors travel as chunks.
func openWindow(int) (*os.File, *wire.Window, error) { return nil, nil, errors.ErrUnsupported }
