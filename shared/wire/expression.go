package wire

import (
	"errors"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/formula"
)

const (
	// repeat is the operation of a node that stands for the subtree that ended at an earlier node.
	repeat = "repeat"
	// maxWrittenOut is the size up to which a tree is sent without such nodes, which older SDKs refuse.
	maxWrittenOut = 100_000
)

// newExpressions returns coefficients in the operations that every SDK knows.
func newExpressions(trees []formula.Expr) (messages []*Expression) {
	for _, tree := range trees {
		messages = append(messages, newExpression(inFirstOperations(tree)))
	}
	return messages
}

// newExpression returns a tree as it stands.
func newExpression(tree formula.Expr) *Expression {
	var w postfixWriter
	root := formula.Fold(tree, newSubtree)
	if root.size > maxWrittenOut {
		w.ends = map[*subtree]int{}
	}
	w.write(root)
	return &Expression{Nodes: w.nodes}
}

// inFirstOperations returns the same function in the operations that every SDK knows. Nothing in it overflows.
func inFirstOperations(tree formula.Expr) formula.Expr {
	unit := formula.Imaginary.Of()
	clamp := func(x formula.Expr, lo, hi float64) formula.Expr {
		return formula.Min.Of(formula.Number(hi), formula.Max.Of(formula.Number(lo), x))
	}
	// jump is 1 above zero and lo below it, since two factors of 1e300 carry the least number past 1.
	jump := func(x formula.Expr, lo float64) formula.Expr {
		for range 2 {
			x = formula.Mul.Of(clamp(x, lo, 1), formula.Number(1e300))
		}
		return clamp(x, lo, 1)
	}
	return formula.Fold(tree, func(e formula.Expr, args []formula.Expr) formula.Expr {
		switch e.Op {
		case formula.Step:
			return jump(args[0], 0)
		case formula.Sign:
			return jump(args[0], -1)
		case formula.Log10:
			return formula.Mul.Of(formula.Log.Of(args[0]), formula.Number(1/math.Ln10))
		case formula.Tanh:
			// tanh z = tan(iz)/i, which does not cancel near zero. Beyond 20 it is 1 to all digits.
			turned := formula.Mul.Of(unit, clamp(args[0], -20, 20))
			if !e.Complex() {
				return formula.Im.Of(formula.Tan.Of(turned))
			}
			return formula.Div.Of(formula.Tan.Of(formula.Sub.Of(turned, formula.Im.Of(args[0]))), unit)
		}
		e.Args = args
		return e
	})
}

// A subtree is one value wherever a tree uses it.
type subtree struct {
	node *Node
	args []*subtree
	size float64 // in nodes, when it is written out
}

func newSubtree(e formula.Expr, args []*subtree) *subtree {
	s := &subtree{node: &Node{Op: string(e.Op), Value: e.Value, Index: int64(e.Index)}, args: args, size: 1}
	for _, arg := range args {
		s.size += arg.size
	}
	return s
}

type postfixWriter struct {
	nodes []*Node
	ends  map[*subtree]int // where each subtree was first written, or nil to write all out
}

func (w *postfixWriter) write(s *subtree) {
	if end, ok := w.ends[s]; ok {
		w.nodes = append(w.nodes, &Node{Op: repeat, Index: int64(end)})
		return
	}
	for _, arg := range s.args {
		w.write(arg)
	}
	if w.ends != nil {
		w.ends[s] = len(w.nodes)
	}
	w.nodes = append(w.nodes, s.node)
}

var errExpression = errors.New("a coefficient is malformed, or has an operation that this SDK does not know; " +
	"build the plugin with a later one")

func decodeExpressions(messages []*Expression, parameters int) (trees []formula.Expr, err error) {
	for _, message := range messages {
		var stack, earlier []formula.Expr
		for _, node := range message.GetNodes() {
			op := formula.Op(node.GetOp())
			first := len(stack) - op.Arity()
			switch {
			case op == repeat && uint64(node.GetIndex()) < uint64(len(earlier)):
				stack = append(stack, earlier[node.GetIndex()])
			case first < 0 || first > len(stack):
				return nil, errExpression
			default:
				stack = append(stack[:first], formula.Expr{
					Op:    op,
					Value: node.GetValue(),
					Index: int(node.GetIndex()),
					Args:  slices.Clone(stack[first:]),
				})
			}
			earlier = append(earlier, stack[len(stack)-1])
		}
		if len(stack) != 1 || stack[0].Check(parameters) != nil {
			return nil, errExpression
		}
		trees = append(trees, stack[0])
	}
	return trees, nil
}
