package run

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
	"github.com/rombench/rombench/harness/internal/instance"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/study"
)

// What Export puts in a folder.
const (
	ExportStudy = "study.toml"
	ExportDir   = "matrices"
)

// An exporter writes files and keeps the first error.
type exporter struct {
	folder *record.Folder
	err    error
}

func (e *exporter) write(name string, write func(io.Writer) error) arrays.Source {
	if e.err == nil {
		e.err = e.folder.Write(name, write)
	}
	return arrays.Source{Path: name}
}

func (e *exporter) matrix(name string, a *fem.Sparse) arrays.Source {
	return e.write(name, func(w io.Writer) error { arrays.WriteSymmetric(w, a); return nil })
}

func (e *exporter) vectors(name string, vectors ...[]float64) arrays.Source {
	return e.write(name, func(w io.Writer) error { arrays.WriteColumns(w, vectors...); return nil })
}

// Export writes a study's problems as Matrix Market files, and the same study on those files.
// The sensors, if there are any, must suit all the problems.
func Export(s *study.Study, instances []*instance.Instance, sensors [][]float64, folder *record.Folder) error {
	e, exported := &exporter{folder: folder}, *s
	exported.Problems, exported.Strategies, exported.Estimate.Functionals = nil, nil, nil
	for i, in := range instances {
		p, err := in.Assemble()
		if err != nil {
			return err
		}
		exported.Problems = append(exported.Problems, study.Problem{Name: in.Name, Matrices: e.problem(path.Join(ExportDir, fmt.Sprint(i+1)), p)})
	}
	if s.Samples.File != nil {
		exported.Samples.File = new(e.write(path.Join(ExportDir, "samples.npy"), func(w io.Writer) error { return arrays.WriteNPY(w, instances[0].Points()) }))
	}
	if sensors != nil {
		exported.Estimate.Functionals = []arrays.Source{e.vectors(path.Join(ExportDir, "sensors.mtx"), sensors...)}
	}
	for _, strategy := range s.Strategies {
		strategy.Command = slices.Clone(strategy.Command)
		for k, word := range strategy.Command {
			strategy.Command[k] = relocate(word, s.Dir, folder.Path)
		}
		exported.Strategies = append(exported.Strategies, strategy)
	}
	e.write(ExportStudy, func(w io.Writer) error { exported.Write(w); return nil })
	return e.err
}

func (e *exporter) problem(dir string, p *fem.Problem) *study.Matrices {
	m := &study.Matrices{Scale: 1, Constant: new(e.matrix(dir+"/A0.mtx", p.Constant)), RHS: e.vectors(dir+"/rhs.mtx", p.Load)}
	for j, term := range p.Terms {
		source := e.matrix(fmt.Sprintf("%s/A%d.mtx", dir, j+1), term)
		m.Terms = append(m.Terms, study.Term{Matrix: source, Lo: p.Lo[j], Hi: p.Hi[j], Log: p.Log[j], Rho: p.Rho[j]})
	}
	for k, output := range p.Outputs {
		m.Outputs = append(m.Outputs, e.vectors(fmt.Sprintf("%s/output%d.mtx", dir, k+1), output))
	}
	if !p.Inner.Equal(p.Assemble(p.Centre())) {
		m.Inner = new(e.matrix(dir+"/inner.mtx", p.Inner))
	}
	return m
}

// relocate returns a word of a command, which may name a file in one folder, for use in another.
func relocate(word, from, to string) string {
	file, err := filepath.Abs(filepath.Join(from, word))
	base, other := filepath.Abs(to)
	if info, missing := os.Stat(file); cmp.Or(err, other, missing) != nil || info.IsDir() || filepath.IsAbs(word) {
		return word
	}
	relative, err := filepath.Rel(base, file)
	if err != nil {
		return file
	}
	return "./" + relative
}
