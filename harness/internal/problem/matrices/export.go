package matrices

import (
	"fmt"
	"io"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Export writes a problem's system to a subfolder, and returns the keys that read it back.
func Export(in *problem.Instance, folder *record.Folder, dir string) (string, error) {
	p, err := in.Assemble()
	if err != nil {
		return "", err
	}
	var keys strings.Builder
	fmt.Fprintf(&keys, "kind = %q\nname = %s\n", Kind.Name, document.Quote(in.Name))
	e := &exporter{folder: folder}
	e.problem(dir, p).write(&keys)
	return keys.String(), e.err
}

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

func (e *exporter) problem(dir string, p *fem.Problem) *Matrices {
	m := &Matrices{Scale: 1, Constant: new(e.matrix(dir+"/A0.mtx", p.Constant)), RHS: e.vectors(dir+"/rhs.mtx", p.Load)}
	for j, term := range p.Terms {
		source := e.matrix(fmt.Sprintf("%s/A%d.mtx", dir, j+1), term)
		m.Terms = append(m.Terms, Term{Matrix: source, Lo: p.Lo[j], Hi: p.Hi[j], Log: p.Log[j], Rho: p.Rho[j]})
	}
	for k, output := range p.Outputs {
		m.Outputs = append(m.Outputs, e.vectors(fmt.Sprintf("%s/output%d.mtx", dir, k+1), output))
	}
	if !p.Inner.Equal(p.Assemble(p.Centre())) {
		m.Inner = new(e.matrix(dir+"/inner.mtx", p.Inner))
	}
	return m
}

func (m *Matrices) write(w io.Writer) {
	document.WriteSource(w, "constant", m.Constant)
	document.WriteSource(w, "rhs", &m.RHS)
	document.WriteSource(w, "inner", m.Inner)
	document.WriteSources(w, "outputs", m.Outputs)
	fmt.Fprintf(w, "scale = %v\nterms = [\n", m.Scale)
	for _, t := range m.Terms {
		fmt.Fprintf(w, "  { matrix = %s, range = [%v, %v]", document.Quote(t.Matrix.String()), t.Lo, t.Hi)
		if t.Log {
			fmt.Fprint(w, `, spacing = "log"`)
		}
		if t.Rho > 1 {
			fmt.Fprint(w, ", rho = ", t.Rho)
		}
		fmt.Fprint(w, " },\n")
	}
	fmt.Fprint(w, "]\n")
}
