package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// gitUser is a user with git, and a TMPDIR of their own.
func gitUser(t *testing.T) *user {
	u := newUser(t)
	_, err := exec.LookPath("git")
	need(t, err == nil, "git")
	u.write("gitconfig", "[user]\nname = test\nemail = test@example.org\n[protocol \"file\"]\nallow = always\n")
	u.write("tmp/keep", "")
	// If a hook runs the tests, git's variables name the real repository.
	u.env = slices.DeleteFunc(u.env, func(setting string) bool { return strings.HasPrefix(setting, "GIT_") })
	u.env = append(u.env, "GIT_CONFIG_GLOBAL="+u.path("gitconfig"), "TMPDIR="+u.path("tmp"))
	return u
}

func (u *user) shell(script string) string {
	u.Helper()
	stdout, _ := u.start("sh", "-ec", script).wait(0)
	return stdout
}

// commit puts the user in a folder, and commits what that has.
func (u *user) commit(dir string) {
	u.Helper()
	u.dir = u.path(dir)
	u.shell("git init -q; git add .; git commit -qm start --allow-empty")
}

// against runs one round, and demands that it leaves no trace but its results.
func (u *user) against(status int, args ...string) (verdict, stderr string) {
	u.Helper()
	const state = `cd "$(git rev-parse --show-toplevel)"; find . -name results -prune -o -type f -exec cksum {} + -o -type l ` +
		`-print; ls "$TMPDIR"`
	before := u.shell(state)
	verdict, stderr = u.rombench(status, append([]string{"against", "--repeats", "1"}, args...)...)
	if after := u.shell(state); after != before {
		u.Errorf("before:\n%s\nafter:\n%s", before, after)
	}
	return verdict, stderr
}

// edit replaces the matches of a pattern in a file.
func (u *user) edit(name, pattern, replacement string) {
	u.Helper()
	text := u.read(name)
	if !regexp.MustCompile(pattern).MatchString(text) {
		u.Fatalf("%s has no %s", name, pattern)
	}
	u.write(name, regexp.MustCompile(pattern).ReplaceAllString(text, replacement))
}

func TestAgainstJudgesAScaffoldedPlugin(t *testing.T) {
	slow(t)
	for language, c := range map[string]struct{ build, file, pattern, extraVector string }{
		"go": {
			"go build", "main.go", `(?m)^.*model.* := subspace.New.*$`, "$0\nmodel.Add(ctx, append([]float64{1}, " +
				"make([]float64, task.Problem.Unknowns()-1)...))",
		},
		"python": {"", "strategy.py", `(?m)^( +)modes, .*$`, "$0\n${1}modes = modes[[-1, *range(len(modes) - 1)]]"},
	} {
		t.Run(language, func(t *testing.T) {
			u := gitUser(t)
			if language == "python" {
				u.withPython()
			}
			u.rombench(0, "plugin", "new", "mine", "--lang", language, "--sdk", checkout)
			u.commit("mine")
			if ours := string(must(os.ReadFile(filepath.Join(checkout,
				".github/workflows/comment.yml")))); u.read(".github/workflows/comment.yml") != ours {
				t.Error("the workflow that holds the write token is not ours")
			}
			u.contains(u.read(".github/workflows/bench.yml"), "permissions:\n  contents: read\n", "rombench against HEAD^1")
			u.write("study.toml", "diagnostics = false\n"+tiny+
				regexp.MustCompile(`(?s)\[\[strategy.*?\n\n`).FindString(u.read("study.toml"))+bystander)

			verdict, _ := u.against(0, "HEAD", "--build", c.build)
			u.contains(verdict, "Errors and sizes are no worse", "1 row compared", "Not under test", "taylor-adaptive")
			if strings.Contains(verdict, "truth time") {
				t.Errorf("the truth solver, which is the same on both sides, is judged:\n%s", verdict)
			}
			u.edit(c.file, c.pattern, c.extraVector)
			verdict, _ = u.against(1, "HEAD", "--build", c.build)
			u.contains(verdict, "## rombench: Regression", "| dimension ", " +1 |")
		})
	}
}

