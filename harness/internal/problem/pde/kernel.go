package pde

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// A kernel is some integrands as the real formulas of a pointwise term.
type kernel struct {
	// Each of values has its test and its origin.
	values  []formula.Expr
	tests   []probe
	origins []typed
	// The variables of the values are the parameters, t, the inputs, and then the data, which are functions of the position.
	inputs []probe
	data   []column
}

// A column is a function of the position, of which a term stores the values, and the formula that it comes from.
type column struct {
	function *symbolic.Node
	origin   typed
}

// A probe is the real or the imaginary part of a field or of a derivative.
type probe struct {
	assembly.Factor
	imaginary bool
}

func (c *compiler) newKernel(integrands []integrand) (*kernel, error) {
	k := &kernel{}
	// Until the values are renumbered, the inputs and the data follow all other variables.
	first := c.index(stateSlot + slotsPerField*len(c.fields))
	next := func() *symbolic.Node {
		return c.Real(first+len(k.inputs)+len(k.data), symbolic.State, symbolic.Unbounded)
	}
	variables := map[*symbolic.Node]*symbolic.Node{}
	for _, in := range integrands {
		for _, variable := range in.formula.Variables(symbolic.State) {
			if variables[variable] != nil {
				continue
			}
			factor, _ := c.factor(variable)
			variables[variable] = next()
			k.inputs = append(k.inputs, probe{Factor: factor})
			if c.complex {
				variables[variable] = c.Add(variables[variable], c.Scale(1i, next()))
				k.inputs = append(k.inputs, probe{factor, true})
			}
		}
	}
	for _, in := range integrands {
		for _, weight := range symbolic.Weights(in.formula) {
			if variables[weight] == nil {
				variables[weight] = next()
				k.data = append(k.data, column{weight, in.origin})
			}
		}
	}
	for _, alike := range groupBy(integrands, func(in integrand) assembly.Factor { return in.test }) {
		sum := c.Zero
		for _, in := range alike {
			sum = c.Add(sum, c.Substitute([]*symbolic.Node{in.formula}, variables)[0])
		}
		re, im := c.Parts(sum)
		for part, value := range []*symbolic.Node{re, im} {
			if value != c.Zero {
				k.values = append(k.values, renumbered(smoothModuli(value.Expr()), first, c.index(timeSlot)+1))
				k.tests = append(k.tests, probe{alike[0].test, part == 1})
				k.origins = append(k.origins, alike[0].origin)
			}
		}
		if err := c.fault(alike[0].origin); err != nil {
			return nil, err
		}
	}
	return k, nil
}

// renumbered returns a formula in which the variables that were counted from one index on are counted from another.
func renumbered(e formula.Expr, from, to int) formula.Expr {
	return formula.Fold(e, func(e formula.Expr, args []formula.Expr) formula.Expr {
		if e.Op == formula.Parameter && e.Index >= from {
			e.Index += to - from
		}
		e.Args = args
		return e
	})
}

// smoothModuli writes the powers of a complex modulus as those of its square, which has a derivative at zero.
func smoothModuli(e formula.Expr) formula.Expr {
	return formula.Fold(e, func(e formula.Expr, args []formula.Expr) formula.Expr {
		e.Args = args
		if e.Op != formula.Pow || args[0].Op != formula.Abs || args[1].Op != formula.Constant || !args[0].Args[0].Complex() {
			return e
		}
		re := formula.Re.Of(args[0].Args[0])
		im := formula.Im.Of(args[0].Args[0])
		square := formula.Add.Of(formula.Mul.Of(re, re), formula.Mul.Of(im, im))
		return formula.Pow.Of(square, formula.Number(args[1].Value/2))
	})
}

// termOf returns a pointwise term that has the formulas of a kernel, and no points yet.
func (c *compiler) termOf(k *kernel, part affine.Part) affine.Pointwise {
	term := affine.Pointwise{Part: part}
	term.Values = k.values
	term.Data = make([][]float64, len(k.data))
	for _, t := range k.origins {
		term.Origins = append(term.Origins, affine.Origin{
			Place: t.Place,
			Name:  fmt.Sprintf("%s %q", t.key, input.Shorten(t.text)),
		})
		if part < affine.InInitial && !slices.Contains(c.pointwiseKeys, t.key) {
			c.pointwiseKeys = append(c.pointwiseKeys, t.key)
		}
	}
	return term
}

// dataAdder returns a function that gives a term the data of a kernel at some more points.
func (c *compiler) dataAdder(k *kernel, term *equation.Pointwise) func(at *assembly.Points) error {
	var functions []*symbolic.Node
	for _, d := range k.data {
		functions = append(functions, d.function)
	}
	evaluate := c.evaluator(functions...)
	return func(at *assembly.Points) error {
		var fault notFinite
		for d, values := range evaluate(nil, at) {
			fault.check(k.data[d].origin, at.At, values)
			term.Data[d] = append(term.Data[d], values...)
		}
		return fault.error(c.body)
	}
}
