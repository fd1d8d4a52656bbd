package scaffold

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

// buildFiles lists the files that Go needs to build the commands of a checkout.
func buildFiles(t *testing.T, checkout string) []string {
	t.Helper()
	const format = `{{.ImportPath}} {{.GoFiles}} {{.SFiles}} {{.HFiles}} {{.EmbedFiles}}`
	cmd := exec.Command("go", "list", "-deps", "-f", format, "./harness/cmd/...", "./plugins/...", "./shared/...")
	cmd.Dir = checkout
	cmd.Env = append(os.Environ(), "GOPROXY=off")
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return strings.Split(string(output), "\n")
}

func TestAProjectCarriesAllThatBuildsRombench(t *testing.T) {
	checkout := must(filepath.Abs("../../../.."))
	t.Chdir(t.TempDir())
	must(New("mine", Kind{Language: "go"}, checkout))
	got := buildFiles(t, filepath.Join("mine", carried))
	for _, want := range buildFiles(t, checkout) {
		if !slices.Contains(got, want) {
			t.Errorf("the copy lacks some of %s", want)
		}
	}
}

func TestAProjectTakesOnlyTheSourcesOfItsCheckout(t *testing.T) {
	checkout := t.TempDir()
	for name, text := range map[string]string{
		"LICENSE": "", "go.mod": "module " + module + "\n", "go.sum": "", "harness/a.go": "", "plugins/a.go": "",
		"fem/a.go":                           "never committed",
		"shared/python/rombench/__init__.py": "",
		".git/config":                        "url = https://me:private@example.org/rombench",
		"notes.py":                           "private",
		"fem/mesh.npy":                       "private",
		"harness/.env":                       "private",
		"plugins/other/go.mod":               "private",
		"plugins/other/main.go":              "private",
		"shared/python/env/pyvenv.cfg":       "private",
		"shared/python/env/site.py":          "private",
	} {
		write(t, filepath.Join(checkout, name), text)
	}
	for language, sdk := range map[string]string{"go": carried + "/fem/a.go", "python": "rombench/__init__.py"} {
		t.Chdir(t.TempDir())
		must(New("mine", Kind{Language: language}, checkout))
		if err := os.Rename("mine", "moved"); err != nil {
			t.Fatal(err)
		}
		if target, err := filepath.EvalSymlinks(filepath.Join("moved", sdk)); err != nil || filepath.IsAbs(target) {
			t.Errorf("the SDK for %s is not in the project: %s, %v", language, target, err)
		}
		if text := must(os.ReadFile("moved/" + carried + "/fem/a.go")); string(text) != "never committed" {
			t.Errorf("a source reads %q", text)
		}
		err := filepath.WalkDir("moved", func(path string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.Type().IsRegular() {
				return err
			}
			text := string(must(os.ReadFile(path)))
			if strings.Contains(text, "private") || strings.Contains(text, checkout) {
				t.Errorf("%s gives away %q", path, text)
			}
			if filepath.Ext(path) == ".yml" &&
				(strings.Contains(text, "rombench/rombench") || strings.Contains(text, " repository:")) {
				t.Errorf("%s fetches another repository", path)
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}

func TestGoNeverDownloadsTheSDKEvenWithoutACheckout(t *testing.T) {
	p := &project{Name: "mine", files: map[string][]byte{}}
	p.goModule()
	if text := string(p.files["go.mod"]); !strings.Contains(text, "\nreplace "+module+" => ./"+carried+"\n") {
		t.Errorf("go.mod reads:\n%s", text)
	}
}
