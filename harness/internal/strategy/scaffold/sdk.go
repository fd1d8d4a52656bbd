package scaffold

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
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

// goModule gives the project the checkout's own requirements and sums, so that it builds at once.
func (p *project) goModule(checkout string) (command []string, err error) {
	header := "module rombench-" + p.Name + "\n"
	requirement := "\nrequire " + module + " v0.0.0\n"
	if checkout == "" {
		p.files["go.mod"] = []byte(header + "\ngo 1.26.0\n" + requirement)
		p.steps = append(p.steps, "go mod edit -replace "+module+"=/path/to/your/rombench/checkout", "go mod tidy")
	} else {
		mod, err := os.ReadFile(filepath.Join(checkout, "go.mod"))
		if err != nil {
			return nil, err
		}
		_, rest, _ := bytes.Cut(mod, []byte("\n"))
		p.files["go.mod"] = []byte(header + string(rest) + requirement + "\nreplace " + module + " => " + strconv.Quote(checkout) + "\n")
		if p.files["go.sum"], err = os.ReadFile(filepath.Join(checkout, "go.sum")); err != nil {
			return nil, err
		}
	}
	p.files[".gitignore"] = []byte("/rombench-" + p.Name + "\n/results/\n")
	p.steps = append(p.steps, "go test", "go build")
	return []string{"./rombench-" + p.Name}, nil
}

// python links the checkout's SDK into the project, where Python finds it
// without installing, and picks an interpreter that has what the SDK needs.
func (p *project) python(checkout string) (command []string) {
	needs, cure := "import grpc, google.protobuf, scipy", "python3 -m pip install grpcio protobuf scipy"
	if checkout == "" {
		needs, cure = "import rombench", "python3 -m pip install /path/to/your/rombench/checkout/shared/python"
	} else {
		p.links["rombench"] = filepath.Join(checkout, "shared", "python", "rombench")
	}
	interpreter := "python3"
	candidates := []string{interpreter, "/usr/bin/python3"}
	if i := slices.IndexFunc(candidates, func(python string) bool { return exec.Command(python, "-c", needs).Run() == nil }); i >= 0 {
		interpreter = candidates[i]
	} else {
		p.steps = append(p.steps, cure)
	}
	p.files[".gitignore"] = []byte("/rombench\n/results/\n__pycache__/\n")
	p.steps = append(p.steps, interpreter+" -m unittest")
	return []string{interpreter, "strategy.py"}
}
