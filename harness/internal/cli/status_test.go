package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestOutputThatIsLostFailsTheCommand(t *testing.T) {
	var stderr strings.Builder
	status := Main([]string{"problem", "list"}, fullDisk{}, &stderr)
	if status != exitFailed || !strings.Contains(stderr.String(), "no space left") {
		t.Errorf("status %d: %s", status, &stderr)
	}
}

func TestAFailureOfGitIsNoRegression(t *testing.T) {
	// This git finds the repository and the commit, and can do nothing else.
	const broken = "#!/bin/sh\n[ \"$1\" = rev-parse ] && pwd && exit\necho 'fatal: bad object' >&2\nexit 128\n"
	dir := t.TempDir()
	err := errors.Join(os.WriteFile(filepath.Join(dir, "git"), []byte(broken), 0o755), os.Mkdir(filepath.Join(dir, ".git"),
		0o755))
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	var stderr strings.Builder
	status := Main([]string{"against", "HEAD", "--in", dir}, io.Discard, &stderr)
	if status != exitUsage || !strings.Contains(stderr.String(), "bad object") {
		t.Errorf("status %d: %s", status, &stderr)
	}
}
