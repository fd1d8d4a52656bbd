// Package study reads study files: which problems to solve, with which
// strategies, on which samples. docs/studies.md is the reference.
package study

import (
	"embed"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// Limits of a study.
const (
	MaxRows    = 10_000
	MaxSamples = 1_000_000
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

	Tolerance    float64
	MaxDimension int
	Repeats      int
	Timeout      time.Duration // for one row
	MemoryLimit  uint64        // for one plugin, in bytes; 0 leaves it to the machine
	TrainingSeed uint64
	Diagnostics  bool
	Samples      Samples
	Problems     []Problem
	Strategies   []Strategy
	Estimate     Estimate
}

// Samples says where the test samples come from.
type Samples struct {
	Count     int
	Seed      uint32
	Generator string
	File      *arrays.Source // if set, in place of the others
}

// Estimate holds the settings of state estimation.
type Estimate struct {
	Given   bool // whether the study has the section
	Sensors int
	Seed    uint32
	Lambda  float64 // of the Gaussians exp(-λ|x|²)
	Noise   float64 // relative to the RMS of the readings

	Functionals []arrays.Source // if set, in place of Gaussians
}

var topKeys = []string{
	"tolerance", "max_dimension", "repeats", "timeout", "memory_limit", "training_seed", "diagnostics",
	"samples", "problem", "strategy", "estimate",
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
		return read(&Study{Name: name, File: name, Dir: ".", Source: string(text), BuiltIn: true})
	}
	if _, err := os.Stat(name); os.IsNotExist(err) && filepath.Base(name) == name && filepath.Ext(name) == "" {
		return nil, input.Errorf("%q is neither a file nor a built-in study; %s", name, input.Suggest(name, BuiltIn()))
	}
	text, err := input.ReadText(name, maxFile)
	if err != nil {
		return nil, err
	}
	base := filepath.Base(name)
	return read(&Study{Name: strings.TrimSuffix(base, filepath.Ext(base)), File: name, Dir: filepath.Dir(name), Source: text})
}

func read(s *Study) (*Study, error) {
	root, err := parse(s.File, s.Source)
	if err != nil {
		return nil, err
	}
	r := &reader{dir: s.Dir}
	r.only(root, topKeys...)
	s.Tolerance = r.number(root, "tolerance", 1e-4, positive("1e-4"))
	s.MaxDimension = int(r.number(root, "max_dimension", 1000, Whole(1, 100_000)))
	s.Repeats = int(r.number(root, "repeats", 1, Whole(1, MaxRepeats)))
	s.TrainingSeed = uint64(r.number(root, "training_seed", 1, seedRule))
	diagnostics := r.get(root, "diagnostics", Flag)
	s.Diagnostics = diagnostics == nil || diagnostics.Flag
	s.Timeout = r.timeout(root)
	s.MemoryLimit = r.memoryLimit(root)
	s.Samples = r.samples(r.get(root, "samples", table))
	s.Estimate = r.estimate(r.get(root, "estimate", table))
	for _, t := range r.tables(root, "problem") {
		s.Problems = append(s.Problems, r.problems(t)...)
		r.limitRows(t, s)
	}
	for _, t := range r.tables(root, "strategy") {
		s.Strategies = append(s.Strategies, r.strategies(t)...)
		r.limitRows(t, s)
	}
	if len(s.Problems) == 0 {
		r.fail(root, `the study has no problem; add a line [[problem]] and below it kind = "checkerboard"`)
	}
	seen := map[string]input.Place{}
	for _, p := range s.Problems {
		if first, twice := seen[p.Name]; twice && r.err == nil {
			r.err = p.Errorf("problem %q is already given at line %d; remove one, or set a different name", p.Name, first.Line)
		}
		seen[p.Name] = p.Place
	}
	return s, r.err
}

func (r *reader) limitRows(at *Value, s *Study) {
	if len(s.Problems)*max(1, len(s.Strategies)) > MaxRows {
		r.fail(at, "the study has more than the limit of %d rows; split it", MaxRows)
	}
}

func (r *reader) timeout(root *Value) time.Duration {
	v := root.field("timeout")
	if v == nil {
		return 10 * time.Minute
	}
	d, err := time.ParseDuration(strings.ReplaceAll(v.Text, " ", ""))
	if err != nil || d <= 0 {
		r.fail(v, `timeout must be a positive time with a unit, in quotes, such as "90s", "10m" or "2h"`)
	}
	return d
}

func (r *reader) memoryLimit(root *Value) uint64 {
	v := root.field("memory_limit")
	if v == nil {
		return 0
	}
	// The parser would drop a comma, and so read "1,5GB" as 15.
	bytes, err := humanize.ParseBytes(strings.ReplaceAll(v.Text, ",", "?"))
	if err != nil || bytes < 1e6 {
		r.fail(v, `memory_limit must be a size of 1MB or more with a unit, in quotes, such as "500MB" or "1.5GiB"`)
	}
	return bytes
}

func (r *reader) samples(t *Value) Samples {
	r.only(t, "count", "seed", "generator", "file")
	if file := r.source(t, "file"); file != nil {
		r.excludes(t, "file", "count", "seed", "generator")
		return Samples{File: file}
	}
	return Samples{
		Count:     int(r.number(t, "count", 1000, Whole(1, MaxSamples))),
		Seed:      uint32(r.number(t, "seed", 515, seedRule)),
		Generator: r.choice(t, "generator", "libstdc++", "numpy"),
	}
}

func (r *reader) estimate(t *Value) Estimate {
	r.only(t, "sensors", "seed", "lambda", "noise", "functionals")
	functionals := r.sources(t, "functionals")
	if functionals != nil {
		r.excludes(t, "functionals", "sensors", "lambda")
	}
	return Estimate{
		Given: t != nil, Functionals: functionals,
		Sensors: int(r.number(t, "sensors", 20, Whole(1, 300))),
		Seed:    uint32(r.number(t, "seed", 515, seedRule)),
		Lambda:  r.number(t, "lambda", 2048./9, Between(1e-3, 1e6)),
		Noise:   r.number(t, "noise", 0, Between(0, 100)),
	}
}
