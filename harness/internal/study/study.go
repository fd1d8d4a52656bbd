// Package study reads study files: which problems to solve, with which
// strategies, on which samples. docs/studies.md is the reference.
package study

import (
	"cmp"
	"embed"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/points"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/kinds"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Limits of a study.
const (
	MaxRows    = 10_000
	MaxRepeats = 1000
	maxFile    = 1 << 20
)

// Study is a study file with its sweeps expanded and its defaults filled in.
type Study struct {
	Name    string // of the file without its extension, or of the built-in study
	File    string // as messages call it
	Dir     string // that its paths are relative to
	Source  string
	BuiltIn bool
	// Version changes whenever the problems, the samples or the goals do. It is 0 if the study has none.
	Version   int
	Published Published
	// With has the commands that Enter was given, and WithDir the folder that they start in.
	With    []string
	WithDir string

	Sweeps       [4]Sweep      // in the order of the fields of a goal
	Goals        []record.Goal // their product
	Relative     bool
	MaxDimension int
	Repeats      int
	Timeout      time.Duration // for one row
	MemoryLimit  uint64        // for one plugin, in bytes; 0 leaves it to the machine
	Diagnostics  bool
	Samples      problem.Samples
	Problems     []problem.Spec
	Strategies   []Strategy
	Estimate     Estimate
}

// Estimate holds the settings of state estimation.
type Estimate struct {
	problem.Sensors
	Given bool    // whether the study has the section
	Noise float64 // relative to the RMS of the readings
}

var topKeys = []string{
	"error", "tolerance", "dimension", "max_snapshots", "max_dimension", "repeats", "timeout", "memory_limit",
	"training_seed", "diagnostics", "samples", "problem", "strategy", "estimate", "version", "published",
}

//go:embed builtin/*.toml
var builtIn embed.FS

// BuiltIn lists the names of the built-in studies.
func BuiltIn() []string {
	var names []string
	files, _ := builtIn.ReadDir("builtin") // it is embedded, so it is there
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file.Name(), ".toml"))
	}
	return names
}

// Load reads the built-in study of that name, or else the file.
func Load(name string) (*Study, error) {
	if slices.Contains(BuiltIn(), name) {
		text, err := builtIn.ReadFile(path.Join("builtin", name+".toml"))
		if err != nil {
			return nil, err
		}
		return Parse(name, string(text))
	}
	if _, err := os.Stat(name); os.IsNotExist(err) && filepath.Base(name) == name && filepath.Ext(name) == "" {
		return nil, input.Errorf("%q is neither a file nor a built-in study; %s", name, input.Suggest(name, BuiltIn()))
	}
	text, err := input.ReadText(name, maxFile)
	if err != nil {
		return nil, err
	}
	return Parse(name, text)
}

// Parse reads the text of the study that Load knows by that name.
func Parse(name, text string) (*Study, error) {
	base := filepath.Base(name)
	return read(&Study{
		Name: strings.TrimSuffix(base, filepath.Ext(base)), File: name, Dir: filepath.Dir(name), Source: text,
		BuiltIn: slices.Contains(BuiltIn(), name),
	})
}

// Recall reads the text that a run recorded, as if it were still in its file, or else in the
// working folder. It reports whether that file now has another text.
func Recall(r record.Study) (s *Study, edited bool, err error) {
	now, unreadable := input.ReadText(r.Path, maxFile)
	s, err = Parse(cmp.Or(r.Path, r.Name), r.Source)
	if err == nil {
		err = s.Enter(r.With, r.WithDir)
	}
	return s, unreadable == nil && now != r.Source, err
}

func read(s *Study) (*Study, error) {
	root, err := document.Parse(s.File, s.Source)
	if err != nil {
		return nil, err
	}
	r := &document.Reader{Dir: s.Dir, Top: topKeys}
	r.Only(root, topKeys...)
	readGoals(r, root, s)
	s.Repeats = int(r.Number(root, "repeats", 1, document.Whole(1, MaxRepeats)))
	s.Version = int(r.Number(root, "version", 0, document.Whole(1, 1e9)))
	s.Published = readPublished(r, root)
	s.Diagnostics = r.Flag(root, "diagnostics", true)
	s.Timeout = r.Duration(root, "timeout", 10*time.Minute)
	s.MemoryLimit = memoryLimit(r, root)
	s.Samples = samples(r, r.Get(root, "samples", document.Table))
	s.Estimate = estimate(r, r.Get(root, "estimate", document.Table))
	for _, t := range r.Tables(root, "problem") {
		s.Problems = append(s.Problems, kinds.Read(r, t)...)
		limitRows(r, t, s)
	}
	for _, t := range r.Tables(root, "strategy") {
		s.Strategies = append(s.Strategies, strategies(r, t)...)
		limitRows(r, t, s)
	}
	if len(s.Problems) == 0 {
		r.Fail(root, `the study has no problem; add a line [[problem]] and below it kind = %q`, kinds.All[0].Name)
	}
	seen := map[string]input.Place{}
	for _, p := range s.Problems {
		if first, twice := seen[p.Name]; twice && r.Err == nil {
			r.Err = p.Errorf("problem %q is already given at line %d; remove one, or set a different name", p.Name, first.Line)
		}
		seen[p.Name] = p.Place
	}
	return s, r.Err
}

func limitRows(r *document.Reader, at *document.Value, s *Study) {
	if len(s.Goals)*len(s.Problems)*max(1, len(s.Strategies)) > MaxRows {
		r.Fail(at, "the study has more than the limit of %d rows; split it", MaxRows)
	}
}

func memoryLimit(r *document.Reader, root *document.Value) uint64 {
	v := root.Field("memory_limit")
	if v == nil {
		return 0
	}
	// The parser would drop a comma, and so read "1,5GB" as 15.
	bytes, err := humanize.ParseBytes(strings.ReplaceAll(v.Text, ",", "?"))
	if err != nil || bytes < 1e6 {
		r.Fail(v, `memory_limit must be a size of 1MB or more with a unit, in quotes, such as "500MB" or "1.5GiB"`)
	}
	return bytes
}

func samples(r *document.Reader, t *document.Value) problem.Samples {
	r.Only(t, "count", "seed", "generator", "file")
	if file := r.Source(t, "file"); file != nil {
		r.Excludes(t, "file", "count", "seed", "generator")
		return problem.Samples{File: file, Cache: new(points.Cache)}
	}
	return problem.Samples{
		Count:     int(r.Number(t, "count", 1000, document.Whole(1, problem.MaxSamples))),
		Seed:      uint32(r.Number(t, "seed", 515, document.Seed)),
		Generator: r.Choice(t, "generator", "libstdc++", "numpy"),
	}
}

func estimate(r *document.Reader, t *document.Value) Estimate {
	r.Only(t, "sensors", "seed", "lambda", "noise", "functionals")
	functionals := r.Sources(t, "functionals")
	if functionals != nil {
		r.Excludes(t, "functionals", "sensors", "lambda")
	}
	return Estimate{Given: t != nil, Sensors: problem.Sensors{
		Functionals: functionals,
		Count:       int(r.Number(t, "sensors", 20, document.Whole(1, 300))),
		Seed:        uint32(r.Number(t, "seed", 515, document.Seed)),
		Lambda:      r.Number(t, "lambda", 2048./9, document.Between(1e-3, 1e6)),
	}, Noise: r.Number(t, "noise", 0, document.Between(0, 100))}
}
