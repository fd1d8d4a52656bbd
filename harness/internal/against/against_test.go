package against

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/study"
)

const (
	board  = "[[problem]]\nkind = 'checkerboard'\ns = 3\na_min = 0.1\nmesh = 8\n"
	solver = "[[problem]]\nparameters = [{ name = 'mu', range = [1, 2] }]\n"
	plugin = "[[strategy]]\ncommand = ['sh', 'mine/main']\n"
)

// A fixture is a repository with one commit, which holds the plugin.
type fixture struct {
	*testing.T
	dir string
}

func newFixture(t *testing.T) fixture {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("needs git")
	}
	f := fixture{t, resolved(t.TempDir())}
	t.Setenv("HOME", f.dir)
	t.Setenv("GIT_CONFIG_GLOBAL", filepath.Join(f.dir, ".gitconfig"))
	t.Setenv("ROMBENCH_CACHE", "")
	f.shell(`printf '[user]\nname = test\nemail = test@example.org\n[protocol "file"]\nallow = always\n' >.gitconfig; mkdir repo`)
	f.dir = filepath.Join(f.dir, "repo")
	f.shell("git init -q; mkdir mine; echo old >mine/main; commit")
	return f
}

// shell runs a script in the repository. The script may call commit, which commits everything.
func (f fixture) shell(script string) {
	f.Helper()
	cmd := exec.Command("sh", "-ec", "commit() { git add -A; git commit -qm change; }; "+script)
	cmd.Dir = f.dir
	cmd.Env = environ()
	if output, err := cmd.CombinedOutput(); err != nil {
		f.Fatalf("%s: %v\n%s", script, err, output)
	}
}

func (f fixture) try(text, build string) (*Pair, error) {
	f.Helper()
	s, err := study.Parse(filepath.Join(f.dir, "study.toml"), text)
	if err != nil {
		f.Fatal(err)
	}
	p, err := Prepare(f.Context(), Options{Dir: f.dir, Ref: "HEAD", Study: s, Build: build, Progress: io.Discard})
	if err == nil {
		f.Cleanup(p.Close)
	}
	return p, err
}

func (f fixture) prepare(text, build string) *Pair {
	f.Helper()
	p, err := f.try(text, build)
	if err != nil {
		f.Fatal(err)
	}
	return p
}

func (f fixture) refuses(text, want string) {
	f.Helper()
	if _, err := f.try(text, ""); err == nil || !strings.Contains(err.Error(), want) {
		f.Errorf("got %v, want an error with %q", err, want)
	}
}

// holds checks the line in a side's file. The line "" stands for no such file.
func (f fixture) holds(s *side, name, want string) {
	f.Helper()
	text, _ := os.ReadFile(s.at(filepath.Join(f.dir, name)))
	if got := strings.TrimSpace(string(text)); got != want {
		f.Errorf("%s has %q in %s, want %q", s.name, got, name, want)
	}
}

// addSubmodule commits the submodule lib, with one of its own. Each has a file that reads "old".
func (f fixture) addSubmodule() {
	f.Helper()
	f.shell(`(mkdir ../deep; cd ../deep; git init -q; echo old >file; commit)
		(mkdir ../lib; cd ../lib; git init -q; echo old >file; git submodule -q add "$HOME/deep" deep; commit)
		git submodule -q add "$HOME/lib" lib; git submodule -q update --init --recursive; commit`)
}

func TestBothSidesHaveTheWorkingTreesSolver(t *testing.T) {
	for _, keys := range []string{
		"command = ['true']\ndepends = ['src/code/']\n",
		"command = ['env', 'python3', '-um', 'code.solve']\n",
	} {
		f := newFixture(t)
		t.Setenv("PYTHONPATH", filepath.Join(f.dir, "src"))
		f.shell("mkdir -p src/code; echo old >src/code/kept; echo old >src/code/gone; echo '*.msh' >.gitignore; commit")
		f.shell("echo new >src/code/kept; rm src/code/gone; echo ignored >src/code/wing.msh; echo new >mine/main")
		p := f.prepare(solver+"name = 'mine'\n"+keys+plugin, "")
		for _, s := range p.sides() {
			f.holds(s, "src/code/kept", "new")
			f.holds(s, "src/code/gone", "")
			f.holds(s, "src/code/wing.msh", "ignored")
		}
		f.holds(p.base, "mine/main", "old")
	}
}

