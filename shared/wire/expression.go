package wire

import (
	"errors"
	"slices"

	"github.com/rombench/rombench/fem/formula"
)

func newExpressions(trees []formula.Expr) (messages []*Expression) {
	for _, tree := range trees {
		messages = append(messages, &Expression{Nodes: postfix(nil, tree)})
	}
	return messages
}

func postfix(nodes []*Node, e formula.Expr) []*Node {
	for _, arg := range e.Args {
		nodes = postfix(nodes, arg)
	}
	return append(nodes, &Node{Op: string(e.Op), Value: e.Value, Index: int64(e.Index)})
}

var errExpression = errors.New("a coefficient is malformed, or has an operation that this SDK does not know; " +
	"build the plugin with a later one")

func decodeExpressions(messages []*Expression, parameters int) (trees []formula.Expr, err error) {
	for _, message := range messages {
		var stack []formula.Expr
		for _, node := range message.GetNodes() {
			op := formula.Op(node.GetOp())
			first := len(stack) - op.Arity()
			if first < 0 || first > len(stack) {
				return nil, errExpression
			}
			stack = append(stack[:first], formula.Expr{
				Op:    op,
				Value: node.GetValue(),
				Index: int(node.GetIndex()),
				Args:  slices.Clone(stack[first:]),
			})
		}
		if len(stack) != 1 || stack[0].Check(parameters) != nil {
			return nil, errExpression
		}
		trees = append(trees, stack[0])
	}
	return trees, nil
}
