// Package export writes the problems of a study as Matrix Market files.
package export

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/matrices"
	"github.com/rombench/rombench/harness/internal/study"
)

// What Write puts in a folder.
const (
	StudyFile = "study.toml"
	Dir       = "matrices"
)

// Write writes a study's problems as Matrix Market files, and the same study on those files.
// The sensors, if there are any, must suit all the problems. What cannot be written is told to logf.
func Write(
	s *study.Study, instances []*problem.Instance, sensors [][]float64, folder *output.Folder, logf func(string, ...any),
) error {
	for _, in := range instances {
		if err := matrices.CheckExport(in); err != nil {
			return err
		}
	}
	exported := *s
	exported.Strategies = nil
	exported.Estimate.Functionals = nil
	var problems []string
	for i, in := range instances {
		if s.Samples.File != nil && !slices.EqualFunc(in.Points(), instances[0].Points(), slices.Equal) {
			return in.Errorf("%s and %s take different columns of %v; export them from a study each",
				instances[0].Name, in.Name, s.Samples.File)
		}
		p, err := in.Assemble()
		if err != nil {
			return err
		}
		for _, notice := range differences(in, p) {
			logf("%s: %s", in.Name, notice)
		}
		keys, err := matrices.Export(in, p, folder, path.Join(Dir, fmt.Sprint(i+1)))
		if err != nil {
			return err
		}
		problems = append(problems, keys)
	}
	if s.Samples.File != nil {
		exported.Samples.File = &arrays.Source{Path: path.Join(Dir, "samples.npy")}
		if err := folder.Write(exported.Samples.File.Path, func(w io.Writer) error {
			return arrays.WriteNPY(w, instances[0].Points())
		}); err != nil {
			return err
		}
	}
	if sensors != nil {
		exported.Estimate.Functionals = []arrays.Source{{Path: path.Join(Dir, "sensors.mtx")}}
		write := func(w io.Writer) error { problem.WriteFunctionals(w, sensors, instances[0].Form); return nil }
		if err := folder.Write(exported.Estimate.Functionals[0].Path, write); err != nil {
			return err
		}
	}
	for _, strategy := range s.Strategies {
		strategy.Command = slices.Clone(strategy.Command)
		for k, word := range strategy.Command {
			strategy.Command[k] = relocate(word, s.Dir, folder.Path)
		}
		strategy.Depends = slices.Clone(strategy.Depends)
		for k, name := range strategy.Depends {
			strategy.Depends[k] = relocatePath(name, s.Dir, folder.Path)
		}
		exported.Strategies = append(exported.Strategies, strategy)
	}
	return folder.Write(StudyFile, func(w io.Writer) error { exported.Write(w, problems); return nil })
}

// differences say where an exported problem will differ from the instance, whose matrices are p.
func differences(in *problem.Instance, p *fem.Problem) (notices []string) {
	for k, o := range in.Outputs {
		if o.Nonlinear != nil {
			notices = append(notices, fmt.Sprintf("output %d is not a sum of fixed functionals times coefficients, "+
				"and is left out", k+1))
		}
	}
	if len(notices) == len(in.Outputs) && (notices != nil || len(p.Outputs) == 0) {
		notices = append(notices, "there is no output to export, so the exported problem has the default one, f(y)·u")
	}
	return notices
}

// relocate returns a word of a command, which may name a file in one folder, for use in another.
func relocate(word, from, to string) string {
	if info, err := os.Stat(filepath.Join(from, word)); err != nil || info.IsDir() {
		return word
	}
	return relocatePath(word, from, to)
}

// relocatePath returns the name of a file or a folder, which may be relative to one folder, for use in another.
func relocatePath(name, from, to string) string {
	file, err := filepath.Abs(filepath.Join(from, name))
	base, other := filepath.Abs(to)
	if cmp.Or(err, other) != nil || filepath.IsAbs(name) {
		return name
	}
	relative, err := filepath.Rel(base, file)
	if err != nil {
		return file
	}
	return "./" + relative
}
