package process

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Executable returns the absolute path of a file that can be run, or "".
func Executable(path string) string {
	path, err := filepath.Abs(path)
	if err == nil {
		_, err = exec.LookPath(path)
	}
	if err != nil {
		return ""
	}
	return path
}

// Locate returns the absolute path of the first word of a command, which is on PATH or relative to dir.
func Locate(word, dir string) (string, error) {
	if !strings.Contains(word, "/") {
		if found, err := exec.LookPath(word); err == nil {
			return Executable(found), nil
		}
	}
	program := word
	if !filepath.IsAbs(program) {
		program = filepath.Join(dir, program)
	}
	if path := Executable(program); path != "" {
		return path, nil
	}
	cure := "build it first, or correct the path"
	if _, err := os.Stat(program); err == nil {
		cure = "make it executable with chmod +x, or name its interpreter first"
	} else if strings.Contains(word, " ") {
		cure = `give each word on its own, as in ["python3", "mine.py"]`
	}
	return "", fmt.Errorf("cannot run %q; %s", word, cure)
}