// script is a plugin that stands for a bundled one.
func script(plugin string) string { return "#!/bin/sh\nexec rombench-" + plugin + "\n" }

func TestAgainstRefusesWhatItCannotJudge(t *testing.T) {
	const installed, local = "plugin = 'mine'", "command = ['./rombench-mine']"
	for want, c := range map[string]struct{ strategy, args, change string }{
		"the same installed plugins (mine)":       {installed, "HEAD", ""},
		"/repo/rombench-mine, and so always pass": {local, "HEAD", "cp source rombench-mine"},
		"HEAD, has no such plugin as mine":        {installed, "HEAD --build ./make", "echo 'cp source rombench-mine' >make"},
		"has no such plugin as new":               {"command = ['sh', 'new']", "HEAD", "cp source new"},
		"the working tree has no such plugin":     {"command = ['sh', 'source']", "HEAD", "rm source"},
		"the base, HEAD, does not build":          {local, "HEAD --build ./new", "cp make new"},
		"the working tree does not build":         {local, "HEAD --build ./make", "echo 'exit 3' >make"},
		"neither side has a model":                {"command = ['sh', 'make']", "HEAD", ""},
		"cannot run the study":                    {"command = ['./source']\noptions.typo = 1", "HEAD", ""},
		`"nowhere" is no commit`:                  {local, "nowhere", ""},
		"--alpha must be":                         {local, "HEAD --alpha 2", ""},
	} {
		t.Run("", func(t *testing.T) {
			u := gitUser(t)
			u.write("installed/rombench-mine", script("greedy"))
			u.env = append(u.env, "ROMBENCH_PLUGINS="+u.path("installed"))
			u.write("repo/source", script("greedy"))
			u.write("repo/make", "true\n")
			u.write("repo/.gitignore", "rombench-*\n")
			u.commit("repo")
			u.write("study.toml", tiny+"[[strategy]]\n"+c.strategy+"\n")
			u.shell(c.change)
			_, stderr := u.against(2, strings.Fields(c.args)...)
			u.contains(stderr, want)
		})
	}
}

// The plugin is in a subfolder and a submodule, its build reaches outside the repository, and the base knows neither
// the study nor its data.
func TestAgainstKeepsTheMeaningOfRelativePaths(t *testing.T) {
	slow(t)
	u := gitUser(t)
	u.write("tools/build", "rm -rf out; mkdir out; cp inner/source out/rombench-mine")
	u.write("inner/source", script("greedy"))
	u.write("a repo/mine/.gitignore", "out\ndata\n")
	u.commit("inner")
	u.commit("../a repo")
	u.shell("git submodule -q add \"$PWD/../inner\" mine/inner; git commit -qm inner")
	u.dir = u.path("mine")
	u.write("out/rombench-mine", "#!/bin/sh\nexit 1 # stale\n")
	u.write("inner/source", script("taylor-apriori"))
	u.write("data/A.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 2\n2 2 3\n")
	u.write("B.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n1 1 1\n")
	u.write("../../f.txt", "1\n2\n")
	u.write("mine.toml", "[samples]\ncount = 9\n[[problem]]\nkind = 'matrices'\nconstant = 'data/A.mtx'\nrhs = '../../f.txt'\n"+
		"terms = [{ matrix = 'B.mtx', range = [-1, 1] }]\n"+strategy("mine", ""))
	u.against(1, "HEAD", "mine.toml", "--build", "../../tools/build")
	if before, after := u.load("results/against/old"), u.load("results/against/new"); before.Rows[0].Plugin != "greedy" ||
		after.Rows[0].Plugin != "taylor-apriori" ||
		after.Study.Path != must(filepath.EvalSymlinks(u.path("mine.toml"))) {
		t.Errorf("%s against %s, in %s", after.Rows[0].Plugin, before.Rows[0].Plugin, after.Study.Path)
	}
}

