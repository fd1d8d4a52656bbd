// Package python runs the small embedded scripts that read the formats for which Go has no reader.
package python

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// Variable is the environment variable that names the Python to use.
const Variable = "ROMBENCH_PYTHON"

// lacksModule is the exit status of a Python that cannot import a script's module.
const lacksModule = 3

// launcher runs a script, which is its first argument, once the module that is its second has been imported.
// It takes the current folder off the search path, where a user's file could pass for a module.
const launcher = `import sys
sys.path[:] = [folder for folder in sys.path if folder]
source, module = sys.argv.pop(1), sys.argv.pop(1)
try:
    __import__(module)
except ImportError as error:
    print(error, file=sys.stderr)
    sys.exit(3)
exec(compile(source, "<rombench>", "exec"))
`

// A Converter is a script that rewrites a user's file in a format that the harness reads itself.
//
// The script's arguments are the user's file, the file to write, and any others that Convert is given.
// It refuses a file by ending with status 1, and with the reason and the cure as the last line of its standard error.
type Converter struct {
	Source string
	Module string // the module that it needs, such as "meshio"
	Debian string // the package that has the module
}

// Convert runs the script on a file of the named format, and hands what it wrote to read.
func (c Converter) Convert(path, format string, read func(io.Reader) error, args ...string) error {
	folder, err := os.MkdirTemp("", "rombench-convert-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	converted := filepath.Join(folder, "converted")

	interpreter := cmp.Or(os.Getenv(Variable), "python3")
	var complaints bytes.Buffer
	cmd := exec.Command(interpreter, append([]string{"-c", launcher, c.Source, c.Module, path, converted}, args...)...)
	cmd.Stderr = &complaints
	if err := cmd.Run(); err != nil {
		return c.explain(input.Place{File: path}, format, interpreter, err, lastLine(complaints.String()))
	}

	file, err := os.Open(converted)
	if err != nil {
		return input.Place{File: path}.Errorf("%s ended without converting the file; set %s to a Python 3 that has %s",
			interpreter, Variable, c.Module)
	}
	defer file.Close()
	return read(file)
}

// explain words the failure of a script.
func (c Converter) explain(file input.Place, format, interpreter string, err error, complaint string) error {
	exit, started := errors.AsType[*exec.ExitError](err)
	switch {
	case !started:
		complaint = "cannot be started (" + err.Error() + ")"
	case exit.ExitCode() == lacksModule:
		complaint = "cannot import it (" + complaint + ")"
	default:
		return file.Errorf("%s", cmp.Or(complaint, interpreter+" failed to read the file: "+err.Error()))
	}
	return file.Errorf("reading %s needs the Python package %s, and %s %s; install it (on Debian, %s), or set %s to a Python that has it",
		format, c.Module, interpreter, complaint, c.Debian, Variable)
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
