package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

var findPython = sync.OnceValue(func() string {
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if path, err := exec.LookPath(python); err == nil &&
			exec.Command(path, "-c", "import grpc, google.protobuf, scipy").Run() == nil {
			return path
		}
	}
	return ""
})

// withPython makes the user's python3 one that has what the SDK needs.
func (u *user) withPython() {
	u.Helper()
	need(u.T, findPython() != "", "Python with grpcio, protobuf and SciPy")
	u.write("python/python3", "#!/bin/sh\nexec '"+findPython()+"' \"$@\"\n")
	u.env = append(u.env, "PYTHONDONTWRITEBYTECODE=1", "PATH="+u.path("python")+":"+binDir()+":"+os.Getenv("PATH"))
}

// typed returns the shell blocks of a page as one script: those under a heading, or all if that is "".
func typed(page, heading string) (script string) {
	text := string(must(os.ReadFile(filepath.Join(checkout, page))))
	if heading != "" {
		_, text, _ = strings.Cut(text, "\n## "+heading+"\n")
		text, _, _ = strings.Cut(text, "\n## ")
	}
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(text, -1) {
		script += block[1]
	}
	return script
}

// follow runs what is under a heading of the tutorial.
func (u *user) follow(heading string) {
	u.Helper()
	u.env = append(u.env, "ROMBENCH="+checkout, "GOFLAGS="+os.Getenv("GOFLAGS")+" -buildvcs=false")
	script := typed("docs/tutorial.md", heading)
	if !fullSize {
		const shrink = "{ echo 'samples.count = 40'; sed 's/^s = .*/s = 4/; s/^mesh = .*/mesh = 16/' study.toml; } >small\n" +
			"mv small study.toml\n"
		script = strings.Replace(script, "rombench run", shrink+"rombench run", 1)
	}
	stdout, _ := u.start("sh", "-ec", script).wait(0)
	u.contains(stdout, "ok    cancellation")
}

func (u *user) besideTheBundledFour(dir, name string) {
	u.Helper()
	var names []string
	for _, row := range u.load(dir).Rows {
		if row.Status == record.OK {
			names = append(names, row.Plugin)
		}
	}
	for _, want := range []string{name, "taylor-apriori", "taylor-adaptive", "greedy", "piecewise"} {
		if !slices.Contains(names, want) {
			u.Errorf("no good row of %s among %v", want, names)
		}
	}
}

func TestTutorialInGo(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.follow("In Go")
	u.besideTheBundledFour("my-greedy/results/study", "my-greedy")
	if lines := strings.Count(u.read("my-greedy/main.go"), "\n"); lines >= 60 {
		t.Errorf("the strategy has %d lines", lines)
	}
	_, stderr := u.rombench(2, "plugin", "new", "my-greedy")
	u.contains(stderr, "already exists")
}

func TestTutorialInPython(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withPython()
	u.follow("In Python")
	u.besideTheBundledFour("my-pod/results/study", "my-pod")
}

func TestAPythonExceptionBecomesTheCause(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withPython()
	u.rombench(0, "plugin", "new", "mine", "--lang", "python", "--sdk", checkout)
	u.write("mine/strategy.py", strings.Replace(u.read("mine/strategy.py"), "task.draw(", "task.drew(", 1))
	row := u.run(1, tiny+"[[strategy]]\ncommand = ['python3', 'mine/strategy.py']\n").Rows[0]
	u.contains(row.Message, "AttributeError", "strategy.py\", line")
}

func TestPluginNewRefusesBadArguments(t *testing.T) {
	u := newUser(t)
	for args, want := range map[string]string{
		"../up":          "cannot name",
		"greedy":         "bundled",
		"x --lang pyton": `"python"`,
		"x --sdk .":      "not a rombench checkout",
	} {
		_, stderr := u.rombench(2, strings.Fields("plugin new "+args)...)
		u.contains(stderr, want)
	}
}