func TestAgainstGivesEachSideItsOwnPythonPath(t *testing.T) {
	slow(t)
	u := gitUser(t)
	u.write("repo/study.toml", tiny+"[[strategy]]\ncommand = ['sh', 'main']\n")
	u.write("repo/main", `. "$PYTHONPATH/module"`)
	u.write("repo/src/module", script("taylor-adaptive"))
	u.commit("repo")
	u.write("src/module", "exit 1")
	u.env = append(u.env, "PYTHONPATH="+u.path("src"))
	verdict, _ := u.against(1, "HEAD")
	u.contains(verdict, "Regression in 1", "1 of 1 rows failed")
}

func TestAgainstLeavesNothingWhenItIsKilled(t *testing.T) {
	u := gitUser(t)
	u.write("repo/study.toml", tiny+bystander)
	u.commit("repo")
	j := u.start("rombench", "against", "HEAD", "--build", `touch "$TMPDIR/../building"; sleep 600`)
	u.eventually("the build has begun", u.has("../building"))
	_ = j.cmd.Process.Signal(syscall.SIGKILL)
	j.wait(-1)
	u.eventually("the copies are gone", func() bool { return len(must(os.ReadDir(u.path("../tmp")))) == 1 })
}

// This test makes a repository of the sources, and then changes the harness and a plugin in it.
func TestBenchScriptComparesEachSidesOwnBuild(t *testing.T) {
	slow(t)
	need(t, builtWith("-trimpath"), "GOFLAGS=-trimpath and CGO_ENABLED=0, as in bench.sh, which would otherwise compile every "+
		"library again")
	u := gitUser(t)
	for _, name := range sources() {
		u.write("repo/"+name, string(must(os.ReadFile(filepath.Join(checkout, name)))))
	}
	u.commit("repo")
	u.dir = filepath.Dir(u.dir)
	u.write("study.toml", tiny+bystander+strategy("greedy", ""))
	u.edit("repo/plugins/greedy/cmd/rombench-greedy/main.go", `func main\(\) {`, `$0 panic("changed");`)
	u.edit("repo/harness/cmd/rombench/main.go", `func main\(\) {`, `$0 _ = os.WriteFile("ran-"+os.Args[1], nil, 0o644);`)
	stdout, _ := u.start("repo/bench.sh", "--against", "HEAD", "--repeats", "2", "study.toml", "--alpha=0.05").wait(1)
	regressions, _, _ := strings.Cut(stdout, "<details>")
	u.contains(regressions, "## rombench: Regression in 1 ", "| greedy", "too few repeats to judge times at p &lt; 0.05")
	if strings.Contains(regressions, "taylor") {
		t.Errorf("a bystander is blamed:\n%s", stdout)
	}
	if !u.has("ran-run")() || len(u.load("results/against/old").Rows[0].OfflineSeconds) != 2 {
		t.Error("the repeats are not pooled, or the working tree's rombench measured nothing")
	}
}

// The solver's folder has changed since the base, and the plugin has not.
func TestAgainstSolvesEachPointOnceInTheUsersCache(t *testing.T) {
	slow(t)
	u := gitUser(t)
	u.write("repo/main", script("pod-rbf"))
	u.write("repo/solve", `echo "$1" >>"$TMPDIR/../calls"; awk -F, -f code/field.awk "$1" >"$2"`)
	u.write("repo/code/field.awk", "NR > 1 { print 1, $1, 2 * $1 }")
	u.write("repo/study.toml", "diagnostics = false\n[samples]\ncount = 12\n"+
		"[[problem]]\ncommand = ['sh', 'solve']\ndepends = ['code']\nparameters = [{ name = 'mu', range = [1, 2] }]\n"+
		"[[strategy]]\ncommand = ['sh', 'main']\ndepends = ['added']\noptions.snapshots = 20\n")
	u.commit("repo")
	u.write("added", "a file that the base lacks")
	u.write("code/field.awk", "NR > 1 { print 1, $1, sin(9 * $1) }")
	u.rombench(0, "run", "study.toml", "--repeats", "1")
	calls := u.read("../calls")
	verdict, _ := u.rombench(0, "against", "HEAD", "--repeats", "1")
	u.contains(verdict, "Errors and sizes are no worse", "1 row compared")
	if now := u.read("../calls"); now != calls {
		t.Errorf("the solver was called again:\n%s", strings.TrimPrefix(now, calls))
	}
}
