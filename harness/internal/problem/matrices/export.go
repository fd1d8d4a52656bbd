package matrices

import (
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// An equated problem may have time or pointwise terms.
type equated interface {
	// Equation returns the equation, which is nil if the problem has neither, and the variables of its formulas.
	Equation() (*equation.Equation, affine.Parameters)
}

// Export writes a problem's assembled system p to a subfolder, and returns the keys that read it back.
// The problem must pass CheckExport.
func Export(in *problem.Instance, p *fem.Problem, folder *output.Folder, dir string) (string, error) {
	e := &exporter{Instance: in, variables: in.Names, folder: folder, dir: dir}
	e.printf("kind = %q\nname = %s\n", Kind.Name, document.Quote(in.Name))
	if stated, box := equationOf(in); stated != nil {
		e.equation(p, stated, box)
	} else {
		e.steady(p)
	}
	return e.keys.String(), e.err
}

func equationOf(in *problem.Instance) (*equation.Equation, affine.Parameters) {
	if prepared, ok := in.Prepared.(equated); ok {
		return prepared.Equation()
	}
	return nil, affine.Parameters{}
}

func (e *exporter) steady(p *fem.Problem) {
	a := p.Affine()
	if e.Complex || !a.Definite {
		e.printf("general = true\n")
	}
	if e.Offers.Has(capability.Elliptic) {
		e.elliptic(p)
	} else {
		e.parameters(&p.Domain)
		e.operator("terms", "A", equation.Operator{Matrices: a.Matrices, Coefficients: a.Theta})
		e.vectors("rhs", equation.Vector{Vectors: a.Loads, Coefficients: a.Phi})
	}
	if !e.isCompliance(p) {
		e.outputs(p)
	}
	if !p.Inner.Equal(defaultInner(p)) {
		e.printf("inner = %s\n", e.matrix("inner", p.Inner))
	}
}

// equation writes a problem with time or pointwise terms. It leaves nothing to the defaults, and allows any matrices.
func (e *exporter) equation(p *fem.Problem, stated *equation.Equation, box affine.Parameters) {
	e.variables = box.Names
	e.printf("general = true\n")
	for _, line := range box.Time.Keys() {
		e.printf("%s\n", line)
	}
	if !box.Placeholder() {
		e.parameters(&p.Domain)
	}
	e.operator("acceleration", "M", stated.Acceleration)
	e.operator("rate", "E", stated.Rate)
	e.operator("terms", "A", stated.Stiffness)
	e.pointwise(stated, box)
	e.vectors("rhs", stated.Load)
	e.vectors("initial", stated.Initial)
	e.vectors("initial_rate", stated.InitialRate)
	e.outputs(p)
	e.printf("inner = %s\n", e.matrix("inner", p.Inner))
}

// operator writes a sum of matrices, unless it is empty. Their files are named by the stem and a number.
func (e *exporter) operator(key, stem string, o equation.Operator) {
	if len(o.Matrices) > 0 {
		e.list(key, len(o.Matrices), func(q int) string {
			return "matrix = " + e.matrix(fmt.Sprint(stem, q+1), o.Matrices[q]) + e.coefficient(o.Coefficients[q])
		})
	}
}

// vectors writes a sum of vectors, unless it is empty.
func (e *exporter) vectors(key string, v equation.Vector) {
	if len(v.Vectors) > 0 {
		e.list(key, len(v.Vectors), func(r int) string {
			return "vector = " + e.vector(fmt.Sprint(key, r+1), v.Vectors[r]) + e.coefficient(v.Coefficients[r])
		})
	}
}

func defaultInner(p *fem.Problem) *fem.Sparse {
	if p.Affine().Definite {
		return p.Assemble(p.Centre())
	}
	return affine.Identity(p.Unknowns())
}

// An exporter writes keys and files, and keeps the first error.
type exporter struct {
	*problem.Instance
	variables []string // of the coefficients
	folder    *output.Folder
	dir       string
	keys      strings.Builder
	err       error
}

func (e *exporter) printf(format string, args ...any) { fmt.Fprintf(&e.keys, format, args...) }

// list writes a list of tables.
func (e *exporter) list(key string, length int, fields func(k int) string) {
	e.printf("%s = [\n", key)
	for k := range length {
		e.printf("  { %s },\n", fields(k))
	}
	e.printf("]\n")
}

func (e *exporter) elliptic(p *fem.Problem) {
	if e.Names != nil {
		e.parameters(&p.Domain)
	}
	e.printf("constant = %s\n", e.matrix("A0", p.Constant))
	e.list("terms", len(p.Terms), func(j int) string {
		matrix := "matrix = " + e.matrix(fmt.Sprint("A", j+1), p.Terms[j])
		if e.Names != nil {
			return matrix + e.coefficient(formula.Y(j))
		}
		return matrix + interval(&p.Domain, j)
	})
	e.printf("rhs = %s\n", e.vector("rhs", p.Load))
}

func (e *exporter) parameters(d *fem.Domain) {
	e.list("parameters", d.Dim(), func(j int) string {
		return "name = " + document.Quote(expression.Format(formula.Y(j), e.Names)) + interval(d, j)
	})
}

func interval(d *fem.Domain, j int) string {
	fields := fmt.Sprintf(", range = [%v, %v]", d.Lo[j], d.Hi[j])
	if d.Log[j] {
		fields += `, spacing = "log"`
	}
	if d.Rho != nil && d.Rho[j] > 1 {
		fields += fmt.Sprint(", rho = ", d.Rho[j])
	}
	return fields
}

func (e *exporter) coefficient(c formula.Expr) string {
	if expression.Is(c, 1) {
		return ""
	}
	return ", coefficient = " + document.Quote(expression.Format(c, e.variables))
}

// outputs writes all that are linear. It leaves the key out if there are none.
func (e *exporter) outputs(p *fem.Problem) {
	if len(p.Outputs) == 0 && len(e.Outputs) == 0 {
		return
	}
	width := e.Width()
	file := func(k int) string {
		return e.write(fmt.Sprint("output", k+1), func(w io.Writer) {
			problem.WriteFunctionals(w, p.Outputs[k*width:(k+1)*width], e.Form)
		})
	}
	if e.Outputs == nil {
		var files []string
		for k := range len(p.Outputs) / width {
			files = append(files, file(k))
		}
		e.printf("outputs = [%s]\n", strings.Join(files, ", "))
		return
	}
	var sums []string
	for _, o := range e.Outputs {
		if o.Nonlinear != nil {
			continue
		}
		var parts []string
		for _, part := range o.Parts {
			parts = append(parts, "{ vector = "+file(part.Functional)+e.coefficient(part.Weight)+" }")
		}
		if parts == nil || !expression.Is(o.Constant, 0) {
			parts = append(parts, "{ constant = "+document.Quote(expression.Format(o.Constant, e.variables))+" }")
		}
		sum := strings.Join(parts, ", ")
		if len(parts) > 1 {
			sum = "[" + sum + "]"
		}
		sums = append(sums, "  "+sum+",\n")
	}
	if sums != nil {
		e.printf("outputs = [\n%s]\n", strings.Join(sums, ""))
	}
}

// isCompliance reports whether the one output is f(y)·u, for a load that depends on y.
func (e *exporter) isCompliance(p *fem.Problem) bool {
	a := p.Affine()
	return len(e.Outputs) == 1 && reflect.DeepEqual(e.Outputs[0], truth.Weighted(a.Phi...)) &&
		slices.EqualFunc(p.Outputs, truth.LoadFunctionals(a), slices.Equal)
}

// write writes a file, and returns its name in quotes.
func (e *exporter) write(name string, write func(io.Writer)) string {
	name = e.dir + "/" + name + ".mtx"
	if e.err == nil {
		e.err = e.folder.Write(name, func(w io.Writer) error { write(w); return nil })
	}
	return document.Quote(name)
}

func (e *exporter) vector(name string, v []float64) string {
	re := [][]float64{v}
	im := [][]float64(nil)
	n := len(v) / 2
	if e.Complex {
		re = [][]float64{v[:n]}
		im = [][]float64{v[n:]}
	}
	return e.write(name, func(w io.Writer) { arrays.WriteComplexColumns(w, re, im) })
}

// matrix writes a matrix or, of the real form [R -S; S R], R + iS.
func (e *exporter) matrix(name string, a *fem.Sparse) string {
	var im *fem.Sparse
	n := int32(a.Order() / 2)
	if e.Complex {
		var blocks [2][]fem.Entry
		for entry := range a.All() {
			k := entry.Row / n
			if entry.Col < n {
				blocks[k] = append(blocks[k], fem.Entry{Row: entry.Row % n, Col: entry.Col, Value: entry.Value})
			}
		}
		a = fem.NewSparse(int(n), blocks[0])
		if blocks[1] != nil {
			im = fem.NewSparse(int(n), blocks[1])
		}
	}
	symmetric := im == nil
	for entry := range a.All() {
		symmetric = symmetric && a.At(entry.Col, entry.Row) == entry.Value
	}
	return e.write(name, func(w io.Writer) {
		if symmetric {
			arrays.WriteSymmetric(w, a)
		} else {
			arrays.WriteGeneral(w, a, im)
		}
	})
}