func TestBothSidesHaveTheSolverThatTheWorkingTreeBuilds(t *testing.T) {
	f := newFixture(t)
	f.shell("echo old >source; commit; echo new >source")
	p := f.prepare(solver+"command = ['sh', 'built']\n"+plugin, "cp source built")
	f.holds(p.base, "built", "new")
}

func TestAFolderOfBothSolverAndStrategyMustNotHaveChanged(t *testing.T) {
	f := newFixture(t)
	const text = solver + "command = ['true']\ndepends = ['mine']\n" + plugin
	if p := f.prepare(text, ""); len(p.own) != 1 {
		t.Errorf("the strategies under test are %v", p.own)
	}
	f.shell("echo new >mine/main")
	f.refuses(text, "both a problem and a strategy depend on it")
}

func TestBothSidesUseTheUsersCache(t *testing.T) {
	f := newFixture(t)
	for setting, want := range map[string]string{"": filepath.Join(f.dir, "rombench-cache"), "/elsewhere": "/elsewhere"} {
		t.Setenv("ROMBENCH_CACHE", setting)
		for _, s := range f.prepare(board+plugin, "").sides() {
			if !slices.Contains(s.environment(""), "ROMBENCH_CACHE="+want) {
				t.Errorf("%s keeps solutions in %s, want %s", s.name, s.cache, want)
			}
		}
	}
}

func TestTheBaseHasItsSubmodulesWhateverBecameOfThem(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	for name, change := range map[string]string{
		"edited":   "echo new >lib/file",
		"advanced": "cd lib; echo new >file; commit",
		"moved":    "git mv lib other",
		"removed":  "git rm -qf lib",
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			f.addSubmodule()
			f.shell(change)
			p := f.prepare(board+plugin, "")
			f.holds(p.base, "lib/file", "old")
			f.holds(p.base, "lib/deep/file", "old")
		})
	}
}

func TestASubmoduleIsEmptyInTheBaseOnlyIfItIsInTheWorkingTree(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	f := newFixture(t)
	f.addSubmodule()
	f.shell("git submodule -q deinit lib; rm -rf .git/modules")
	f.holds(f.prepare(board+plugin, "").base, "lib/file", "")
	f.shell("git rm -qf lib")
	f.refuses(board+plugin, "the base has the submodule lib")
}

func TestAHookOfGitsChangesNothing(t *testing.T) {
	f := newFixture(t)
	f.addSubmodule()
	f.shell("echo new >lib/file; cp .git/index ../index")
	t.Setenv("GIT_DIR", filepath.Join(f.dir, ".git"))
	t.Setenv("GIT_INDEX_FILE", ".git/index")
	p := f.prepare(board+plugin, `test -z "$GIT_DIR$GIT_INDEX_FILE"`)
	f.holds(p.base, "lib/file", "old")
	f.holds(p.now, "lib/file", "new")
	f.shell("cmp .git/index ../index")
}

func TestAFileInConflictIsCopiedOnce(t *testing.T) {
	f := newFixture(t)
	f.shell(`git checkout -qb other; echo theirs >mine/main; commit; git checkout -q -; echo ours >mine/main; commit
		git merge other || echo mended >mine/main`)
	f.holds(f.prepare(board+plugin, "").now, "mine/main", "mended")
}

func TestEachSideKeepsWhatItsStrategyDependsOn(t *testing.T) {
	f := newFixture(t)
	f.shell("mkdir lib; echo old >lib/module; echo '*.npy' >.gitignore; commit")
	f.shell("echo new >lib/module; echo ignored >lib/weights.npy; echo new >added.py")
	const text = board + plugin + "depends = ['lib', 'added.py']\n"
	p := f.prepare(text, "")
	f.holds(p.now, "lib/module", "new")
	f.holds(p.base, "lib/module", "old")
	f.holds(p.base, "added.py", "")
	for _, s := range p.sides() {
		f.holds(s, "lib/weights.npy", "ignored")
		if _, err := study.Load(s.at(p.file)); err != nil {
			t.Errorf("%s cannot read the study: %v", s.name, err)
		}
	}
	f.refuses(solver+"command = ['sh', 'lib/module']\n"+text, "both a problem and a strategy depend on it")
}
