package expression

import (
	"fmt"
	"math"
	"strings"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/document"
)

// Format returns a text that Parse reads as the same function, to the last bit.
// Its length grows with Size. Without names, the parameters are y1, y2 and so on.
func Format(e formula.Expr, names []string) string {
	// operand brackets an argument that binds less tightly than it must.
	operand := func(k, least int) string {
		if binding(e.Args[k]) < least {
			return "(" + Format(e.Args[k], names) + ")"
		}
		return Format(e.Args[k], names)
	}
	level := binding(e)
	switch e.Op {
	case formula.Constant:
		if e.Value == math.Pi {
			return "pi"
		}
		return document.FormatNumber(e.Value)
	case formula.Parameter:
		if names == nil {
			return fmt.Sprint("y", e.Index+1)
		}
		return names[e.Index]
	case formula.Imaginary:
		return "i"
	case formula.Neg:
		return "-" + operand(0, level+1)
	case formula.Add, formula.Sub:
		return operand(0, level) + " " + string(e.Op) + " " + operand(1, level+1)
	case formula.Mul, formula.Div:
		return operand(0, level) + string(e.Op) + operand(1, level+1)
	case formula.Pow:
		return operand(0, level+1) + "^" + operand(1, level+1)
	}
	var arguments []string
	for k := range e.Args {
		arguments = append(arguments, operand(k, 0))
	}
	return string(e.Op) + "(" + strings.Join(arguments, ", ") + ")"
}

// binding ranks the operation at the root of e by its precedence.
func binding(e formula.Expr) int {
	switch {
	case e.Op == formula.Add || e.Op == formula.Sub:
		return 1
	case e.Op == formula.Mul || e.Op == formula.Div:
		return 2
	case e.Op == formula.Neg || e.Value < 0:
		return 3
	case e.Op == formula.Pow:
		return 4
	}
	return 5
}
