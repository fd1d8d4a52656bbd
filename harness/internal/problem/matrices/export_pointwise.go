package matrices

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// CheckExport refuses a problem that the keys cannot state.
func CheckExport(in *problem.Instance) error {
	stated, _ := equationOf(in)
	if stated == nil {
		return nil
	}
	const instead = "rombench truth --fields writes its solutions"
	for _, part := range []struct {
		key   string
		terms []equation.Pointwise
	}{
		{"rate", stated.Rate.Pointwise},
		{"acceleration", stated.Acceleration.Pointwise},
		{"initial", stated.Initial.Pointwise},
		{"initial_rate", stated.InitialRate.Pointwise},
	} {
		if len(part.terms) > 0 {
			return in.Errorf(`%s cannot be exported: its %s does not separate into fixed parts times coefficients, `+
				`as that of kind "matrices" must; %s`, in.Name, part.key, instead)
		}
	}
	if stated.Complex && stated.HasPointwise() {
		return in.Errorf(`%s cannot be exported: it is complex, and the pointwise terms of kind "matrices" are real; %s`,
			in.Name, instead)
	}
	return nil
}

// pointwise writes the pointwise terms of an equation, and the definitions that their formulas need.
func (e *exporter) pointwise(stated *equation.Equation, box affine.Parameters) {
	terms := stated.Stiffness.Pointwise
	if len(terms) == 0 {
		return
	}
	w := &formulaWriter{named: map[string]string{}}
	for j := range stated.Parameters {
		w.parameters = append(w.parameters, expression.Format(formula.Y(j), box.Names))
	}
	e.list("pointwise", len(terms), func(k int) string { return e.pointwiseTerm(k+1, &terms[k], stated.Unknowns, w) })
	for _, line := range w.definitions {
		e.printf("define.%s\n", line)
	}
	if len(w.definitions) > maxDefines && e.err == nil {
		e.err = e.Errorf("%s cannot be exported: its formulas need more than the limit of %d names under define; simplify them",
			e.Name, maxDefines)
	}
}

// pointwiseTerm writes the files of the term with the given number, and returns its keys.
func (e *exporter) pointwiseTerm(number int, term *equation.Pointwise, unknowns int, w *formulaWriter) string {
	variables := append(slices.Clip(w.parameters), "t")
	var inputs, data, values, into []string
	for j, index := range term.Inputs {
		m := matrixOf(term.Maps[index], unknowns)
		name := w.fresh("u", j+1)
		variables = append(variables, name)
		inputs = append(inputs, name+" = "+e.rectangle(fmt.Sprintf("input%d_%d", number, j+1), m))
	}
	for j, vector := range term.Data {
		name := w.fresh("d", j+1)
		variables = append(variables, name)
		data = append(data, name+" = "+e.vector(fmt.Sprintf("data%d_%d", number, j+1), vector))
	}
	for k, index := range term.Into {
		m := matrixOf(term.Maps[index], unknowns)
		for i, entry := range m.Entries {
			m.Entries[i].Value *= term.Weights[entry.Row]
		}
		m.Transpose()
		into = append(into, e.rectangle(fmt.Sprintf("into%d_%d", number, k+1), m))
		values = append(values, document.Quote(w.format(term.Values[k], variables)))
	}
	join := func(items []string) string { return strings.Join(items, ", ") }
	return fmt.Sprintf("value = [%s], inputs = {%s}, data = {%s}, into = [%s]", join(values), join(inputs), join(data), join(into))
}

func matrixOf(m equation.Map, unknowns int) *arrays.Matrix {
	matrix := &arrays.Matrix{Rows: len(m.Start) - 1, Cols: unknowns}
	for point := range int32(matrix.Rows) {
		for k := m.Start[point]; k < m.Start[point+1]; k++ {
			matrix.Entries = append(matrix.Entries, fem.Entry{Row: point, Col: m.Col[k], Value: m.Val[k]})
		}
	}
	return matrix
}

func (e *exporter) rectangle(name string, m *arrays.Matrix) string {
	return e.write(name, func(w io.Writer) { arrays.WriteReal(w, m) })
}

// A formulaWriter gives names to the large parts of formulas. So each text is short, and a shared part is written once.
type formulaWriter struct {
	parameters  []string
	named       map[string]string // the name of each text
	definitions []string          // each as NAME = "TEXT"
}

// fresh returns a numbered name that no parameter has.
func (w *formulaWriter) fresh(stem string, number int) string {
	name := fmt.Sprint(stem, number)
	for slices.Contains(w.parameters, name) {
		name += "_"
	}
	return name
}

// format returns the text of a formula in the given variables.
func (w *formulaWriter) format(e formula.Expr, variables []string) string {
	const mostOperations = 30 // that a part may have without a name
	names := slices.Clone(variables)
	short := formula.Fold(e, func(node formula.Expr, args []formula.Expr) formula.Expr {
		if len(args) > 0 {
			node.Args = slices.Clone(args)
		}
		if expression.Size(node) <= mostOperations {
			return node
		}
		names = append(names, w.define(expression.Format(node, names)))
		return formula.Y(len(names) - 1)
	})
	return expression.Format(short, names)
}

// define returns the name of a text.
func (w *formulaWriter) define(text string) string {
	if w.named[text] == "" {
		w.named[text] = w.fresh("part", len(w.named)+1)
		w.definitions = append(w.definitions, w.named[text]+" = "+document.Quote(text))
	}
	return w.named[text]
}
