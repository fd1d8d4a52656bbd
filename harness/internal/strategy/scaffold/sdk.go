package scaffold

import (
	"bytes"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

const module = "github.com/rombench/rombench"

func isCheckout(dir string) bool {
	text, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	return err == nil && slices.Equal(firstWords(text), []string{"module", module})
}

func firstWords(text []byte) []string {
	line, _, _ := bytes.Cut(text, []byte("\n"))
	return strings.Fields(string(line))
}

// findCheckout returns the absolute path of the given checkout. With none given,
// it looks above the current folder, this program and its sources, and may return "".
func findCheckout(given string) (string, error) {
	if given != "" {
		if !isCheckout(given) {
			return "", input.Errorf("--sdk %s is not a rombench checkout; name the folder that has its go.mod", given)
		}
		return filepath.Abs(given)
	}
	here, _ := os.Getwd()
	self, _ := os.Executable()
	_, source, _, _ := runtime.Caller(0)
	for _, dir := range []string{here, self, source} {
		for ; filepath.IsAbs(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if isCheckout(dir) {
				return dir, nil
			}
		}
	}
	return "", nil
}

// goModule gives the project the requirements and sums of its copy of rombench, so that it builds at once.
// The replacement is there even if the copy is not yet, since Go would otherwise download whatever has the module's path.
func (p *project) goModule() (command []string) {
	_, requirements, found := strings.Cut(string(p.files[path.Join(carried, "go.mod")]), "\n")
	if found {
		p.files["go.sum"] = p.files[path.Join(carried, "go.sum")]
	} else {
		requirements = "\ngo 1.26.0\n"
		p.steps = append(p.steps, "go mod tidy")
	}
	p.files["go.mod"] = []byte("module rombench-" + p.Name + "\n" + requirements +
		"\nrequire " + module + " v0.0.0\n" +
		"\n// Keep this line. The module's path is only a name, and what Go would download from there is not rombench.\n" +
		"replace " + module + " => ./" + carried + "\n")
	p.files[".gitignore"] = []byte("/rombench-" + p.Name + "\n/results/\n")
	p.steps = append(p.steps, "go test", "go build")
	return []string{"./rombench-" + p.Name}
}

// python links the carried SDK beside the strategy, where Python finds it
// without installing, and picks an interpreter that has what the SDK needs.
func (p *project) python() (command []string) {
	p.links["rombench"] = path.Join(carried, "shared/python/rombench")
	suffices := func(python string) bool {
		return exec.Command(python, "-c", "import grpc, google.protobuf, scipy").Run() == nil
	}
	interpreter := "python3"
	candidates := []string{interpreter, "/usr/bin/python3"}
	if i := slices.IndexFunc(candidates, suffices); i >= 0 {
		interpreter = candidates[i]
	} else {
		p.steps = append(p.steps, "python3 -m pip install grpcio protobuf scipy")
	}
	p.files[".gitignore"] = []byte("/results/\n__pycache__/\n")
	p.steps = append(p.steps, interpreter+" -m unittest")
	return []string{interpreter, "strategy.py"}
}
