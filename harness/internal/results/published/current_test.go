package published

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/leaderboard"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/study"
)

var update = flag.Bool("update", false, "make the carried rows and the README's table again, and record a new version of a study")

const (
	root    = "../../../../"
	results = Results(root + "results")
)

// firstTable matches the lines of a table of problems.
var firstTable = regexp.MustCompile(`(?m)^\| problem .*\n(\|.*\n)+`)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func slow(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("this test is slow")
	}
}

func read(name string) string { return string(must(os.ReadFile(name))) }

func write(t *testing.T, name string, data []byte) {
	t.Helper()
	if err := os.WriteFile(name, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestAllThatDerivesFromThePublishedRunsIsCurrent(t *testing.T) {
	slow(t)
	runs := must(results.Read())
	var board, overview strings.Builder
	methods := []string{"greedy", "pod", "piecewise-adaptive", "quadratic", "pod-rbf", "opinf"}
	if err := errors.Join(leaderboard.Markdown(&board, runs), leaderboard.Overview(runs, methods).Markdown(&overview)); err != nil {
		t.Fatal(err)
	}
	if *update {
		write(t, root+"README.md", []byte(firstTable.ReplaceAllLiteralString(read(root+"README.md"), overview.String())))
	}
	// The last digits of a drawing may differ between processors, so only its words are compared.
	words := func(svg string) string {
		return strings.Join(regexp.MustCompile(`>[^<]+</text>`).FindAllString(svg, -1), "")
	}
	current := map[string]bool{
		"README.md":             firstTable.FindString(read(root+"README.md")) == overview.String(),
		leaderboard.File:        read(root+"results/"+leaderboard.File) == board.String(),
		leaderboard.PictureFile: words(read(root+"results/"+leaderboard.PictureFile)) == words(leaderboard.Picture(runs).Whole().SVG()),
	}
	for _, run := range runs {
		current[carriedFile(run.Study.Name)] = isCarried(t, run)
	}
	for file, ok := range current {
		if !ok {
			t.Errorf("%s is not of the published runs; run results/renew", file)
		}
	}
}

// stored returns the text of a run's record.
func stored(t *testing.T, run *record.Run) []byte {
	t.Helper()
	folder := must(output.Open(t.TempDir()))
	defer folder.Close()
	must(0, record.Save(folder, record.File, run))
	return []byte(read(filepath.Join(folder.Path, record.File)))
}

// isCarried reports whether the command carries a run, and with -update sees to it.
func isCarried(t *testing.T, run *record.Run) bool {
	t.Helper()
	want := stored(t, run)
	// The carried text is read and written again, so that a field which records gain later does not outdate it.
	if got, err := For(&study.Study{Published: study.Published{Name: run.Study.Name}}); err == nil {
		if bytes.Equal(stored(t, got), want) {
			return true
		}
	}
	if *update {
		var packed bytes.Buffer
		packer := must(gzip.NewWriterLevel(&packed, gzip.BestCompression))
		must(packer.Write(want))
		must(0, packer.Close())
		write(t, carriedFile(run.Study.Name), packed.Bytes())
	}
	return *update
}

func TestThePublishedRunsAreOfTodaysStudiesAndNameNoPath(t *testing.T) {
	slow(t)
	unpublished := map[string]int{}
	for _, name := range study.BuiltIn() {
		if version := must(study.Load(name)).Version; version > 0 {
			unpublished[name] = version
		}
	}
	for _, run := range must(results.Runs()) {
		if version := cmp.Or(run.Study.Version, 1); version != unpublished[run.Study.Name] {
			t.Errorf("the published run of %s is of version %d; run results/renew %[1]s", run.Study.Name, version)
		}
		if len(run.Rows) < run.Planned || run.Failures() > 0 {
			t.Errorf("the published run of %s is incomplete", run.Study.Name)
		}
		delete(unpublished, run.Study.Name)
	}
	for name := range unpublished {
		t.Errorf("%s has a version, but no published run", name)
	}
	absolute := regexp.MustCompile(`"(path|with_folder)":|[ '=]/\w+/`)
	for _, pattern := range []string{".", "published-*", "entries/*/*"} {
		for _, file := range results.glob(pattern) {
			if path := absolute.FindString(read(file)); path != "" {
				t.Errorf("%s has a path of the machine that made it, at %s", file, path)
			}
		}
	}
}
