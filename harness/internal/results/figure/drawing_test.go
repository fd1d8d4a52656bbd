package figure

import (
	"io"
	"path/filepath"
	"strings"
	"testing"
)

// Fonts are prepared once in a process, so no test of this package may write a PDF with text before this one.
func TestAPDFWithNoRoomForItsFontsIsAnError(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "absent")
	t.Setenv("TMPDIR", folder)
	err := Figure{Panels: []Panel{&Curves{Title: "errors"}}}.Whole().PDF(io.Discard)
	if err == nil || !strings.Contains(err.Error(), folder) || !strings.Contains(err.Error(), "set TMPDIR") {
		t.Errorf("the error is %v", err)
	}
}
